"""Each kind of wall, the force and stretching, on flows that start up across a field.

Between plane walls, each tangential component obeys exactly

    ∂t u = ν u'' + B b' + F        ∂t b = η b'' + B u'

The reference solves that by Chebyshev collocation and a matrix exponential. The two walls always
differ, so no symmetry hides a face or a sign. Kinds of wall cost no compilation; a layout does.
"""

import known
import numpy as np
import pytest
from numpy.polynomial import Chebyshev, chebyshev
from runs import arrays, snapshots
from scipy.linalg import expm

LOW, GAP, NODES, NORMAL_FIELD = -0.7, 2, 96, 0.5
# For the first and the second tangential component.
FORCES, FIELDS, LOWER_SPEEDS, UPPER_SPEEDS = (0.3, -0.2), (0.2, -0.15), (-0.2, 0.1), (0.4, 0.25)

WALLS = {
    "rest-lid": (("no-slip", "fixed"), ("moving", "conducting")),
    "belt-slip": (("moving", "pseudo-vacuum"), ("free-slip", "fixed")),
    "slip-rest": (("free-slip", "conducting"), ("no-slip", "pseudo-vacuum")),
}
STRETCH = "1 + 2*s*(1.4 - s)"
# Dimensions, the axis across the walls, the model, and the stretching.
LAYOUTS = {
    "y": (2, 1, {}, None),
    "x-stretched": (2, 0, {}, STRETCH),
    "3d-z-stretched": (3, 2, {"collision": "bgk"}, STRETCH),
    "3d-x": (3, 0, {"collision": "bgk"}, None),
    "blended-stretched": (2, 1, {"collision": "blended"}, STRETCH),
    "hybrid": (2, 1, {"name": "hybrid"}, None),
    "hexagonal": (2, 1, {"name": "bidirectional"}, None),
    "square": (2, 0, {"name": "bidirectional", "lattice": "square"}, None),
    "octagonal": (2, 1, {"lattice": "octagonal"}, None),
    "flow-y": (2, 1, {"name": "flow"}, None),
    "flow-3d-x-stretched": (3, 0, {"name": "flow", "collision": "bgk"}, STRETCH),
}


def exact_profiles(walls, component, time, field, degree=40):
    """u and b as polynomials in the position."""
    s = -np.cos(np.pi * np.arange(degree + 1) / degree)
    to_series = np.linalg.inv(chebyshev.chebvander(s, degree))
    d = chebyshev.chebvander(s, degree - 1) @ chebyshev.chebder(to_series) * 2 / GAP
    n = len(s)
    # The state is u, b and a constant 1.
    state = np.r_[0 * s, FIELDS[component] * (1 + 0.5 * np.sin(np.pi * s / 2)), 1]
    rates = np.zeros((2 * n + 1, 2 * n + 1))
    rates[:-1, :-1] = np.block(
        [[known.VISCOSITY * d @ d, field * d], [field * d, known.RESISTIVITY * d @ d]]
    )
    rates[:n, -1] = FORCES[component]

    ends = [0, n, n - 1, 2 * n - 1]
    conditions = np.zeros((2, 2, 2 * n + 1))
    speeds = LOWER_SPEEDS[component], UPPER_SPEEDS[component]
    for (u, b), (flow, kind), i, speed in zip(conditions, walls, (0, n - 1), speeds, strict=True):
        if flow == "free-slip":
            u[:n] = d[i]
        else:
            u[i], u[-1] = 1, -speed * (flow == "moving")
        if kind == "conducting":
            b[n:-1] = d[i]
        else:
            b[n + i], b[-1] = 1, -state[n + i]
    conditions = conditions.reshape(4, -1)
    inner = np.delete(np.arange(2 * n + 1), ends)
    whole = np.eye(2 * n + 1)[:, inner]
    whole[ends] = -np.linalg.solve(conditions[:, ends], conditions[:, inner])
    state = whole @ expm(time * rates[inner] @ whole) @ state[inner]
    return [Chebyshev(to_series @ v, domain=[LOW, LOW + GAP]) for v in (state[:n], state[n:-1])]


def tangents(dimensions, across):
    return [(across + i) % dimensions for i in range(1, dimensions)]


def channel(dimensions, across, model, stretch, walls):
    axis = "xyz"[across]

    def vector(normal, tangential):
        entries = dict(zip(tangents(dimensions, across), tangential, strict=False))
        return [entries.get(c, normal) for c in range(dimensions)]

    shape = f"(1 - 0.5*cos(pi*({axis} - {LOW})/{GAP}))"
    faces = zip("-+", walls, (LOWER_SPEEDS, UPPER_SPEEDS), strict=True)
    return {
        **known.SI,
        "model": model,
        "domain": {
            "size": vector(GAP, [None, None]),
            "grid": vector(NODES, [1, 1]),
            "origin": vector(LOW, [0, 0]),
            "stretch": stretch and {axis: stretch},
        },
        "initial": {
            "magnetic": known.in_tesla(vector(NORMAL_FIELD, [f"{b}*{shape}" for b in FIELDS]))
        },
        "force": vector(0, FORCES),
        "boundaries": {
            axis + side: {
                "velocity": vector(0, speeds) if flow == "moving" else flow,
                "magnetic": field,
            }
            for side, (flow, field), speeds in faces
        },
        "time": {"steps": 1001, "step": 2e-4, "speed": 0.5},
        "output": known.output(vector(0.79, [0, 0]), axis),
    }


# These layouts share their walls' rules with others, and leave two of the pairs to the full tests.
ONE_PAIR = {
    "3d-z-stretched": "rest-lid",
    "3d-x": "belt-slip",
    "blended-stretched": "slip-rest",
    "square": "belt-slip",
    "octagonal": "rest-lid",
    "flow-y": "belt-slip",
    "flow-3d-x-stretched": "slip-rest",
}
ROWS = [
    pytest.param(layout, walls, marks=[pytest.mark.full] * (ONE_PAIR.get(layout, walls) != walls))
    for layout in LAYOUTS
    for walls in WALLS
]


@pytest.mark.parametrize(("layout", "walls"), ROWS)
def test_a_channel_starts_up_as_it_should(alfven, layout, walls):
    dimensions, across, model, stretch = LAYOUTS[layout]
    case = channel(*LAYOUTS[layout], WALLS[walls])
    field = 0 if model.get("name") == "flow" else NORMAL_FIELD
    out, time = known.run_in_two_parts(alfven, case if field else known.without_field(case), 2)
    along = tangents(dimensions, across)
    profiles = [exact_profiles(WALLS[walls], i, time, field) for i in range(len(along))]
    unit = np.eye(3)

    def solution(points):
        def vectors(which, order):
            values = [pair[which].deriv(order)(points[..., across]) for pair in profiles]
            return np.stack(values, axis=-1) @ unit[along]

        found = {"velocity": vectors(0, 0), "vorticity": np.cross(unit[across], vectors(0, 1))}
        if field:
            found["magnetic"] = vectors(1, 0) + field * unit[across]
            found["current"] = np.cross(unit[across], vectors(1, 1))
        return found

    widths = np.ones(NODES)
    if stretch:
        widths *= eval(stretch, {"s": (np.arange(NODES) + 0.5) / NODES})
    widths *= GAP / widths.sum()
    axis = "xyz"[across]
    nodes = arrays(snapshots(out)[-1])[axis]
    np.testing.assert_allclose(nodes, LOW + widths.cumsum() - widths / 2, atol=1e-9)

    columns = {}
    area = GAP * widths.min() ** (dimensions - 2)
    stress = known.DENSITY * known.VISCOSITY
    for (u, _), c in zip(profiles, along, strict=True):
        steepest = stress * abs(u.deriv()(nodes)).max()
        rate = area * np.average(u(nodes), weights=widths)
        columns[f"flow_rate_{'xyz'[c]}"] = rate, area * abs(u(nodes)).max()
        columns[f"wall_shear_{axis}min_{'xyz'[c]}"] = stress * u.deriv()(LOW), steepest
        columns[f"wall_shear_{axis}max_{'xyz'[c]}"] = -stress * u.deriv()(LOW + GAP), steepest
    force = np.array(FORCES[: len(along)]) @ unit[along]
    known.assert_within(known.errors(out, solution, lambda _: force, widths, columns), 0.005)
