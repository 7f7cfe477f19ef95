"""Solids together with the other features, against exact solutions and balances."""

import numpy as np
import pytest
from runs import GENTLE, NO_FIELD, assert_same_end, table

SLABS = {
    "domain": {"size": [None, 3], "origin": [0, -1.5], "grid": [1, 96]},
    "fluid": {"viscosity": 0.1, "resistivity": 0.1},
    "solids": {
        "low": {"inside": "y < -1", "resistivity": 0.2},
        "high": {"inside": "y > 1", "resistivity": 0.2},
    },
    "initial": {"magnetic": [0, 0.5]},
    "force": [0.1, 0],
    "boundaries": {"y": "no-slip"},
    "time": {"end": 200, "steady": 1e-4},
}
# One body crosses the cut between two ranks and a periodic face, and swings; the other touches it.
PAIR = {
    "solids.belt": {"inside": "(y-4)^2 < 0.8", "velocity": ["0.02*cos(t)", 0]},
    "solids.ball": {"inside": "(x-0.3)^2 + (y-5.5)^2 < 1.2^2"},
    "time.steps": 300,
}


def test_the_fields_stress_is_not_counted_as_drag(alfven):
    last = table(alfven.run(SLABS))[-1]
    hartmann, walls, length = 5, 0.25, 3 / 96
    core = (walls + 1) / (walls * hartmann + np.tanh(hartmann))
    rate = 2 * core * (1 - np.tanh(hartmann) / hartmann) / hartmann
    assert last["flow_rate_x"] == pytest.approx(rate, rel=0.003)
    for name in ("force_low_x", "force_high_x"):
        assert last[name] == pytest.approx(0.1 * core * np.tanh(hartmann) * length, rel=0.01)


@pytest.mark.parametrize("model", ["flow", pytest.param("vector", marks=pytest.mark.full)])
def test_a_resumed_run_on_two_ranks_keeps_its_bits(alfven, model):
    settings = {**PAIR, **(NO_FIELD if model == "flow" else {})}
    whole = alfven.run(GENTLE, set=settings)
    parts = alfven.run(GENTLE, out="parts", set={**settings, "time.steps": 171}, ranks=2)
    alfven("resume", parts, set={"time.steps": 300})
    assert_same_end(whole, parts)
    for name in ("force_ball_x", "torque_ball_z", "force_belt_y"):
        assert table(parts)[name][-1] == table(whole)[name][-1] != 0


@pytest.mark.full
def test_a_ball_is_buoyed_up_in_si(alfven):
    radius, density, gravity = 0.003, 1000, 9.81
    case = {
        "units": "si",
        "domain": {"size": [0.01] * 3, "origin": [5, -7, 100], "grid": 32},
        "fluid": {"density": density, "viscosity": 1e-3},
        "solids": {"ball": {"inside": f"(x-5.0051)^2 + (y+6.9952)^2 + (z-100.005)^2 < {radius}^2"}},
        "force": [0, 0, -gravity],
        "boundaries": {"z": "no-slip"},
        "time": {"end": 0.1},
    }
    last = table(alfven.run(case))[-1]
    weight = density * gravity * 4 / 3 * np.pi * radius**3
    assert last["force_ball_z"] == pytest.approx(weight, rel=0.01)
    assert abs(last["torque_ball_x"]) < 0.01 * weight * radius
