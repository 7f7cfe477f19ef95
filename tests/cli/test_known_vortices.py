"""Every scheme, and the slipping walls, on nonlinear flows against the spectral solver.

The runs are in SI units, away from the origin, and resumed after an odd number of steps. The
reference is built from the formulas alone, so it shares nothing with the program.
"""

import dataclasses
import functools
import re

import known
import numpy as np
import pytest
from formulas import at_time, evaluate
from runs import arrays, snapshots, table, tiered
from spectral_solver import Problem, Solver

COLLISIONS = ("bgk", "regularized", "mrt", "entropic", "blended")
# Dimensions, model, lattice, magnetic lattice and collision.
SCHEMES = [
    *(
        f"{n}D flow {q} (none) {c}"
        for n, q in ((2, "d2q9"), (3, "d3q19"), (3, "d3q27"))
        for c in COLLISIONS
    ),
    "2D flow octagonal (none) bgk",
    *(f"2D vector d2q9 {field} {c}" for field in ("d2q5", "d2q9") for c in COLLISIONS),
    *(f"3D vector {lattice} d3q7 {c}" for lattice in ("d3q19", "d3q27") for c in COLLISIONS),
    "2D vector octagonal (none) bgk",
    "2D hybrid d2q9 (none) bgk",
    "3D hybrid d3q19 (none) bgk",
    *(f"2D bidirectional {lattice} (none) bgk" for lattice in ("hexagonal", "square", "octagonal")),
]
INDUCTIONLESS = [
    f"{n}D inductionless {q} (none) {c}"
    for n, q in ((2, "d2q9"), (3, "d3q19"), (3, "d3q27"))
    for c in COLLISIONS[:-1]
]
ORIGIN = (-1, 0.5, 2)


@dataclasses.dataclass(frozen=True)
class Flow:
    """X, Y and Z go from 0 to 2π across the box, with the wavenumbers 1, q and r."""

    grid: tuple
    velocity: tuple
    magnetic: tuple
    force: tuple
    step: float
    tolerance: float
    row_distance: float = 1

    @property
    def without_field(self):
        return dataclasses.replace(self, magnetic=(0,) * len(self.grid))

    @property
    def lengths(self):
        cells = np.array([1, self.row_distance, 1][: len(self.grid)])
        return 2 * np.pi * cells * self.grid / self.grid[0]

    @property
    def parameters(self):
        k = [*(2 * np.pi / self.lengths).tolist(), 1]
        phases = {a.upper(): f"{k[i]!r}*({a} - {ORIGIN[i]})" for i, a in enumerate("xyz")}
        return {"q": k[1], "r": k[2], **phases}

    def vector(self, formulas, points, time=0):
        scope = self.parameters | dict(zip("xyz", np.moveaxis(points, -1, 0), strict=True))
        values = [at_time(evaluate(formula, scope), time) for formula in (*formulas, 0)[:3]]
        return np.stack([np.broadcast_to(v, points.shape[:-1]) for v in values], axis=-1)

    def problem(self, grid):
        axes = [np.arange(n) * length / n for n, length in zip(grid, self.lengths, strict=True)]
        points = np.stack(np.meshgrid(*axes[::-1], indexing="ij")[::-1], axis=-1)
        points = points @ np.eye(3)[: len(grid)] + ORIGIN

        def vector(formulas, time=0):
            return np.moveaxis(self.vector(formulas, points, time), -1, 0)[: len(grid)]

        start = vector(self.velocity), vector(self.magnetic)
        force = functools.partial(vector, self.force) if any(self.force) else None
        return Problem(self.lengths, known.VISCOSITY, known.RESISTIVITY, *start, force)

    def case(self, model):
        count = len(self.grid)
        case = {
            **known.SI,
            "model": model,
            "parameters": self.parameters,
            "domain": {
                "size": ["2*pi", None, None][:count],
                "grid": self.grid,
                "origin": ORIGIN[:count],
            },
            "initial": {"velocity": self.velocity, "magnetic": known.in_tesla(self.magnetic)},
            "force": self.force,
            "time": {"steps": 7, "step": self.step},
            "output": known.output([2, 1.4, 3][:count], "y"),
        }
        return case if any(self.magnetic) else known.without_field(case)


PLANE = Flow(
    grid=(64, 80),
    velocity=("0.05 - 0.3*sin(Y + 1) - 0.1*q*cos(X - Y)", "0.2*sin(X) - 0.1*cos(X - Y) - 0.03"),
    magnetic=("0.15 - 0.25*cos(Y)", "0.2*sin(2*X + 0.5) - 0.1"),
    force=("0.06*cos(Y - t) + 0.01", "0.05*t*sin(X + 2)"),
    step=0.01,
    tolerance=0.01,
)
SPACE = Flow(
    grid=(48, 60, 40),
    velocity=("0.05 - 0.3*sin(Y + 1)", "0.2*sin(X) + 0.15*cos(Z) - 0.03", "0.2*cos(X - Y) + 0.04"),
    magnetic=("0.15 - 0.25*cos(Y + Z)", "0.2*sin(X + 0.5) - 0.1", "0.2*sin(Y - 2) + 0.12"),
    force=("0.06*cos(Y - t) + 0.01", "0.05*t*sin(Z + 2)", "0.04*cos(X + t)"),
    step=0.015,
    tolerance=0.01,
)
END = 2.4
# With walls or stretching the density starts uniform, which launches sound. Short steps lessen it.
QUIET_STEP = 0.002


def solve(problem, time):
    solver = Solver(problem, tolerance=1e-2)
    solver.advance(time)
    return solver


def as_solution(solver):
    """Sums the Fourier series at any points whose coordinates take few values along each axis."""
    modes = solver.modes
    vectors = {}
    names = ("velocity", "vorticity"), ("magnetic", "current")
    for (name, curl), vector in zip(names, solver.state, strict=False):
        vectors |= {name: vector, curl: modes.curl(vector)}

    def solution(points):
        found = {}
        offsets = np.moveaxis(points - ORIGIN, -1, 0)
        lines = [np.unique(x, return_inverse=True) for x in offsets[: len(modes.k)]]
        for name, vector in vectors.items():
            values = vector * modes.weights
            for (x, _), k in zip(lines[::-1], modes.k[::-1], strict=True):
                values = np.tensordot(values, np.exp(1j * np.outer(k, x)), (1, 0))
            values = values.real[(slice(None), *(index.ravel() for _, index in lines[::-1]))]
            components = np.eye(3)[2:] if len(vector) == 1 else np.eye(3)[: len(vector)]
            found[name] = (values.T @ components).reshape(points.shape)
        return found

    return solution


@functools.cache
def reference(flow, time):
    return solve(flow.problem([32, 32] if len(flow.grid) == 2 else [20, 20, 20]), time)


def run_in_two_parts(alfven, case, **options):
    return known.run_in_two_parts(alfven, case, END, **options)


def assert_follows(flow, out, time, weights=None):
    force = functools.partial(flow.vector, flow.force, time=time)
    found = known.errors(out, as_solution(reference(flow, time)), force, weights)
    known.assert_within(found, flow.tolerance)


def test_no_scheme_is_left_out(alfven):
    wrong = {"model": {"name": "hybrid", "collision": "mrt"}}
    offers = alfven("check", "orszag-tang", set=wrong, status=2).stderr
    rows = [line.replace(",", "").split() for line in re.findall(r"^ +[23]D .*", offers, re.M)]
    assert {" ".join([*row[:4], c]) for row in rows for c in row[4:]} == {*SCHEMES, *INDUCTIONLESS}


@pytest.mark.parametrize("scheme", tiered(INDUCTIONLESS, "2D inductionless d2q9 (none) mrt"))
def test_a_slanted_wave_in_an_applied_field(alfven, scheme):
    """It decays at νk² + σ(k·B)²/k²."""
    dimensions, _, lattice, _, collision = scheme.split()
    count = int(dimensions[0])
    wave = "0.01*sin(x + y)" if count == 2 else "0.01*sin(y + z)"
    case = {
        "model": {"lattice": lattice, "collision": collision},
        "domain": {"size": ["2*pi"] * 2, "grid": 64},
        "fluid": {"viscosity": 0.05, "resistivity": 4},
        "applied_field": [0, 1, 0],
        "initial": {"velocity": [wave, f"-{wave}"] if count == 2 else [wave, 0, 0]},
        "time": {"end": 2, "step": 0.01},
        "output": {"images_every": 0, "spectra_every": 0},
    }
    if count == 3:
        case["domain"] = {"size": [None, "2*pi", "2*pi"], "grid": [4, 64, 64]}
    energy = table(alfven.run(case))["kinetic_energy"]
    assert np.log(energy[0] / energy[-1]) / 4 == pytest.approx(2 * 0.05 + 1 / 8, rel=0.01)


# Each model with each of its lattices, and each collision. A flow's collisions are those of the
# vector model. The other combinations are left to the full tests.
OTHERS = "flow (?!d2q9 .* (ent|ble)|d3q19 .* ent)|d2q9 d2q9 (?!ble)|d3q19 d3q7 (?!ent|ble)"
ALWAYS = [s for s in SCHEMES if not re.search(OTHERS + "|d3q27 d3q7 (?!mrt)", s)]


@pytest.mark.parametrize("scheme", tiered(SCHEMES, *ALWAYS))
def test_a_forced_vortex(alfven, scheme):
    dimensions, *names = scheme.split()
    keys = ("name", "lattice", "magnetic_lattice", "collision")
    model = {key: name for key, name in zip(keys, names, strict=True) if name != "(none)"}
    flow = SPACE if dimensions == "3D" else PLANE
    if "hexagonal" in scheme:
        flow = dataclasses.replace(flow, row_distance=0.75**0.5)
    if model["name"] == "flow":
        flow = flow.without_field
    assert_follows(flow, *run_in_two_parts(alfven, flow.case(model)))


def cell_sizes(data, size):
    """Of a 2D grid whose cells tile the box about its nodes, to second order if periodic."""
    widths = []
    for axis, length in zip("yx", size[::-1], strict=True):
        nodes = data[axis]
        around = np.r_[nodes[-1] - length, nodes, nodes[0] + length]
        widths.append((around[2:] - around[:-2]) / 2)
    return np.outer(*widths)


VARIANTS = {
    "half": ({"precision": "half"}, {}),
    "node-path": ({"name": "hybrid", "precision": "double"}, {"ALFVEN_PATH": "node"}),
    "octagonal-parameters": ({"lattice": "octagonal", "alpha": 0.7, "sound_speed": 0.6}, {}),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_forced_vortex_in_other_settings(alfven, variant):
    model, env = VARIANTS[variant]
    assert_follows(PLANE, *run_in_two_parts(alfven, PLANE.case(model), env=env))


@pytest.mark.parametrize(("precision", "path"), [("half", "vector"), ("double", "node")])
@pytest.mark.full
def test_a_forced_flow_in_other_settings(alfven, precision, path):
    flow = PLANE.without_field
    case = flow.case({"precision": precision})
    assert_follows(flow, *run_in_two_parts(alfven, case, env={"ALFVEN_PATH": path}))


@pytest.mark.parametrize("flow", [PLANE, PLANE.without_field], ids=["vector", "flow"])
def test_a_forced_vortex_on_a_grid_stretched_both_ways(alfven, flow):
    case = dataclasses.replace(flow, step=QUIET_STEP).case({})
    case["domain"]["size"] = PLANE.lengths.tolist()
    case["domain"]["stretch"] = {"x": "1 + 0.2*sin(2*pi*s)", "y": "1 + 0.3*cos(2*pi*s + 1)"}
    out, time = run_in_two_parts(alfven, case)
    assert_follows(flow, out, time, cell_sizes(arrays(snapshots(out)[-1]), PLANE.lengths))


@pytest.mark.parametrize("model", tiered(["vector", "hybrid", "bidirectional"], "vector"))
def test_a_forced_vortex_in_a_denser_fluid(alfven, model):
    """The flow is the same if the field grows with the root of the density. The start launches
    sound, which the vorticity does not see."""
    root = 1.2
    lattice = "square" if model == "bidirectional" else "d2q9"
    case = dataclasses.replace(PLANE, step=QUIET_STEP).case({"name": model, "lattice": lattice})
    case["initial"]["density"] = root**2
    case["initial"]["magnetic"] = [f"{root}*{b}" for b in case["initial"]["magnetic"]]
    out, time = run_in_two_parts(alfven, case)
    data = arrays(snapshots(out)[-1])
    exact = as_solution(reference(PLANE, time))(known.node_points(data))
    found = {
        "vorticity": known.field_error(
            data["vorticity"][..., None] * [0, 0, 1], exact["vorticity"]
        ),
        "magnetic": known.field_error(data["magnetic"] / (root * known.TESLA), exact["magnetic"]),
    }
    known.assert_within(found, PLANE.tolerance)


def test_the_collisions_meet_where_their_parameters_say(alfven):
    cells = PLANE.step * (PLANE.grid[0] / (2 * np.pi)) ** 2
    rate, ghost_time = 1 / (0.5 + 3 * known.VISCOSITY * cells), 3 * known.RESISTIVITY * cells

    def state(collision, **parameters):
        out = alfven.run(PLANE.case({"collision": collision, **parameters}), "--force")
        data = arrays(snapshots(out)[-1])
        return np.array([data["velocity"], data["magnetic"] / known.TESLA])

    bgk = state("bgk")
    same = [
        (bgk, state("mrt", rates=rate)),
        (bgk, state("bgk", magnetic_ghost_time=ghost_time)),
        (state("regularized"), state("mrt", rates={"bulk": rate})),
    ]
    other = [(bgk, state("mrt")), (bgk, state("bgk", magnetic_ghost_time=1))]
    other.append((state("blended"), state("blended", blend=0.5)))
    gaps = [[abs(first - second).max() for first, second in pairs] for pairs in (same, other)]
    assert max(gaps[0]) < 1e-6 < min(gaps[1]) / 3, gaps


@pytest.mark.parametrize("flow", [PLANE, SPACE], ids=["2d", "3d"])
def test_every_term_shapes_the_vortex(flow):
    """A scheme that had one of them wrong would miss by several tolerances."""
    problem = flow.problem([14] * len(flow.grid))
    right = solve(problem, END).fields()

    def miss(name, factor=1, **changes):
        wrong = solve(dataclasses.replace(problem, **changes), END).fields()[name] * factor
        spread = sum(component.var() for component in right[name])
        return np.sqrt(((wrong - right[name]) ** 2).sum(axis=0).mean() / spread) / flow.tolerance

    assert miss("velocity", viscosity=1.25 * problem.viscosity) > 3
    assert miss("magnetic", resistivity=1.25 * problem.resistivity) > 3
    assert miss("velocity", magnetic=0.5**0.5 * problem.magnetic) > 3
    assert miss("velocity", force=lambda t: 0.75 * problem.force(t)) > 3
    assert miss("velocity", force=problem.force(0)) > 3
    assert miss("magnetic", velocity=0.75 * problem.velocity) > 3


# Free-slip walls of these two kinds are mirrors: the flow between them is half of a periodic one.
MIRRORED_PLANE = dataclasses.replace(
    PLANE,
    velocity=("-0.3*q*cos(Y)*sin(X + 1) + 0.1*cos(Y) + 0.05", "0.3*sin(Y)*cos(X + 1)"),
    force=(0, 0),
    step=QUIET_STEP,
)
CONDUCTING = dataclasses.replace(
    MIRRORED_PLANE, magnetic=("0.15 - 0.25*q*cos(Y)*cos(X)", "-0.25*sin(Y)*sin(X)")
)
VACUUM = dataclasses.replace(
    MIRRORED_PLANE, magnetic=("0.25*q*sin(Y)*cos(X) + 0.1*sin(Y)", "0.12 - 0.25*cos(Y)*sin(X)")
)
DUCT = dataclasses.replace(
    SPACE,
    velocity=(
        "0.2*q*sin(X)*cos(Y + 1) + 0.15*r*sin(X)*cos(Z)",
        "-0.2*cos(X)*sin(Y + 1) + 0.1*cos(Z) + 0.05",
        "-0.15*cos(X)*sin(Z)",
    ),
    magnetic=(
        "0.2*r*sin(X)*sin(Z)",
        "0.15*cos(X)*sin(Z)",
        "0.2*cos(X)*cos(Z) + 0.15*cos(Y) + 0.12",
    ),
    force=(0, 0, 0),
    step=QUIET_STEP,
)
MIRRORS = {
    "conducting": (CONDUCTING, "vector", {"y": "conducting"}),
    "pseudo-vacuum": (VACUUM, "vector", {"y": "pseudo-vacuum"}),
    "hybrid-conducting": (CONDUCTING, "hybrid", {"y": "conducting"}),
    "hybrid-pseudo-vacuum": (VACUUM, "hybrid", {"y": "pseudo-vacuum"}),
    "duct": (DUCT, "vector", {"x": "conducting", "z": "pseudo-vacuum"}),
}


def between_slipping_walls(flow, model, walls):
    case = flow.case(model)
    shares = [1 + (axis in walls) for axis in "xyz"[: len(flow.grid)]]
    case["domain"]["grid"] = (np.array(flow.grid) // shares).tolist()
    case["domain"]["size"] = (flow.lengths / shares).tolist()
    case["boundaries"] = {a: {"velocity": "free-slip", "magnetic": b} for a, b in walls.items()}
    return case


@pytest.mark.parametrize("name", tiered(MIRRORS, "conducting", "hybrid-pseudo-vacuum"))
def test_a_vortex_between_slipping_walls(alfven, name):
    case = between_slipping_walls(*MIRRORS[name])
    assert_follows(MIRRORS[name][0], *run_in_two_parts(alfven, case))


@pytest.mark.parametrize("wall", ["fixed", "conducting"])
@pytest.mark.parametrize("model", ["vector", "hybrid"])
def test_these_walls_hold_the_normal_field(alfven, model, wall):
    """At a pseudo-vacuum wall, the same field loses a third of its variation."""
    case = between_slipping_walls(VACUUM, model, {"y": wall})
    case["initial"]["velocity"] = [0, 0]
    data = arrays(snapshots(run_in_two_parts(alfven, case)[0])[-1])
    normal, wave = data["magnetic"][..., 1] / known.TESLA, 0.25 * np.sin(data["x"] - ORIGIN[0])
    on_wall = np.array([15, -10, 3]) / 8
    np.testing.assert_allclose(on_wall @ normal[:3], 0.12 - wave, atol=0.0025)
    np.testing.assert_allclose(on_wall @ normal[:-4:-1], 0.12 + wave, atol=0.0025)


def test_a_wall_whose_speed_varies_along_it(alfven):
    """The steady flow along a duct is harmonic in its section."""
    case = between_slipping_walls(DUCT, "vector", {"x": "fixed", "z": "fixed"})
    case["domain"] |= {"grid": [24, 2, 12], "size": ["pi", None, None]}
    case["boundaries"] |= {"z-": "no-slip", "z+": {"velocity": [0, "0.1*cos(X)", 0]}}
    case |= {
        "initial": {"magnetic": [0, 0.01, 0]},
        "time": {"end": 10, "step": 0.015},
        "output": {},
    }
    data = arrays(snapshots(alfven.run(case))[-1])
    x, _, z = np.moveaxis(known.node_points(data) - ORIGIN, -1, 0)
    exact = 0.1 * np.cos(x) * np.sinh(z) / np.sinh(np.pi / 2)
    assert known.field_error(data["velocity"], exact[..., None] * [0, 1, 0]) < 0.01
