"""Small random cases that mix the features, each of which can be written in several frames.

A mixture is stated in a unit box with coordinates a, b and c, and with speeds of about 1. A frame
says which axis each of those lies along, which way, and in what units.
"""

import math
import random
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Vector = list[Any]

OWN_AXES = "abc"
MU0 = 4e-7 * math.pi
COLLISIONS = ["entropic", "bgk", "regularized", "mrt", "blended"]


@dataclass(frozen=True)
class Frame:
    axes: tuple[int, ...]  # the case's axis for each of the mixture's
    signs: tuple[int, ...]
    si: bool = False

    @property
    def length(self) -> float:
        return 0.03 if self.si else 1

    @property
    def time(self) -> float:
        """A power of ten, since the step is rounded to decimal parts of the run."""
        return 0.1 if self.si else 1

    @property
    def speed(self) -> float:
        return self.length / self.time

    @property
    def density(self) -> float:
        return 6400 if self.si else 1

    @property
    def field(self) -> float:
        """With the sign that an axial vector takes in a mirror."""
        return self.handedness * self.speed * (math.sqrt(MU0 * self.density) if self.si else 1)

    @property
    def warmth(self) -> float:
        return 300 if self.si else 0

    @property
    def handedness(self) -> int:
        swaps = sum(i > j for k, i in enumerate(self.axes) for j in self.axes[k:])
        return int((-1) ** swaps * math.prod(self.signs))

    def origin(self, axis: int) -> float:
        return (1.7, -0.4, 0.9)[axis] if self.si else 0

    def vector(self, parts: Vector, unit: float) -> Vector:
        placed: Vector = [0] * len(self.axes)
        for part, axis, sign in zip(parts, self.axes, self.signs, strict=True):
            placed[axis] = f"{sign * unit!r}*({part})" if part else 0
        return placed

    def restore(self, values: Array, periodic: list[bool], is_vector: bool) -> Array:
        """An array of a snapshot, indexed by the mixture's axes and with its components."""
        count = len(self.axes)
        values = values.transpose(*(count - 1 - axis for axis in self.axes), *[count] * is_vector)
        for own, sign in enumerate(self.signs):
            if sign < 0:
                values = np.roll(np.flip(values, own), int(periodic[own]), own)
        return values[..., list(self.axes)] * np.array(self.signs) if is_vector else values


@dataclass
class Mixture:
    dimensions: int
    model: dict[str, Any]
    faces: dict[tuple[int, int], dict[str, Any]] = field(default_factory=dict)  # by axis and side
    stretched: list[int] = field(default_factory=list)
    solid: dict[str, Any] | None = None
    features: set[str] = field(default_factory=set)

    @property
    def periodic(self) -> list[bool]:
        return [(axis, 0) not in self.faces for axis in range(self.dimensions)]

    @property
    def has_field(self) -> bool:
        return self.model["name"] not in ("flow", "inductionless")


def waves(dimensions: int, size: float, phase: float) -> Vector:
    """A periodic and solenoidal vector with no symmetry."""
    own = OWN_AXES[:dimensions]
    return [
        f"{size * (1 - 0.2 * i):.3g}*sin(2*pi*{own[(i + 1) % dimensions]} + {phase + i})"
        for i in range(dimensions)
    ]


def draw_model(chance: random.Random, dimensions: int) -> dict[str, Any]:
    names = ["flow", "vector", "inductionless", "hybrid", "bidirectional"]
    name = chance.choices(names, [4, 5, 3, 1, dimensions == 2])[0]
    model = {"name": name, "precision": chance.choices(["single", "double", "half"], [6, 3, 1])[0]}
    if name == "bidirectional":
        return model | {"lattice": chance.choice(["square", "octagonal"])}
    if name != "hybrid":
        model["collision"] = chance.choice(COLLISIONS[: 4 if name == "inductionless" else 5])
    if name != "hybrid" and chance.random() < 0.2:
        model["lattice"] = "d3q27" if dimensions == 3 else "d2q9"
        if name == "vector" and dimensions == 2:
            model["magnetic_lattice"] = "d2q9"
    return model


def draw_faces(chance: random.Random, mixture: Mixture, axis: int, general: bool) -> None:
    across = (axis + 1) % mixture.dimensions
    other = OWN_AXES[across]

    def along(which: int, speed: str) -> dict[str, Any]:
        return {"velocity": [speed if i == which else 0 for i in range(mixture.dimensions)]}

    walls: list[dict[str, Any]] = [{"velocity": "no-slip"}, {"velocity": "free-slip"}]
    walls.append(along(across, f"0.5*sin(pi*{other})^2"))
    if general:
        walls.append(along(across, "0.5*sin(9*clock)"))
    pair = [chance.choice(walls), chance.choice(walls)]
    if general and chance.random() < 0.35:
        inlets = [along(axis, f"0.6 + 0.2*sin(2*pi*{other})"), {"pressure": 1}]
        pair = [chance.choice(inlets), chance.choice([{"velocity": "outflow"}, {"pressure": 0}])]
    for side, kind in enumerate(pair):
        face = mixture.faces[axis, side] = dict(kind)
        if mixture.has_field and kind in walls:
            face["magnetic"] = chance.choice(["fixed", "conducting", "pseudo-vacuum"])
        if mixture.model["name"] == "inductionless" and kind in walls[:2]:
            face["electric"] = chance.choice(["insulating", "conducting", "thin"])
        if "heat" in mixture.features:
            face["temperature"] = chance.choice(["insulated", "held", "gradient"])


def draw(seed: int) -> Mixture:
    chance = random.Random(seed)
    dimensions = chance.choice([2, 3])
    mixture = Mixture(dimensions, draw_model(chance, dimensions))
    # The other models refuse most features, so they are offered few.
    general = mixture.model["name"] not in ("hybrid", "bidirectional") or chance.random() < 0.2
    odds = {"heat": 0.35, "rotation": 0.25, "friction": 0.15, "adapt": 0.2}
    mixture.features = {name for name in odds if general and chance.random() < odds[name]}
    if chance.random() < 0.4:
        mixture.features.add("force")
    for axis in range(dimensions):
        if chance.random() < 0.55:
            draw_faces(chance, mixture, axis, general)
            if general and chance.random() < 0.25:
                mixture.stretched.append(axis)
    if general and chance.random() < 0.35:
        mixture.solid = {"spins": chance.random() < 0.4}
        mixture.solid["conducts"] = mixture.model["name"] != "flow" and chance.random() < 0.5
        mixture.solid["temperature"] = chance.choice(["insulated", "held", "gradient"])
    return mixture


def diffusivity(frame: Frame, value: float) -> float:
    return value * frame.length * frame.speed


def conductor(frame: Frame, resistivity: float) -> dict[str, float]:
    if frame.si:
        return {"conductivity": 1 / (MU0 * diffusivity(frame, resistivity))}
    return {"resistivity": resistivity}


def thermal(frame: Frame, kind: str) -> Any:
    held = f"{frame.warmth} + 0.5 + 0.3*sin(2*pi*(a + b))"
    return {"held": held, "gradient": {"gradient": -1 / frame.length}}.get(kind, kind)


def write_face(frame: Frame, face: dict[str, Any]) -> dict[str, Any]:
    written = dict(face)
    if isinstance(face.get("velocity"), list):
        written["velocity"] = frame.vector(face["velocity"], frame.speed)
    if "pressure" in face:
        written["pressure"] = face["pressure"] * frame.density * frame.speed**2
    if face.get("electric") == "thin":
        written["electric"] = {"thickness": 0.02 * frame.length, **conductor(frame, 0.03)}
    if "temperature" in face:
        written["temperature"] = thermal(frame, face["temperature"])
    return written


def write_solid(mixture: Mixture, frame: Frame, solid: dict[str, Any]) -> dict[str, Any]:
    offsets = ["(a - 0.46)", "(b - 0.53)", "(c - 0.49)"][: mixture.dimensions]
    written: dict[str, Any] = {"inside": " + ".join(f"{r}^2" for r in offsets) + " < 0.051"}
    if solid["spins"]:
        turning = [f"-2*{offsets[1]}", f"2*{offsets[0]}", 0][: mixture.dimensions]
        written["velocity"] = frame.vector(turning, frame.speed)
    if solid["conducts"]:
        written |= conductor(frame, 0.03)
    if "heat" in mixture.features:
        written["temperature"] = thermal(frame, solid["temperature"])
    return written


def write_box(mixture: Mixture, frame: Frame) -> dict[str, Any]:
    count, length = mixture.dimensions, frame.length
    parameters, stretch = {"clock": f"t/{frame.time}"}, {}
    for own, (axis, sign) in enumerate(zip(frame.axes, frame.signs, strict=True)):
        share = f"({'xyz'[axis]} - ({frame.origin(axis)}))/{length}"
        parameters[OWN_AXES[own]] = share if sign > 0 else f"1 - {share}"
        if own in mixture.stretched:
            s = "s" if sign > 0 else "(1 - s)"
            stretch["xyz"[axis]] = f"1 + 2*{s}*(1.1 - {s})"
    domain = {"size": [length] * count, "grid": [20 if count == 2 else 14] * count}
    domain |= {"origin": [frame.origin(axis) for axis in range(count)]}
    return {
        "parameters": parameters,
        "domain": domain | ({"stretch": stretch} if stretch else {}),
        "boundaries": {
            "xyz"[frame.axes[own]] + "-+"[side ^ (frame.signs[own] < 0)]: write_face(frame, face)
            for (own, side), face in mixture.faces.items()
        },
    }


def add_features(case: dict[str, Any], mixture: Mixture, frame: Frame) -> None:
    count, acceleration = mixture.dimensions, frame.speed / frame.time
    if "force" in mixture.features:
        pulsing = [f"{part}*cos(5*clock)" for part in waves(count, 1, 2.2)]
        case["force"] = frame.vector(pulsing, acceleration)
    if "heat" in mixture.features:
        case["fluid"]["thermal_diffusivity"] = diffusivity(frame, 0.04)
        case["fluid"]["reference_temperature"] = frame.warmth
        case["initial"]["temperature"] = f"{frame.warmth} + 0.5*cos(2*pi*a + 1)*sin(2*pi*b)"
        case["buoyancy"] = frame.vector([0.3, 0.8, 0.1][:count], acceleration)
    if "rotation" in mixture.features:
        unit = frame.handedness / frame.time
        case["rotation"] = unit if count == 2 else frame.vector([0.3, 0.5, 1], unit)
    if "friction" in mixture.features:
        case["fluid"]["friction"] = 1 / frame.time
    if "adapt" in mixture.features:
        case["time"]["adapt"] = True
    elif mixture.model["name"] != "bidirectional":
        case["time"]["speed"] = 2 * frame.speed


def write(mixture: Mixture, frame: Frame) -> dict[str, Any]:
    count = mixture.dimensions
    # This model's step follows from the viscosity, and is otherwise too long.
    diffusion = 0.2 if mixture.model["name"] == "bidirectional" else 0.05
    case = write_box(mixture, frame) | {
        "model": mixture.model,
        "fluid": {"viscosity": diffusivity(frame, diffusion)},
        "initial": {"velocity": frame.vector(waves(count, 0.6, 0.3), frame.speed)},
        "time": {"end": 0.15 * frame.time},
        "output": {"images_every": 0, "spectra_every": 0},
    }
    if frame.si:
        case["units"] = "si"
        case["fluid"]["density"] = frame.density
    if mixture.model["name"] != "flow":
        case["fluid"] |= conductor(frame, diffusion)
    if mixture.has_field:
        case["initial"]["magnetic"] = frame.vector(waves(count, 0.4, 1.4), frame.field)
    elif mixture.model["name"] == "inductionless":
        applied = frame.vector([0.3, 0.5, 0.2][:count], frame.field)
        case["applied_field"] = applied + [0.4 * frame.field] * (count == 2)
    if mixture.solid:
        case["solids"] = {"body": write_solid(mixture, frame, mixture.solid)}
    add_features(case, mixture, frame)
    return case
