"""`mean_velocity`, against the pressure gradients of Poiseuille and Hartmann flow."""

import numpy as np
import pytest
from runs import CHANNEL, GENTLE, assert_same_end, table

HELD = {**CHANNEL, "force": None, "mean_velocity": {"x": 0.4}}
NO_FIELD = {"fluid.resistivity": None, "initial": None, "boundaries.y": "no-slip"}


def test_a_channel_gets_its_mean_and_gradient(alfven):
    rows = table(alfven.run(HELD, set={**NO_FIELD, "output.diagnostics_every": 0.1}))
    assert rows["flow_rate_x"][-1] == pytest.approx(0.8, rel=1e-4)
    assert rows["flow_rate_x"].max() < 0.8 * 1.001
    assert rows["pressure_gradient_x"][-1] == pytest.approx(3 * 0.2 * 0.4, rel=0.005)
    assert rows["power"][-1] == pytest.approx(0.4 * rows["pressure_gradient_x"][-1], rel=1e-4)


def test_a_mean_that_is_not_reached_is_named(alfven):
    path = alfven.write_case(HELD)
    for end, warns in ((0.3, True), (5, False)):
        done = alfven("run", path, "-o", "out", "--force", set={**NO_FIELD, "time": {"end": end}})
        assert ("Mean not reached" in done.stderr) == warns


def test_a_resumed_run_on_two_ranks_keeps_its_bits(alfven):
    settings = {**NO_FIELD, "time": {"steps": 150, "step": 0.005}}
    whole = alfven.run(HELD, set=settings)
    parts = alfven.run(HELD, out="parts", set={**settings, "time.steps": 70}, ranks=2)
    alfven("resume", parts, set={"time.steps": 150})
    assert_same_end(whole, parts)


@pytest.mark.full
def test_a_stretched_hartmann_channel_in_si(alfven):
    density, viscosity, conductivity, half, speed, hartmann = 6400, 0.2, 4e6, 0.5, 0.3, 5
    field = hartmann / half * np.sqrt(density * viscosity / conductivity)
    case = {
        "units": "si",
        "domain": {"size": [2 * half, None], "grid": [40, 1], "stretch": {"x": "1+2*s*(1-s)"}},
        "fluid": {"density": density, "viscosity": viscosity, "conductivity": conductivity},
        "initial": {"magnetic": [field, 0]},
        "boundaries": {"x": "no-slip"},
        "mean_velocity": [0, speed],
        "time": {"end": 20, "steady": 1e-4},
    }
    exact = (
        density * viscosity * speed * (hartmann / half) ** 2 / (hartmann / np.tanh(hartmann) - 1)
    )
    assert table(alfven.run(case))["pressure_gradient_y"][-1] == pytest.approx(exact, rel=0.01)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"mean_velocity.y": 1, "boundaries.y": "no-slip"}, "only along a periodic axis"),
        ({"mean_velocity.z": 1}, "2D case"),
        ({"mean_velocity.x": 0.01, "model.name": "hybrid"}, "the vector model or the flow model"),
    ],
)
def test_refusals(alfven, settings, words):
    assert words in alfven("check", alfven.write_case(GENTLE), set=settings, status=2).stderr
