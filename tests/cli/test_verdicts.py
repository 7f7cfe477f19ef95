"""What a run says of itself: "steady", the warnings, and whether their advice works."""

import contextlib
import math
import re

import numpy as np
import pytest
from runs import CHANNEL, NO_OUTPUT, VORTEX, assert_same_end, summary, table, tiered

QUIET = {"images_every": 0, "spectra_every": 0}

GAP = {
    "domain": {"size": [None, 2], "origin": [0, -1], "grid": [1, 32]},
    "fluid": {"viscosity": 0.1, "resistivity": 0.1},
    "boundaries": {"y": "no-slip"},
    "time": {"end": 10, "speed": 1},
    "output": QUIET,
}
LATE = {**GAP, "force": ["if(t>5,1,0)", 0], "time": {"end": 100, "speed": 5, "steady": 1e-4}}
SHAKEN = {**GAP, "force": ["cos(2*pi*t)", 0], "time": {"end": 40.1, "speed": 0.5}}

GUIDED = {
    "parameters": {"Bz": 30},
    "domain": {"size": ["2*pi", "2*pi", None], "grid": [48, 48, 1]},
    "fluid": {"viscosity": 0.05, "resistivity": 0.05},
    "model": {"collision": "blended"},
    "initial": {"velocity": ["-sin(y)", "sin(x)", 0], "magnetic": ["-sin(y)", "sin(2*x)", "Bz"]},
    "time": {"end": 1},
    "output": QUIET,
}
# In incompressible MHD neither a guide field nor a uniform flow changes this.
MEAN_SQUARE_CURRENT = 2.89


def run(alfven, case, settings=None, out="out", **options):
    """The results folder, and the warnings and errors on the terminal."""
    path = alfven.write_case(case)
    said = alfven("run", path, "-o", out, set=settings, **options).stderr
    return alfven.folder / out, re.findall(r"^(?:warning|alfven): (.*)", said, re.MULTILINE)


def is_steady(folder):
    return summary(folder)["reason"] == "the flow became steady"


def advised(message):
    """The settings that a message asks for, as in "Set a.b to 1, and c.d to word.".
    An alternative after "Or set" is left out."""
    settings = dict(re.findall(r"(\w+\.\w+) to ([\w.+-]*\w)", message.split(" Or set ")[0]))
    assert settings, message
    for key, value in settings.items():
        with contextlib.suppress(ValueError):
            settings[key] = float(value)
    return settings


@pytest.mark.parametrize("start", [0, 3])
def test_a_force_yet_to_come_is_waited_for(alfven, start):
    out, warnings = run(alfven, LATE, {"initial.time": start})
    assert is_steady(out)
    assert warnings == []
    assert table(out)["flow_rate_x"][-1] == pytest.approx(2 / (3 * 0.1), rel=2e-3)


def test_a_later_end_brings_the_force_into_a_steady_run(alfven):
    out, _ = run(alfven, LATE, {"time.end": 4})
    assert is_steady(out)
    alfven("resume", out, set={"time.end": 100})
    assert is_steady(out)
    assert table(out)["flow_rate_x"][-1] == pytest.approx(2 / (3 * 0.1), rel=2e-3)


def test_a_force_that_oscillates_is_never_steady(alfven):
    """Its period is 512 steps, so every look at a multiple of that sees the same flow."""
    settings = {"time.step": 1 / 512, "time.steady": 1e-2, "time.end": 60}
    out, (warning,) = run(alfven, SHAKEN, settings)
    assert not is_steady(out)
    assert "force still changes" in warning


@pytest.mark.parametrize("amplitude", [0.1, 1e-5])
def test_a_wave_on_a_uniform_field_is_not_steady(alfven, amplitude):
    """Its period is 512 steps too, and it decays by less than time.steady."""
    wave = {
        **GAP,
        "fluid": {"viscosity": 5e-4, "resistivity": 5e-4},
        "initial": {"velocity": [f"{amplitude}*sin(pi*y)", 0], "magnetic": [0, 1]},
        "boundaries": {},
        "time": {"end": 40, "step": 2 / 512, "steady": 0.05},
    }
    out, (warning,) = run(alfven, wave)
    assert not is_steady(out)
    assert "before the flow became steady" in warning


def test_the_verdicts_do_not_depend_on_output_or_a_resumption(alfven):
    whole, _ = run(alfven, CHANNEL)
    bare, _ = run(alfven, CHANNEL, NO_OUTPUT, out="bare")
    assert summary(bare)["steps"] == summary(whole)["steps"]
    step = summary(whole)["lattice"]["dt"]
    early = {"time.step": step, "time.end": summary(whole)["time"] - 100 * step}
    parted, _ = run(alfven, CHANNEL, early, out="parted")
    assert not is_steady(parted)
    alfven("resume", parted, set={"time.end": 100})
    assert is_steady(parted)
    assert_same_end(parted, whole)


@pytest.mark.full
@pytest.mark.parametrize("options", [{"ranks": 2}, {"env": {"ALFVEN_PATH": "node"}}])
def test_the_verdicts_hold_on_two_ranks_and_on_the_other_path(alfven, options):
    settings = {"boundaries.y+": {"velocity": [0.3, 0]}}
    plain, _ = run(alfven, CHANNEL, settings)
    other, warnings = run(alfven, CHANNEL, settings, out="other", **options)
    assert is_steady(other)
    assert warnings == []
    assert summary(other)["steps"] == summary(plain)["steps"]


def test_the_end_that_is_advised_reaches_the_steady_state(alfven):
    out, (warning,) = run(alfven, CHANNEL, {"time.end": 8})
    alfven("resume", out, set={"time.end": float(re.search(r"about (\S+)\.$", warning)[1])})
    assert is_steady(out)


@pytest.mark.full
def test_a_flow_that_nothing_holds_back_is_not_told_to_run_longer(alfven):
    free = {**GAP, "boundaries": {}, "force": [0.01, 0], "initial": {"velocity": [1, 0]}}
    out, (warning,) = run(alfven, free, {"time.steady": 0.05})
    assert not is_steady(out)
    assert "no steady state" in warning


BOX = {"domain.grid": [20, 26], "boundaries.x": "no-slip"}
SLIDING = {"boundaries.y+": {"velocity": [1, 0]}}
CROSSED = {"initial.magnetic": [0, 0.5]}
RIGHT = {
    "shaken": {"force": SHAKEN["force"], "time.speed": 0.5},
    "fully-developed-at-mach-0.25": {"force": [1, 0], "time.end": 30},
    "gravity": {"force": [0, -1], "time.steady": 1e-3, "time.end": 100},
    "couette": {**SLIDING, **CROSSED},
    "kolmogorov": {"boundaries.y": "periodic", "force": ["0.5*sin(pi*y)", 0]},
    "gravity-in-a-box": {**BOX, "force": [0.5, -1]},
    "dense-couette": {**SLIDING, **CROSSED, "initial.density": 2},
    "conducting-couette": {**SLIDING, **CROSSED, "boundaries.y-": {"magnetic": "conducting"}},
    "stretched-couette": {**SLIDING, **CROSSED, "domain.stretch.y": "1+4*s*(1-s)"},
    "couette-along-y": {
        "domain": {"size": [2, None], "grid": [32, 1]},
        "boundaries": {"x": "no-slip", "x-": {"velocity": [0, 1]}},
    },
    "cavity": {**BOX, **SLIDING},
    "field-from-the-walls": {"initial.magnetic": ["y^2", 0]},
    "plug": {"initial.velocity": [1, 0]},
    "seeded": {
        "boundaries.y": "periodic",
        "initial.velocity": ["1e-3*noise(1)", 0],
        "force": ["0.5*sin(pi*y)", 0],
    },
    "kick": {"force": ["20*exp(-(50*(t-5))^2)", 0]},
    "hybrid": {**CROSSED, "force": [0.2, 0], "model.name": "hybrid"},
}


@pytest.mark.parametrize(
    "name", tiered(RIGHT, "shaken", "fully-developed-at-mach-0.25", "gravity", "couette")
)
def test_a_right_answer_draws_no_warning(alfven, name):
    assert run(alfven, GAP, RIGHT[name])[1] == []


def test_only_the_bundled_case_at_a_papers_high_mach_number_draws_a_warning(alfven):
    names = re.findall(r"^([a-z0-9-]+)  ", alfven("cases").stdout, re.MULTILINE)
    assert [name for name in names if "warning" in alfven("check", name).stderr] == ["sheet-pinch"]


@pytest.mark.parametrize(
    ("case", "grid", "thin"),
    [
        ("orszag-tang", 64, True),
        pytest.param("coalescence", 128, True, marks=pytest.mark.full),
        pytest.param("coalescence-scaling", 256, False, marks=pytest.mark.full),
        pytest.param("orszag-tang-3d", 64, False, marks=pytest.mark.full),
    ],
)
def test_a_thin_sheet_is_told_from_a_strong_one(alfven, case, grid, thin):
    warnings = summary(alfven.run(case, set={"domain.grid": grid, **NO_OUTPUT}))["warnings"]
    assert [warning.split(":")[0] for warning in warnings] == ["Under-resolved"] * thin


def test_the_work_of_a_wall_is_in_the_balance(alfven):
    """With so long a step the fluid slips along the wall, and dissipates less than it is given."""
    settings = {**RIGHT["couette"], "fluid.viscosity": 30, "fluid.resistivity": 30}
    _, warnings = run(alfven, GAP, {**settings, "time.end": 1})
    assert "Energy balance lost" in warnings[-1]
    _, warnings = run(alfven, GAP, {**settings, "time.end": 1, **advised(warnings[-1])}, out="next")
    assert warnings == []


OVERDAMPED = {
    "guide-field": {},
    "strong-guide-field": {"parameters.Bz": 100},
    "uniform-flow": {"parameters.Bz": 0, "initial.velocity": ["-sin(y)", "sin(x)", 30]},
    "short-step": {"parameters.Bz": 0, "time.step": 1e-4},
}


@pytest.mark.parametrize("name", tiered(OVERDAMPED, "guide-field"))
def test_overdamping_is_seen_and_its_advice_cures_it(alfven, name):
    settings = {**OVERDAMPED[name], "output.diagnostics_every": 1}
    out, (warning,) = run(alfven, GUIDED, settings)
    assert table(out)["mean_square_current"][-1] < 0.9 * MEAN_SQUARE_CURRENT
    assert warning.startswith("Energy balance lost")
    out, warnings = run(alfven, GUIDED, {**settings, **advised(warning)}, out="next")
    assert warnings == []
    assert table(out)["mean_square_current"][-1] == pytest.approx(MEAN_SQUARE_CURRENT, rel=0.025)


def test_a_wave_that_a_fast_stream_carries_is_not_fully_developed(alfven):
    stream = {"boundaries.y": "periodic", "initial.velocity": ["sin(pi*y)", 5], "time.end": 0.2}
    _, warnings = run(alfven, GAP, {**stream, "time.step": 0.002})
    assert any(warning.startswith("Too compressible") for warning in warnings)


@pytest.mark.parametrize(("mach", "wrong"), [(0.05, True), (0.15, False)])
def test_eddies_that_wide_cells_damp_draw_a_warning(alfven, mach, wrong):
    """The loss is below 5 % of the dissipation, but it compounds as they decay."""
    case = {
        "domain": {"size": [None, "2*pi"], "grid": [20, 18], "stretch": {"y": "1+s*(1-s)"}},
        "fluid": {"viscosity": 0.5, "resistivity": 0.5},
        "initial": {"velocity": ["sin(y)", 0]},
        "time": {"end": 4, "mach": mach},
        "output": QUIET,
    }
    out, warnings = run(alfven, case)
    error = table(out)["kinetic_energy"][-1] / (math.exp(-4) / 4) - 1
    assert (abs(error) > 0.05) == wrong
    assert ["own damping" in each and "wide cells" in each for each in warnings] == [True] * wrong


def test_the_collision_that_is_advised_for_a_guide_field_is_right(alfven):
    path = alfven.write_case({**GUIDED, "model": {}})
    out, warnings = run(alfven, GUIDED, advised(alfven("check", path).stderr))
    assert warnings == []
    assert table(out)["mean_square_current"][-1] == pytest.approx(MEAN_SQUARE_CURRENT, rel=0.025)


def test_a_warning_outlives_a_resumption(alfven):
    out, warnings = run(alfven, VORTEX, {"time.mach": 0.22})
    alfven("resume", out, set={"time.end": 20})
    assert table(out)["max_mach"][-1] < 0.1
    assert warnings[-1].startswith("Too compressible")
    assert warnings[-1].split("Set")[0] in "".join(summary(out)["warnings"])


@pytest.mark.parametrize("time", [{"time.speed": 1}, {"time.step": 0.012}])
def test_the_advice_for_a_fast_flow_slows_it(alfven, time):
    case = {**VORTEX, "initial": {}, "force": ["-sin(y)", "sin(x)"], "time": {"end": 4}}
    _, (warning,) = run(alfven, case, time)
    assert warning.startswith("Too compressible")
    out, warnings = run(alfven, case, {**time, **advised(warning)}, out="next")
    assert warnings == []
    assert table(out)["max_mach"].max() == pytest.approx(0.05, rel=0.1)
    if "time.step" not in time:
        assert "Or set time.adapt to true" in warning
        assert run(alfven, case, {**time, "time.adapt": True}, out="adapted")[1] == []


def test_the_advice_after_divergence_keeps_the_run_stable(alfven):
    settings = {"fluid.viscosity": 1e-6, "fluid.resistivity": 1e-6, "time.end": 20}
    _, messages = run(alfven, VORTEX, settings, status=4)
    out, _ = run(alfven, VORTEX, {**settings, **advised(messages[-1])}, out="next")
    assert np.diff(table(out)["total_energy"][::10]).max() < 0


def test_the_grid_that_is_advised_resolves_the_wall_layer(alfven):
    settings = {"initial.magnetic": [0, 4], "force": [1, 0], "time.end": 4}
    _, warnings = run(alfven, GAP, settings)
    factor = int(re.search(r"Under-resolved.* (\d+) times", "\n".join(warnings))[1])
    out, warnings = run(alfven, GAP, {**settings, "domain.grid": [1, 32 * factor]}, out="next")
    assert warnings == []
    flow_rate = 2 / 4 * (1 / math.tanh(40) - 1 / 40)
    assert table(out)["flow_rate_x"][-1] == pytest.approx(flow_rate, rel=0.02)
