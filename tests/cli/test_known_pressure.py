"""The pressure against theory, in both unit systems."""

import known
import numpy as np
import pytest
from runs import SCHEMES, arrays, snapshots, summary, table, tiered

UNITS = pytest.mark.parametrize("si", [False, True], ids=["alfven", "si"])
FLOWS = pytest.mark.parametrize("model", ["flow", "vector"])


def case_in(si, model, viscosity, resistivity=0.1):
    fluid = {"viscosity": viscosity, "density": known.DENSITY if si else None}
    if model != "flow":
        fluid |= (
            {"conductivity": 1 / (known.MU0 * resistivity)} if si else {"resistivity": resistivity}
        )
    output = {**known.output([0.6, 0.7], "y"), "interpolate": True}
    return {
        "units": "si" if si else None,
        "model": {"name": model},
        "fluid": fluid,
        "output": output,
    }


def assert_pressure(folder, si, theory, tolerance):
    """`theory` gives the pressure per unit density at x, y and t. The tolerance is of its peak."""
    unit, time = known.DENSITY if si else 1, summary(folder)["time"]
    data = arrays(snapshots(folder)[-1])
    x, y, _ = np.moveaxis(known.node_points(data), -1, 0)
    peak = np.abs(theory(x, y, time)).max()
    errors = {"snapshot": np.abs(data["pressure"] / unit - theory(x, y, time)).max() / peak}
    for name in "probes.csv", "profiles.csv":
        rows = table(folder, name)
        rows = rows[rows["step"] == summary(folder)["steps"]]
        errors[name] = (
            np.abs(rows["pressure"] / unit - theory(rows["x"], rows["y"], time)).max() / peak
        )
    assert all(error < tolerance for error in errors.values()), errors


@UNITS
@FLOWS
def test_the_taylor_green_vortex(alfven, model, si):
    """The pressure falls to under half. Its decay launches sound, a share 2 nu/cs of it."""
    speed, viscosity = 0.5, 0.02
    case = {
        **case_in(si, model, viscosity),
        "domain": {"size": ["2*pi", "2*pi"], "grid": 64, "origin": [-1, 0.5]},
        "initial": {"velocity": [f"{speed}*sin(x)*cos(y)", f"-{speed}*cos(x)*sin(y)"]},
        "time": {"end": 10, "mach": 0.02},
    }

    def theory(x, y, t):
        return speed**2 / 4 * (np.cos(2 * x) + np.cos(2 * y)) * np.exp(-4 * viscosity * t)

    assert_pressure(alfven.run(case), si, theory, 0.01)


@UNITS
@FLOWS
@pytest.mark.parametrize("stretch", tiered([None, "1+12*s^2*(1-s)^4"], None))
def test_a_fluid_at_rest_under_gravity(alfven, model, si, stretch):
    """It starts with a uniform density. The stretch tells a mean by volume from one by node."""
    gravity = 0.02
    case = {
        **case_in(si, model, 0.2),
        "domain": {"size": [None, 2], "grid": [20, 26], "stretch": {"y": stretch}},
        "force": [0, -gravity],
        "boundaries": {"y": "no-slip" if model == "flow" else {"magnetic": "fixed"}},
        "time": {"end": 30, "step": 0.002},
    }
    assert_pressure(alfven.run(case), si, lambda _x, y, _t: gravity * (1 - y), 0.001)


@UNITS
@pytest.mark.parametrize(
    "scheme",
    tiered(["vector", "octagonal", "hybrid", "bidirectional"], "vector", "hybrid", "bidirectional"),
)
def test_the_pressure_balances_that_of_a_straight_field(alfven, scheme, si):
    """It starts with a uniform density, and the sound dies away faster than the field."""
    field, resistivity = 0.05, 0.125
    case = {
        **case_in(si, "vector", 0.25, resistivity),
        "domain": {"size": ["2*pi", None], "grid": [64, 16]},
        "initial": {
            "magnetic": [0, f"{field * (known.TESLA if si else 1)!r}*sin(x)"],
            "density": 1,
        },
        "time": {"end": 40, "step": 0.004},
    }

    # Its states hold B beside the far smaller B², which single precision would round away.
    precision = {"model.precision": "double"} if scheme == "bidirectional" else {}
    folder = alfven.run(case, set=SCHEMES[scheme] | precision)
    square = 4 * table(folder)["magnetic_energy"][-1] / (known.TESLA**2 if si else 1)
    assert np.sqrt(square) == pytest.approx(field * np.exp(-resistivity * 40), rel=0.02)
    assert_pressure(folder, si, lambda x, _y, _t: square * (1 / 4 - np.sin(x) ** 2 / 2), 0.01)
