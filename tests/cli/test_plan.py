"""`alfven check`: the numbers of the plan, its refusals and its warnings."""

import math
import re

import pytest
from runs import CHANNEL, VORTEX

CS = 1 / math.sqrt(3)

MERCURY = {
    "units": "si",
    "domain": {"size": [None, 0.02], "grid": [1, 64]},
    "fluid": {"density": 13500, "viscosity": 1.1e-7, "conductivity": 1e6},
    "initial": {"magnetic": [0, 0.05]},
    "force": [1e-4, 0],
    "boundaries": {"y": {"velocity": "no-slip", "magnetic": "fixed"}},
    "time": {"end": 100, "speed": 0.01},
}


def check(alfven, case, status=0, **settings):
    settings = {key.replace("__", "."): value for key, value in settings.items()}
    return alfven("check", alfven.write_case(case), set=settings, status=status)


def number(text, label):
    return float(re.search(rf"\b{label} +(?:= )?([-+.e\d]*\d)", text).group(1))


def test_the_plan_of_orszag_tang(alfven):
    result = alfven("check", "orszag-tang")
    dx, dt, speed = 2 * math.pi / 512, 1 / 8000, math.sqrt(8)
    expected = {
        "dt": dt,
        "steps": 8000,
        "tau": 0.5 + 3 * 0.02 * dt / dx**2,
        "Mach": speed * dt / dx / CS,
        "Re": speed * 2 * math.pi / 0.02,
        "Rm": speed * 2 * math.pi / 0.02,
        "Pm": 1,
    }
    for label, value in expected.items():
        assert number(result.stdout, label) == pytest.approx(value, rel=5e-4), label
    assert result.stderr == ""
    assert not list(alfven.folder.iterdir())


@pytest.mark.parametrize(
    ("settings", "steps", "dt"),
    [
        ({"time__step": 0.003}, 334, 1 / 334),
        ({"time__step": 0.001, "time__end": 0.7}, 700, 0.001),
        ({"time__step": "dx/100", "time__steps": 7}, 7, math.pi / 1000),
        ({"time__speed": 10, "time__steps": 7}, 7, 0.05 * CS * math.pi / 100),
    ],
)
def test_the_step(alfven, settings, steps, dt):
    plan = check(alfven, VORTEX, **settings).stdout
    assert number(plan, "steps") == steps
    assert number(plan, "dt") == pytest.approx(dt, rel=1e-5)


def test_a_moving_wall_sets_the_step(alfven):
    wall = {"velocity": [3, 0], "magnetic": "fixed"}
    assert number(check(alfven, CHANNEL, boundaries__y=wall).stdout, "speed") == 3


def test_a_flow_at_rest_needs_a_speed(alfven):
    message = check(alfven, CHANNEL, 2, initial__magnetic=None).stderr
    assert "time.speed" in message
    assert "about 0.75" in message  # F L²/2ν
    check(alfven, CHANNEL, initial__magnetic=None, time__speed=0.75)


def test_the_grid_that_a_refusal_names_will_do(alfven):
    message = check(alfven, VORTEX, 2, model__name="bidirectional").stderr
    nodes = int(number(message, "domain.grid to"))
    plan = check(alfven, VORTEX, model__name="bidirectional", domain__grid=nodes).stdout
    assert 0.27 < number(plan, "Mach") <= 0.3


def test_a_step_above_the_mach_limit_is_refused(alfven):
    step = number(check(alfven, VORTEX, 2, time__step=0.5).stderr, "A step of")
    plan = check(alfven, VORTEX, time__step=step).stdout
    assert number(plan, "Mach") == pytest.approx(0.05, rel=0.02)


def test_a_liquid_metal_is_warned_of_with_a_remedy_that_works(alfven):
    result = check(alfven, MERCURY)
    hartmann = 0.05 * 0.01 * math.sqrt(1e6 / (13500 * 1.1e-7))
    assert number(result.stdout, "Ha") == pytest.approx(hartmann, rel=1e-3)
    assert number(result.stdout, "Pm") == pytest.approx(1.1e-7 * 4e-7 * math.pi * 1e6, rel=1e-3)
    factor = number(result.stderr, "any factor, and")
    scaled = check(
        alfven,
        MERCURY,
        fluid__conductivity=1e6 * factor,
        initial__magnetic=[0, 0.05 / math.sqrt(factor)],
    )
    assert number(scaled.stdout, "Ha") == pytest.approx(hartmann, rel=1e-3)
    assert scaled.stderr == ""


@pytest.mark.parametrize(
    ("case", "settings", "expected"),
    [
        (VORTEX, {"fluid__viscosity": 30}, "tau is .* Set time.step"),
        (VORTEX, {"fluid__viscosity": 1e-4}, "too near 1/2 .*blended"),
        (VORTEX, {"time__mach": 0.2}, "compressible"),
        (VORTEX, {"time__end": 1e8}, "billion steps"),
        (VORTEX, {"model__precision": "half", "time__mach": 0.005}, "half precision .* slow"),
        (CHANNEL, {"model__precision": "half"}, "half precision .* steady"),
        (CHANNEL, {"initial__magnetic": [0, 10]}, "Hartmann layer.*domain.stretch"),
        (CHANNEL, {"force": [30, 0]}, "force may drive .*time.speed"),
        (CHANNEL, {"time__step": 1e-6, "model__precision": "single"}, "model.precision=double"),
    ],
)
def test_warnings(alfven, case, settings, expected):
    assert check(alfven, case).stderr == ""
    assert re.search(f"warning: .*{expected}", check(alfven, case, **settings).stderr)


def test_blended_needs_no_viscosity(alfven):
    assert check(alfven, VORTEX, fluid__viscosity=1e-8, model__collision="blended").stderr == ""
