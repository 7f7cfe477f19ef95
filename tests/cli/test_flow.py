"""The flow model as a user meets it: no word of a field, a step of its own, and any start."""

import json
import re

import numpy as np
import pytest
from runs import GENTLE, NO_FIELD, arrays, assert_same_end, snapshots, summary, table

OF_A_FIELD = re.compile(r"magnetic|resistiv|conduct|current|flux|MHD|\b(field|Rm|Pm|Ha|nan|inf)\b")
QUIET = {"images_every": 0, "spectra_every": 0}
BOX = {
    "domain": {"size": ["2*pi", "2*pi"], "grid": 20},
    "fluid": {"viscosity": 0.1},
    "time": {"end": 1},
    "output": QUIET,
}
CELLS = {**BOX, "initial": {"stream_function": "sin(x)*sin(y)"}}
CHANNEL = {
    "domain": {"size": [None, 2], "origin": [0, -1], "grid": [20, 26]},
    "fluid": {"viscosity": 0.2},
    "boundaries": {"y": "no-slip"},
    "force": [0.3, 0],
    "time": {"end": 100},
    "output": QUIET,
}
FINE = {"size": ["2*pi", "2*pi"], "grid": 64}
WATER = {"units": "si", "fluid": {"viscosity": 0.1, "density": 998}}


def check(alfven, case, settings=None, status=0):
    return alfven("check", alfven.write_case(case), set=settings, status=status)


def number(text, label):
    return float(re.search(rf"\b{label} +(?:= )?([-+.e\d]*\d)", text).group(1))


def last(folder):
    return arrays(snapshots(folder)[-1])


@pytest.mark.parametrize(
    "case",
    [
        {
            **BOX,
            **WATER,
            "domain": FINE,
            "initial": {"random": {"kinetic_energy": 0.01, "band": [1, 2]}},
        },
        {**CHANNEL, "time": {"end": 100, "steady": 1e-3}},
    ],
    ids=["si-random", "channel"],
)
def test_nothing_is_said_of_a_field(alfven, case):
    done = alfven("run", alfven.write_case({**case, "output": {}}), "-o", "out")
    assert "warning" not in done.stderr
    out = alfven.folder / "out"
    assert summary(out)["scheme"] == "flow d2q9 entropic"
    texts = [path.read_text(encoding="utf-8") for path in (*out.glob("*.json"), *out.glob("*.csv"))]
    assert not OF_A_FIELD.search(" ".join([done.stderr, *texts, *last(out)]))
    assert "warning" not in alfven("check", out / "case.json").stderr


@pytest.mark.parametrize(
    ("settings", "status", "expected"),
    [
        ({"fluid.viscosity": 1e-5, "model.collision": "bgk"}, 0, "Set model.collision to entropic"),
        ({"fluid.viscosity": 1e-5, "model.lattice": "octagonal"}, 0, "Set model.lattice to d2q9"),
        ({"time.step": 0.01, "fluid.viscosity": 30}, 0, "tau is .* Set time.step"),
        ({"time.end": 1e8}, 0, "billion steps"),
        ({"time.end": 1e18}, 2, "would take over"),
        ({"force": [1e30, 0]}, 2, "would take over .* the force"),
        ({"initial.random": {"seed": 2}}, 2, "Give kinetic_energy"),
    ],
)
def test_advice_fits_a_flow(alfven, settings, status, expected):
    message = check(alfven, CELLS, settings, status).stderr
    assert re.search(expected, message)
    assert not OF_A_FIELD.search(message)
    assert "vector" not in message


def test_verdicts_fit_a_flow(alfven):
    rough = {"initial.stream_function": "sin(6*x)*sin(7*y)/7", "time.mach": 0.25}
    warnings = " ".join(summary(alfven.run(CELLS, set=rough))["warnings"])
    assert "Under-resolved" in warnings
    assert "Too compressible" in warnings
    assert not OF_A_FIELD.search(warnings)


@pytest.mark.parametrize(
    ("settings", "remedy"),
    [({}, "fluid.resistivity"), (WATER, "fluid.conductivity"), ({"model": "flow"}, "vector model")],
)
def test_a_magnetic_wall_is_refused(alfven, settings, remedy):
    message = check(alfven, CHANNEL, {**settings, "boundaries.y+.magnetic": "conducting"}, 2).stderr
    assert re.search(rf"boundaries.y\+.magnetic: the flow model has no .* {remedy}", message)


@pytest.mark.parametrize("lattice", ["d2q9", "octagonal"])
@pytest.mark.parametrize("speed", [0, 1e-4])
def test_a_slow_flow_gets_a_tau_of_1(alfven, lattice, speed):
    settings = {"initial.velocity": [f"{speed}*sin(y)", 0], "model.lattice": lattice}
    result = check(alfven, BOX, {**settings, "time.steps": 10})
    assert number(result.stdout, "tau") == 1
    assert result.stderr == ""


SLIPPING = {"boundaries.y+": "free-slip"}
# The case, its changes, and the greatest speed of the exact solution.
DRIVEN = {
    "poiseuille": (CHANNEL, {}, 0.75),
    "open-channel": (CHANNEL, SLIPPING, 3),
    "no-friction": (CHANNEL, {"boundaries.y": "free-slip", "time.end": 10}, 3),
    "stretched": (CHANNEL, {"domain.stretch.y": "1 + 8*s*(1 - s)", "force.0": 0.6}, 1.5),
    "kolmogorov": (BOX, {"force": ["sin(3*y)", 0], "time.end": 50}, 1 / 0.9),
    "late-switch": (BOX, {"force": [0, "if(t > 7, 2, 0)"], "initial.time": 5, "time.end": 9}, 4),
    "oscillating": (BOX, {"force": ["6*cos(3*t)", 0], "time.end": 50}, 2),
}


@pytest.mark.parametrize("name", DRIVEN)
def test_the_step_allows_for_the_force(alfven, name):
    case, settings, speed = DRIVEN[name]
    result = check(alfven, case, settings)
    assert speed / number(result.stdout, "sound speed") == pytest.approx(0.05, rel=0.1)
    assert "estimated from the force" in result.stdout
    assert result.stderr == ""


def test_a_given_speed_overrules_the_estimate(alfven):
    plan = check(alfven, BOX, {"force": ["sin(y)", 0], "time.end": 50, "time.speed": 2}).stdout
    assert number(plan, "speed") == 2


def test_a_weak_quick_force_is_followed(alfven):
    """At τ = 1, a step would span five periods."""
    out = alfven.run(BOX, set={"force": ["1e-3*cos(200*t)", 0]})
    rows = table(out)
    exact = 5e-6 * np.sin(200 * rows["time"])
    np.testing.assert_allclose(rows["mean_momentum_x"], exact, atol=5e-9)


def test_gravity_hardly_compresses_the_fluid(alfven):
    density = last(alfven.run(CHANNEL, set={"force": [0, -9.8], "time.end": 5}))["density"]
    assert np.ptp(density) < 0.006


def test_a_forced_run_of_more_steps_keeps_its_step(alfven):
    out = alfven.run(BOX, set={"force": [1, 0], "time.steps": 200})
    assert table(out)["max_mach"][-1] == pytest.approx(0.05, rel=0.03)
    alfven("resume", out, set={"time.steps": 301})
    assert_same_end(out, alfven.run(out / "case.json", out="again"))


@pytest.mark.full
def test_womersley_flow_needs_no_speed(alfven):
    case = {**CHANNEL, "force": ["cos(2*t)", 0], "time": {"end": 20}}
    data = last(alfven.run(case))
    k = np.sqrt(2j / 0.2)
    exact = ((1 - np.cosh(k * data["y"]) / np.cosh(k)) * np.exp(40j) / 2j).real
    np.testing.assert_allclose(data["velocity"][:, 0, 0], exact, atol=0.005 * 0.5)


def test_cells_start_in_balance_and_decay_exactly(alfven):
    out = alfven.run(CELLS, set={"domain": FINE, "output.spectra_every": 1})
    first = arrays(snapshots(out)[0])
    pressure = (np.cos(2 * first["x"]) + np.cos(2 * first["y"])[:, None]) / 4
    found = (first["density"] - 1) * summary(out)["lattice"]["sound_speed"] ** 2
    np.testing.assert_allclose(found, pressure, atol=1e-3)
    energy = table(out)["kinetic_energy"][-1]
    assert energy == pytest.approx(0.25 * np.exp(-0.4), rel=0.005)
    spectra = table(out, "spectra.csv")
    assert spectra[spectra["time"] == 1]["kinetic"].sum() == pytest.approx(energy, rel=1e-4)


@pytest.mark.parametrize(
    "walls",
    [
        {},
        pytest.param(
            {"boundaries.y": "no-slip", "force": ["0.01*cos(t)", 0]}, marks=pytest.mark.full
        ),
    ],
)
def test_a_flow_is_the_vector_model_with_no_field(alfven, walls):
    flow = last(alfven.run(GENTLE, set={**NO_FIELD, **walls}, out="flow"))
    vector = last(alfven.run(GENTLE, set={"initial.magnetic": None, **walls}, out="vector"))
    assert not vector["magnetic"].any()
    np.testing.assert_allclose(flow["velocity"], vector["velocity"], atol=1e-7)
    np.testing.assert_allclose(flow["density"], vector["density"], atol=2e-7)


@pytest.mark.parametrize("walls", [{}, {"boundaries.y": "no-slip"}], ids=["periodic", "walls"])
@pytest.mark.parametrize("source", ["flow", "vector"])
@pytest.mark.parametrize("target", ["flow", "vector"])
def test_a_start_from_either_model(alfven, source, target, walls):
    models = {"flow": {**NO_FIELD, **walls}, "vector": walls}
    file = snapshots(alfven.run(GENTLE, set=models[source], out="first"))[-1]
    settings = {**models[target], "initial.file": str(file)}
    said = alfven("run", alfven.write_case(GENTLE), "-o", "out", set=settings).stderr
    out = alfven.folder / "out"
    start = arrays(snapshots(out)[0])
    np.testing.assert_allclose(start["velocity"], arrays(file)["velocity"], atol=1e-7)
    assert ("magnetic" in start) == (target == "vector")
    assert ("holds 'magnetic'" in said) == ((source, target) == ("vector", "flow"))
    assert ("no dataset 'magnetic'" in said) == ((source, target) == ("flow", "vector"))
    assert "which the run does not use" not in said
    if target == "flow":
        assert "magnetic" not in json.loads((out / "case.json").read_text("utf-8"))["initial"]


@pytest.mark.parametrize(("size", "grid", "most"), [([1, 1], 4096, 42), ([1, 1, 1], 256, 100)])
def test_bytes_per_node(alfven, size, grid, most):
    plan = check(alfven, BOX, {"domain": {"size": size, "grid": grid}, "output": {}}).stdout
    assert int(re.search(r"(\d+) bytes per node", plan)[1]) <= most
