"""The stability script against the dispersion relations of MHD and against known growth rates."""

import numpy as np
import pytest
from stability import (
    PAIRS,
    LinearStep,
    Scheme,
    fastest_mode,
    stepped_growth,
    wave_vectors,
    worst_growth,
)

ASKEW = np.array([0.04, 0.013, 0.027])


def growth(points=12, **options):
    return worst_growth(Scheme(**options), 0.05, 0.05, points)[0]


@pytest.mark.parametrize("lattices", PAIRS)
@pytest.mark.parametrize("collision", ["bgk", "regularized", "mrt", "blended"])
def test_a_long_alfven_wave_has_its_frequency_and_damping(lattices, collision):
    scheme = Scheme(lattices, collision, viscosity=0.01, resistivity=0.02)
    b = np.array([0.02, 0.0, 0.0])[: scheme.fluid.dimensions]
    k = 0.1 * b
    rates = np.log(np.linalg.eigvals(LinearStep(scheme, 0 * b, b).matrices(k[None])[0]) + 1e-300)
    wave = rates[np.argmin(abs(rates - 1j * k @ b))]
    assert wave.imag == pytest.approx(k @ b, rel=1e-3)
    assert -wave.real == pytest.approx((0.01 + 0.02) * (k @ k) / 2, rel=5e-3)


@pytest.mark.parametrize("lag", [True, pytest.param(False, marks=pytest.mark.full)])
def test_eigenvalues_agree_with_stepping_a_disturbance(lag):
    scheme = Scheme(collision="blended", blend=0.99, lag=lag)
    u, b = np.array([0.0, 0.1]), np.array([0.1, 0.05])
    axis = 2 * np.pi * np.fft.fftfreq(8)
    k = np.array([(kx, ky) for kx in axis for ky in axis])
    expected = LinearStep(scheme, u, b).growth(k).max()
    assert expected > 0.01
    assert stepped_growth(scheme, u, b, 8, steps=2000) == pytest.approx(expected, rel=0.02)


def test_mrt_with_equal_rates_is_bgk():
    k = wave_vectors(3, 2)
    mrt = Scheme("d3q27+d3q7", "mrt", viscosity=0.1, rates=(1.25, 1.25, 1.25))
    bgk = Scheme("d3q27+d3q7", "bgk", viscosity=0.1)
    matrices = [LinearStep(scheme, ASKEW[::-1], ASKEW).matrices(k) for scheme in (mrt, bgk)]
    np.testing.assert_allclose(*matrices, atol=1e-12)


@pytest.mark.parametrize(("collision", "expected"), [("bgk", 0.056), ("regularized", 0.017)])
def test_fixed_rates_are_unstable(collision, expected):
    assert growth(collision=collision) == pytest.approx(expected, rel=0.05)


@pytest.mark.full
def test_entropic_grows_as_regularized_does():
    b = np.full(2, 0.05 / np.sqrt(2))
    assert stepped_growth(Scheme(collision="entropic"), 0 * b, b, 16) == pytest.approx(0.017, 0.2)


@pytest.mark.full
def test_the_search_finds_the_narrow_band_of_the_d2q9_field():
    b = np.full(2, 0.05 / np.sqrt(2))
    found = [
        fastest_mode(Scheme("d2q9+d2q9", "blended", blend=blend), 0 * b, b, 64)[0]
        for blend in (0.95, 0.9)
    ]
    assert found[0] > 0.01
    assert found[1] < 1e-4


@pytest.mark.parametrize(
    "lattices", ["d2q9+d2q5", pytest.param("d3q19+d3q7", marks=pytest.mark.full)]
)
@pytest.mark.parametrize("resistivity", [1e-6, 3])
def test_blended_hardly_grows(lattices, resistivity):
    points = 12 if lattices.startswith("d2") else 4
    assert growth(points, lattices=lattices, collision="blended", resistivity=resistivity) < 1e-4


def test_blended_without_the_lag():
    assert growth(collision="blended", lag=False, ghost_time=3e-6) == pytest.approx(5e-5, rel=0.5)


@pytest.mark.parametrize(
    "change",
    [{"blend": 0.98}, {"ghost_time": 0.5}, {"stress_trace": "blend"}, {"lambda_trace": "relax"}],
)
def test_each_part_of_blended_is_needed(change):
    assert growth(collision="blended", **change) > 5e-4
