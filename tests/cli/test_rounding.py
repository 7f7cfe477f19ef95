"""Single precision keeps the digits that matter, or gives way to double."""

import numpy as np
import pytest
from runs import GENTLE, arrays, snapshots, table

QUIET = {"images_every": 0, "spectra_every": 0}


def last(folder):
    return arrays(snapshots(folder)[-1])


def line(grid=32, **case):
    """A periodic problem along y, which must run in single precision."""
    domain = {"size": [None, "2*pi"], "grid": [1, grid], **case.pop("domain", {})}
    return {"domain": domain, "model": {"precision": "single"}, "output": QUIET, **case}


def amplitude(values, positions):
    return 2 * np.mean(values.ravel() * np.exp(-1j * positions))


@pytest.mark.parametrize(
    ("field", "initial", "mean"),
    [
        ("magnetic", {"magnetic": ["1 + 1e-3*cos(y)", 0]}, 1),
        ("velocity", {"velocity": ["1 + 1e-3*cos(y)", 0]}, 1),
    ],
)
def test_a_weak_ripple_on_a_uniform_background_decays(alfven, field, initial, mean):
    fluid = {"viscosity": 0.05, "resistivity": 0.05}
    end = last(alfven.run(line(128, fluid=fluid, initial=initial, time={"end": 10})))
    ripple = amplitude(end[field][..., 0].astype(float) - mean, end["y"])
    assert abs(ripple) == pytest.approx(1e-3 * np.exp(-0.5), rel=0.004)


def test_a_force_keeps_its_shape_at_a_far_origin(alfven):
    case = line(
        domain={"origin": [0, 1e7]},
        fluid={"viscosity": 0.5, "resistivity": 0.5},
        force=["0.5*cos(y - 1e7)", 0],
        time={"end": 30, "speed": 1},
    )
    end = last(alfven.run(case))
    np.testing.assert_allclose(end["velocity"][:, 0, 0], np.cos(end["y"] - 1e7), atol=0.006)


def test_a_travelling_force_keeps_its_phase_for_a_million_steps(alfven):
    """Against the response of one mode, u' + νu = exp(−iωt)."""
    nu, omega = 0.5, 1.3
    case = line(
        fluid={"viscosity": nu, "resistivity": nu},
        force=[f"cos(y - {omega}*t)", 0],
        initial={"time": 1e6},
        time={"steps": 10**6, "step": 0.01},
    )
    results = alfven.run(case)
    end, time = last(results), table(results)["time"][-1]
    exact = np.exp(-1j * omega * time) / (nu - 1j * omega)
    assert abs(amplitude(end["velocity"][..., 0], end["y"]) / exact - 1) < 0.005


SHEET = {
    "parameters": {"seed": 1e-4},
    "domain": {"size": ["4*pi", "4*pi"], "origin": ["-2*pi", 0], "grid": 48},
    "fluid": {"viscosity": 0.02, "resistivity": 0.02},
    "initial": {"flux_function": "log(cosh(x)) + seed*cos(y/2)*exp(-x^2/2)"},
    "boundaries": {"x": {"velocity": "free-slip", "magnetic": "conducting"}},
    "time": {"end": 30},
    "output": QUIET,
}
SLOW = {"fluid": {"viscosity": 1e-4, "resistivity": 1e-4}, "time": {"end": 1000}}
BRISK = {"fluid": {"viscosity": 0.05, "resistivity": 0.05}, "time": {"end": 10}}
RISKS = {
    "seed": (SHEET, "seed in the initial field, which varies along y"),
    "slow": (line(128, initial={"magnetic": ["1 + 0.1*cos(y)", 0]}, **SLOW), "diffusion"),
    "faint": (line(initial={"magnetic": ["1 + 1e-6*cos(y)", 0]}, **BRISK), "snapshots"),
    "chirp": (
        line(force=["cos((1 + y)*t)", 0], initial={"time": 1e7}, fluid=BRISK["fluid"])
        | {"time": {"steps": 100, "step": 0.01}},
        "force",
    ),
}


@pytest.mark.parametrize("name", RISKS)
def test_the_plan_names_double_where_single_cannot_serve(alfven, name):
    case, reason = RISKS[name]
    path = alfven.write_case(case)
    forced = alfven("check", path, set={"model.precision": "single"})
    assert reason in forced.stderr
    assert "model.precision=double" in forced.stderr
    free = alfven("check", path, set={"model.precision": None})
    assert "double precision" in free.stdout
    assert reason in free.stderr
    assert "cannot serve" not in free.stderr


def test_a_weak_field_needs_double_only_where_it_shares_the_populations_of_the_flow(alfven):
    initial = {"velocity": ["0.03*sin(y)", 0], "magnetic": [0, "1e-7*sin(x)"]}
    path = alfven.write_case({**GENTLE, "initial": initial})
    assert "single precision" in alfven("check", path).stdout
    assert "seed in" in alfven("check", path, set={"model.name": "bidirectional"}).stderr
    settings = [{"model.precision": precision} for precision in ("single", "double")]
    found, exact = (
        last(alfven.run({**GENTLE, "initial": initial}, set=each, out=each["model.precision"]))
        for each in settings
    )
    np.testing.assert_allclose(found["magnetic"], exact["magnetic"], atol=1e-4 * 1e-7)


def test_no_bundled_case_needs_double(alfven):
    for name in (line.split()[0] for line in alfven("cases").stdout.splitlines() if line.strip()):
        result = alfven("check", name, status=None)
        assert "precision" not in result.stderr, name


@pytest.mark.parametrize(("seed", "ranks"), [(1e-4, 2), (0.01, 1)])
def test_a_seed_on_a_current_sheet_evolves_as_in_double(alfven, seed, ranks):
    settings = {"parameters.seed": seed}
    results = alfven.run(SHEET, set=settings, ranks=ranks)
    exact = alfven.run(SHEET, out="exact", set={**settings, "model.precision": "double"})
    found, expected = (last(folder)["magnetic"][..., 0] for folder in (results, exact))
    assert np.linalg.norm(found - expected) < 0.01 * np.linalg.norm(expected)
    assert found.dtype == (np.float64 if seed < 1e-3 else np.float32)
    alfven("resume", results, set={"time.end": 31})
