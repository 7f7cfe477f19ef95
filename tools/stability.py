#!/usr/bin/python3
"""Growth per step of small disturbances to a uniform flow and field, for each collision.

Everything is in lattice units. The growth is ln|λ| for the largest eigenvalue λ of one linearised
step, maximised over wave vectors and over directions of the flow and the field. The entropic
collision has no linearisation, since γ* depends on the shape of a disturbance however small it is;
its growth is that of a small disturbance stepped on a periodic grid.
"""

import argparse
import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

# Dimensions, and the weight of a velocity by its squared length.
LATTICES = {
    "d2q5": (2, [1 / 3, 1 / 6]),
    "d2q9": (2, [4 / 9, 1 / 9, 1 / 36]),
    "d3q7": (3, [1 / 4, 1 / 8]),
    "d3q19": (3, [1 / 3, 1 / 18, 1 / 36]),
    "d3q27": (3, [8 / 27, 2 / 27, 1 / 54, 1 / 216]),
}
PAIRS = ["d2q9+d2q5", "d2q9+d2q9", "d3q19+d3q7", "d3q27+d3q7"]
COLLISIONS = ["bgk", "regularized", "mrt", "entropic", "blended"]
TRACES = ["reset", "blend", "relax"]
BLENDED_GHOST_TIME = 0.001  # the least that blended takes by default


class Lattice:
    def __init__(self, name: str) -> None:
        self.dimensions, weights = LATTICES[name]
        cube = np.array(list(itertools.product((0, 1, -1), repeat=self.dimensions)))
        self.c = cube[(cube**2).sum(1) < len(weights)]
        self.length2 = (self.c**2).sum(1)
        self.w = np.array(weights)[self.length2]
        self.theta = float(self.w @ self.c[:, 0] ** 2)
        self.opposite = np.array([np.flatnonzero((self.c == -c).all(1))[0] for c in self.c])
        self.cc = outer(self.c, self.c)

    @cached_property
    def third_order(self) -> Array:
        """Projects a row of populations onto the span of w cα (cβ² − 1/3) and w cx cy cz."""
        axes = itertools.permutations(range(self.dimensions), 2)
        basis = [self.c[:, a] * (self.c[:, b] ** 2 - 1 / 3) for a, b in axes]
        basis += [self.c.prod(1)] if self.dimensions == 3 else []
        root = np.sqrt(self.w)
        scaled = np.array(basis) * root
        return np.linalg.pinv(scaled) @ scaled * outer(1 / root, root)


def outer(a: Array, b: Array) -> Array:
    return a[..., :, None] * b[..., None, :]


def isotropic(tensor: Array) -> Array:
    size = tensor.shape[-1]
    return np.einsum("...aa", tensor)[..., None, None] * np.eye(size) / size


@dataclass(frozen=True)
class Scheme:
    """The `vector` model. A node's state is one row: f, then g by velocity and component."""

    lattices: str = "d2q9+d2q5"
    collision: str = "bgk"
    viscosity: float = 1e-6
    resistivity: float = 1e-6
    rates: tuple[float, float, float] = (1, 1, 1)  # mrt: bulk, third-order and higher moments
    ghost_time: float | None = None
    blend: float | None = None
    lag: bool = True  # blended takes its differences from the previous step
    stress_trace: str = "reset"
    lambda_trace: str = "blend"

    @cached_property
    def fluid(self) -> Lattice:
        return Lattice(self.lattices.split("+")[0])

    @cached_property
    def field(self) -> Lattice:
        return Lattice(self.lattices.split("+")[1])

    @cached_property
    def velocities(self) -> Array:
        """Of each entry of the state."""
        return np.vstack([self.fluid.c, np.repeat(self.field.c, self.fluid.dimensions, 0)])

    def split(self, state: Array) -> tuple[Array, Array]:
        count = len(self.fluid.w)
        return state[:, :count], state[:, count:].reshape(len(state), -1, self.fluid.dimensions)

    def moments(self, state: Array) -> tuple[Array, Array, Array]:
        f, g = self.split(state)
        rho = f.sum(1, keepdims=True)
        return rho, f @ self.fluid.c / rho, g.sum(1)

    def from_stress(self, stress: Array) -> Array:
        """The populations that carry this stress and no other Hermite moment."""
        hermite = self.fluid.cc - np.eye(self.fluid.dimensions) / 3
        return 4.5 * self.fluid.w * np.einsum("nab,iab->ni", stress, hermite)

    def from_lambda(self, tensor: Array) -> Array:
        return self.field.w[:, None] * (self.field.c @ tensor) / self.field.theta

    def equilibrium(self, rho: Array, u: Array, b: Array) -> Array:
        pressure = (b * b).sum(1)[:, None, None] / 2 * np.eye(self.fluid.dimensions)
        stress = outer(rho * u, u) + pressure - outer(b, b)
        f = self.fluid.w * rho * (1 + 3 * u @ self.fluid.c.T) + self.from_stress(stress)
        g = self.field.w[:, None] * b[:, None, :] + self.from_lambda(outer(u, b) - outer(b, u))
        return np.hstack([f, g.reshape(len(g), -1)])

    def share(self, omega: float) -> float:
        """σ. Only over-relaxation needs the blend, and at a large τ its lag is unstable."""
        if omega <= 1:
            return 1
        default = 0.95 if len(self.field.w) == 5 else 0.9
        return default if self.blend is None else self.blend

    def mix(self, tensor: Array, estimate: Array, omega: float, trace: str) -> Array:
        """What blended leaves of a non-equilibrium tensor."""
        sigma = self.share(omega)
        mixed = (1 - omega) * (sigma * tensor + (1 - sigma) * estimate)
        kept = {"reset": 0 * tensor, "blend": mixed, "relax": (1 - omega) * tensor}[trace]
        return mixed - isotropic(mixed) + isotropic(kept)

    def relax_entropic(self, rest: Array, f0: Array, stress: Array, beta: float) -> Array:
        lattice = self.fluid
        diagonal = stress * np.eye(lattice.dimensions)
        on_axes = np.einsum("nab,iab->ni", diagonal, lattice.cc) / 2
        on_faces = np.einsum("nab,iab->ni", stress - diagonal, lattice.cc) / 8
        shear = on_axes * (lattice.length2 == 1) + on_faces * (lattice.length2 == 2)
        shear[:, 0] = -np.einsum("naa", stress)
        higher = rest - shear
        ratio = (shear * higher / f0).sum(1) / ((higher * higher / f0).sum(1) + 1e-300)
        gamma = 1 / beta - (2 - 1 / beta) * ratio
        return rest - 2 * beta * shear - beta * gamma[:, None] * higher

    def relax_fluid(self, rest: Array, f0: Array, grad_u: Array) -> Array:
        """The non-equilibrium part of f after the collision, from that before it."""
        omega = 1 / (3 * self.viscosity + 0.5)
        stress = np.einsum("ni,iab->nab", rest, self.fluid.cc)
        if self.collision == "bgk":
            return (1 - omega) * rest
        if self.collision == "regularized":
            return (1 - omega) * self.from_stress(stress)
        if self.collision == "entropic":
            return self.relax_entropic(rest, f0, stress, omega / 2)
        if self.collision == "blended":
            estimate = -(grad_u + grad_u.swapaxes(1, 2)) / (3 * omega)
            return self.from_stress(self.mix(stress, estimate, omega, self.stress_trace))
        bulk = self.from_stress(isotropic(stress))
        shear = self.from_stress(stress) - bulk
        third = rest @ self.fluid.third_order
        parts = (shear, bulk, third, rest - shear - bulk - third)
        return rest - np.tensordot((omega, *self.rates), parts, 1)

    def relax_field(self, rest: Array, grad_b: Array) -> Array:
        blended = self.collision == "blended"
        time = self.resistivity / self.field.theta
        ghost_time = max(time, BLENDED_GHOST_TIME) if blended else time
        omega = 1 / (time + 0.5)
        ghost_rate = 1 / ((ghost_time if self.ghost_time is None else self.ghost_time) + 0.5)
        odd = (rest - rest[:, self.field.opposite]) / 2
        even = (1 - ghost_rate) * (rest - odd)
        if not blended:
            return even + (1 - omega) * odd
        tensor = self.field.c.T @ rest
        mixed = self.mix(tensor, -self.field.theta / omega * grad_b, omega, self.lambda_trace)
        third_order = odd - self.from_lambda(tensor)  # only D2Q9 has any
        return even + self.from_lambda(mixed) + self.share(omega) * (1 - omega) * third_order

    def collide(self, state: Array, gradients: Array) -> Array:
        """gradients[node, α, β] is ∂α of component β of (u, B)."""
        equilibrium = self.equilibrium(*self.moments(state))
        f, g = self.split(state - equilibrium)
        grad_u, grad_b = np.split(gradients, 2, axis=2)
        f = self.relax_fluid(f, self.split(equilibrium)[0], grad_u)
        return equilibrium + np.hstack([f, self.relax_field(g, grad_b).reshape(len(g), -1)])


class LinearStep:
    """One step, linearised about a uniform state by complex-step differentiation."""

    def __init__(self, scheme: Scheme, u: Array, b: Array) -> None:
        self.scheme = scheme
        uniform = scheme.equilibrium(np.ones((1, 1)), u[None], b[None])
        size, d, tiny = uniform.size, len(u), 1e-30
        probes = 1j * tiny * np.eye(size + 2 * d * d)
        states, gradients = uniform + probes[:, :size], probes[:, size:].reshape(-1, d, 2 * d)
        jacobian = scheme.collide(states, gradients).imag.T / tiny
        self.by_state = jacobian[:, :size]
        self.by_gradient = jacobian[:, size:].reshape(size, d, 2 * d)
        self.fields = np.hstack(scheme.moments(states[:size])[1:]).imag.T / tiny

    def matrices(self, k: Array) -> Array:
        stream = np.exp(-1j * k @ self.scheme.velocities.T)[:, :, None]
        by_fields = np.einsum("iab,ka->kib", self.by_gradient, 1j * np.sin(k))
        if self.scheme.collision != "blended" or not self.scheme.lag:
            return stream * (self.by_state + by_fields @ self.fields)
        # The previous step's u and B are part of the state.
        store = np.pad(self.fields, ((0, 0), (0, len(self.fields))))
        populations = np.concatenate([stream * self.by_state, stream * by_fields], 2)
        return np.concatenate([populations, np.broadcast_to(store, (len(k), *store.shape))], 1)

    def growth(self, k: Array) -> Array:
        batches = np.array_split(k, len(k) // 256 + 1)
        radii = [np.abs(np.linalg.eigvals(self.matrices(batch))).max(1) for batch in batches]
        return np.log(np.concatenate(radii))


def wave_vectors(dimensions: int, points: int) -> Array:
    """Crowded towards 0 and π, where the narrow bands are. kx ≥ 0, since -k grows as k does."""
    half = np.pi * np.sin(np.linspace(0, np.pi / 2, points // 2 + 1)) ** 2
    axis = np.hstack([-half[1:-1], half])
    return np.array(list(itertools.product(half, *[axis] * (dimensions - 1))))


def fastest_mode(scheme: Scheme, u: Array, b: Array, points: int) -> tuple[float, Array]:
    """Scans a grid of wave vectors, then climbs from the best few."""
    step = LinearStep(scheme, u, b)
    k = wave_vectors(len(u), points)
    growth = step.growth(k)
    around = np.array(list(itertools.product((0, 1, -1), repeat=len(u))))
    for halving in range(1, 5):
        best = k[np.argsort(growth)[-3:]]
        k = (best[:, None] + around * 2 * np.pi / points / 2**halving).reshape(-1, len(u))
        k = np.unique(k.round(12), axis=0)
        growth = step.growth(k)
    return float(growth.max()), k[growth.argmax()]


def stepped_growth(scheme: Scheme, u: Array, b: Array, points: int, steps: int = 1000) -> float:
    """The mean growth, over the second half of the steps, of noise that is kept small."""
    d, size = len(u), 1e-6
    uniform = scheme.equilibrium(np.ones((1, 1)), u[None], b[None])
    nodes = np.arange(points**d).reshape((points,) * d)

    def behind(offsets: Array) -> Array:
        return np.stack([np.roll(nodes, c, range(d)).ravel() for c in offsets], 1)

    source, axes = behind(scheme.velocities), np.eye(d, dtype=int)
    low, high = behind(axes), behind(-axes)
    noise = np.random.default_rng(1).normal(0, size, source.shape)
    previous = np.zeros((nodes.size, 2 * d))
    factors = []
    for _ in range(steps):
        fields = np.hstack(scheme.moments(uniform + noise)[1:]) - np.hstack([u, b])
        used = previous if scheme.lag else fields
        collided = scheme.collide(uniform + noise, (used[high] - used[low]) / 2)
        noise = np.take_along_axis(collided, source, 0) - uniform
        factors.append(noise.std() / size)
        noise, previous = noise / factors[-1], fields / factors[-1]
    return float(np.log(factors[steps // 2 :]).mean())


def backgrounds(dimensions: int, speed: float, field: float) -> Iterator[tuple[Array, Array]]:
    """The field along an axis, a diagonal and askew; the flow at rest, along it and across it."""
    for direction in ([1, 0, 0], [1, 1, 1], [3, 1, 2]):
        along = np.array(direction[:dimensions]) / np.linalg.norm(direction[:dimensions])
        across = np.array([-along[1], along[0], 0][:dimensions]) / np.hypot(*along[:2])
        for u in (0 * along, speed * along, speed * across) if speed else (0 * along,):
            yield u, field * along


def worst_growth(scheme: Scheme, speed: float, field: float, points: int) -> tuple[float, str]:
    """The largest growth over the backgrounds, and where it occurs."""
    found = []
    for u, b in backgrounds(scheme.fluid.dimensions, speed, field):
        where = f"u = {u.round(3) + 0.0}, B = {b.round(3)}"
        if scheme.collision == "entropic":
            found.append((stepped_growth(scheme, u, b, min(points, 24)), where))
        else:
            growth, k = fastest_mode(scheme, u, b, points)
            found.append((growth, f"{where}, k/π = {(k / np.pi).round(2)}"))
    return max(found)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--lattices", nargs="+", choices=PAIRS, default=PAIRS[:1])
    add("--collisions", nargs="+", choices=COLLISIONS, default=COLLISIONS)
    add("--speed", type=float, default=0.05, help="|u| (%(default)s)")
    add("--field", type=float, default=0.05, help="|B| (%(default)s)")
    add("--points", type=int, help="wave numbers per axis (64 in 2D, 10 in 3D)")
    add("--viscosity", type=float, default=Scheme.viscosity, help="(%(default)s)")
    add("--resistivity", type=float, default=Scheme.resistivity, help="(%(default)s)")
    add("--rates", type=float, nargs=3, default=Scheme.rates, help="as model.rates")
    add("--ghost-time", type=float, help="as model.magnetic_ghost_time")
    add("--blend", type=float, help="as model.blend")
    add("--no-lag", dest="lag", action="store_false", help="blend with this step's differences")
    add("--stress-trace", choices=TRACES, default=Scheme.stress_trace, help="in blended")
    add("--lambda-trace", choices=TRACES, default=Scheme.lambda_trace, help="in blended")
    options = vars(parser.parse_args())
    pairs, collisions, speed, field, points = (
        options.pop(name) for name in ("lattices", "collisions", "speed", "field", "points")
    )
    print("| Lattices | Collision | Growth per step | At |\n| --- | --- | --- | --- |")
    for pair, collision in itertools.product(pairs, collisions):
        scheme = Scheme(pair, collision, **options)
        default_points = 64 if scheme.fluid.dimensions == 2 else 10
        growth, where = worst_growth(scheme, speed, field, points or default_points)
        print(f"| {pair} | {collision} | {growth:.2g} | {where} |", flush=True)


if __name__ == "__main__":
    main()
