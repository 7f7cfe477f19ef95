"""Results that the flows with known answers leave at zero or do not look at, in SI units."""

import known
import numpy as np
import pytest
from known import DENSITY, TESLA
from runs import arrays, snapshots, summary, table

DX = 2 * np.pi / 32
START = {
    **known.SI,
    "domain": {"size": ["2*pi", None], "grid": [32, 64], "origin": [1, -2]},
    "time": {"steps": 0, "step": 0.01},
    "output": {"images_every": 0},
}


def test_potentials_and_their_fourier_results(alfven):
    initial = {"stream_function": "0.2*cos(2*x)", "flux_function": f"0.3*{TESLA!r}*sin(y)"}
    out = alfven.run({**START, "initial": initial})
    data, spectra = arrays(snapshots(out)[0]), table(out, "spectra.csv")
    x, y, _ = np.moveaxis(known.node_points(data), -1, 0)
    np.testing.assert_allclose(data["velocity"][..., 1], -0.4 * np.sin(2 * x), atol=1e-5)
    np.testing.assert_allclose(data["magnetic"][..., 0] / TESLA, -0.3 * np.cos(y), atol=1e-5)
    np.testing.assert_allclose(data["flux"] / TESLA, 0.3 * np.sin(y), atol=1e-5)
    assert table(out, "fourier.csv")["mean_square_flux"] == pytest.approx(0.045 * TESLA**2, 1e-4)
    for name, k, energy in ("kinetic", 2, 0.04), ("magnetic", 1, 0.0225 * TESLA**2):
        assert spectra["k"][spectra[name].argmax()] == pytest.approx(k)
        assert spectra[name].sum() == pytest.approx(energy, rel=1e-4)


def test_divergence_and_an_uneven_density(alfven):
    initial = {
        "density": "1 + 0.2*sin(y)",
        "velocity": ["0.3*sin(y)", 0.1],
        "magnetic": known.in_tesla(["0.1*sin(x - 1)", "0.2*sin((y + 2)/2)"]),
    }
    out = alfven.run({**START, "initial": initial})
    data, (row,) = arrays(snapshots(out)[0]), table(out)
    np.testing.assert_allclose(data["density"][:, 0], DENSITY * (1 + 0.2 * np.sin(data["y"])), 1e-6)
    assert row["kinetic_energy"] == pytest.approx(0.3**2 / 4 + 0.1**2 / 2, rel=1e-5)
    assert row["mean_momentum_x"] == pytest.approx(DENSITY * 0.2 * 0.3 / 2, rel=1e-5)
    assert row["max_div_b"] == pytest.approx(0.2 * TESLA, rel=1e-3)


def test_samples_are_taken_at_the_nearest_node(alfven):
    output = {"probes": [[2.1, 0.3]], "profiles": [{"axis": "x", "at": {"y": 7.0}}]}
    out = alfven.run({**START, "output": output})
    probe, profile = table(out, "probes.csv"), table(out, "profiles.csv")
    assert (probe["x"][0], probe["y"][0]) == pytest.approx((1 + 6 * DX, -2 + 12 * DX))
    assert profile["x"] == pytest.approx(1 + DX * np.arange(32))
    assert profile["y"] == pytest.approx(-2 + 46 * DX)


def test_the_summary_s_numbers(alfven):
    initial = {"velocity": [0.3, 0.4], "magnetic": known.in_tesla([0.8, 0])}
    found = summary(alfven.run({**START, "initial": initial}))["lattice"]
    sound_speed = DX / 0.01 / np.sqrt(3)
    expected = {
        "tau": 0.5 + 3 * known.VISCOSITY * 0.01 / DX**2,
        "tau_magnetic": 0.5 + 3 * known.RESISTIVITY * 0.01 / DX**2,
        "sound_speed": sound_speed,
        "mach": 0.8 / sound_speed,
        "reynolds": 0.5 * 4 * np.pi / known.VISCOSITY,
        "magnetic_reynolds": 0.5 * 4 * np.pi / known.RESISTIVITY,
        "magnetic_prandtl": known.VISCOSITY / known.RESISTIVITY,
        "hartmann": 0.8 * 4 * np.pi / np.sqrt(known.VISCOSITY * known.RESISTIVITY),
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=1e-6)
