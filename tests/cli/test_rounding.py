"""Single precision keeps the digits that matter, or gives way to double."""

import numpy as np
import pytest
from runs import arrays, snapshots, table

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
