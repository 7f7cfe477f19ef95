"""Spectra, the flux function and divergence cleaning in whole runs."""

import numpy as np
import pytest
from runs import arrays, snapshots, table

STIRRED = {
    "domain": {"size": ["2*pi", None], "grid": [96, 60]},
    "fluid": {"viscosity": 0.05, "resistivity": 0.05},
    "initial": {
        "velocity": [0.2, 0],
        "magnetic": [0.3, -0.1],
        "random": {"seed": 1, "band": [1, 6], "kinetic_energy": 0.1, "magnetic_energy": 0.2},
    },
    "time": {"steps": 20},
    "output": {"images_every": 0, "checkpoint_every": 0},
}


def last(folder, name):
    return arrays(snapshots(folder)[-1])[name].astype(float)


def wavenumbers(shape, dx):
    return np.meshgrid(*(2 * np.pi * np.fft.fftfreq(n, dx) for n in reversed(shape)))


def assert_shells_sum_to_the_energies(folder):
    spectra, diagnostics = table(folder, "spectra.csv"), table(folder, "diagnostics.csv")
    for row in diagnostics[[0, -1]]:
        shells = spectra[spectra["time"] == row["time"]]
        assert shells["kinetic"].sum() == pytest.approx(row["kinetic_energy"], rel=1e-5)
        assert shells["magnetic"].sum() == pytest.approx(row["magnetic_energy"], rel=1e-5)


@pytest.fixture(scope="module")
def stirred(module_alfven):
    return module_alfven.run(STIRRED)


def test_shells_match_numpy_s(stirred):
    assert_shells_sum_to_the_energies(stirred)
    b, spectra = last(stirred, "magnetic"), table(stirred, "spectra.csv")
    power = (np.abs(np.fft.fft2(b, axes=(0, 1), norm="forward")) ** 2).sum(-1) / 2
    shell = np.floor(np.hypot(*wavenumbers((60, 96), 2 * np.pi / 96)) + 0.500001).astype(int)
    final = spectra[spectra["time"] > 0]
    np.testing.assert_allclose(final["k"], np.arange(shell.max() + 1), atol=1e-9)
    expected = np.bincount(shell.ravel(), power.ravel())
    np.testing.assert_allclose(final["magnetic"], expected, rtol=1e-3, atol=1e-12)


@pytest.mark.parametrize(
    "settings",
    [
        {"domain.grid": [37, 53]},
        {
            "domain.grid": [20, 18],
            "model.name": "bidirectional",
            "fluid": {"viscosity": 1, "resistivity": 1},
        },
        {
            "domain": {"size": ["2*pi", None, None], "grid": [16, 12, 19]},
            "initial.velocity": [0, 0, 0.2],
            "initial.magnetic": [0.1, 0, 0.3],
        },
    ],
    ids=["prime", "hexagonal", "3d"],
)
def test_shells_sum_to_the_energies(alfven, settings):
    assert_shells_sum_to_the_energies(alfven.run(STIRRED, set=settings))


def test_the_flux_gives_back_the_field(stirred):
    flux, b = last(stirred, "flux"), last(stirred, "magnetic")
    x, y = np.meshgrid(last(stirred, "x"), last(stirred, "y"))
    periodic = flux + 0.1 * x + 0.3 * y
    kx, ky = wavenumbers(flux.shape, 2 * np.pi / 96)
    modes = np.fft.fft2(periodic)
    np.testing.assert_allclose(np.fft.ifft2(-1j * ky * modes).real + 0.3, b[..., 0], atol=2e-3)
    np.testing.assert_allclose(np.fft.ifft2(1j * kx * modes).real - 0.1, b[..., 1], atol=2e-3)
    means = table(stirred, "fourier.csv")
    assert means["mean_square_flux"][-1] == pytest.approx(periodic.var(), rel=1e-4)
    assert means["longitudinal_ratio"][0] < 1e-6


@pytest.mark.full
def test_both_back_ends_agree(alfven, stirred):
    process = alfven("run", alfven.write_case(STIRRED), "-o", "out", env={"ALFVEN_FFT": "device"})
    assert "Fourier transforms for the device" in process.stderr
    assert "run on the host" not in process.stderr
    folder = alfven.folder / "out"
    for name in "flux", "density":
        np.testing.assert_allclose(last(folder, name), last(stirred, name), atol=5e-6)
    ours, theirs = table(folder, "spectra.csv"), table(stirred, "spectra.csv")
    np.testing.assert_allclose(ours["kinetic"], theirs["kinetic"], rtol=1e-4, atol=1e-10)


def test_an_unknown_back_end_is_refused(alfven):
    process = alfven("run", alfven.write_case(STIRRED), env={"ALFVEN_FFT": "fftw"}, status=2)
    assert "ALFVEN_FFT" in process.stderr


def test_cleaning_removes_the_gradient_and_nothing_else(alfven):
    settings = {"initial.magnetic": ["0.3 + 0.2*sin(2*x)", 0], "time": {"steps": 4, "step": 0.001}}
    plain = alfven.run(STIRRED, set=settings, out="plain")
    cleaned = alfven.run(STIRRED, set={**settings, "clean_divergence_every": 0.004})
    modes = np.fft.fft2(last(plain, "magnetic")[..., :2], axes=(0, 1))
    k = np.stack(wavenumbers((60, 96), 2 * np.pi / 96), -1)
    along = (k * modes).sum(-1) / np.maximum((k**2).sum(-1), 1e-30)
    projected = np.fft.ifft2(modes - k * along[..., None], axes=(0, 1)).real
    np.testing.assert_allclose(last(cleaned, "magnetic")[..., :2], projected, atol=5e-6)
    np.testing.assert_allclose(last(cleaned, "velocity"), last(plain, "velocity"), atol=5e-6)
    assert table(plain, "fourier.csv")["longitudinal_ratio"][-1] > 0.1
    assert table(cleaned, "fourier.csv")["longitudinal_ratio"][-1] < 1e-6


def test_a_cleaned_field_stays_clean(alfven):
    """It would come back if the populations still held it."""
    settings = {"initial.magnetic": ["0.2*sin(2*x)", 0], "time": {"steps": 7, "step": 0.001}}
    folder = alfven.run(STIRRED, set={**settings, "clean_divergence_every": 0.004})
    assert table(folder, "fourier.csv")["longitudinal_ratio"][-1] < 2e-3


def test_cleaning_between_walls_is_refused_with_the_reason(alfven):
    process = alfven("check", "hartmann", set={"clean_divergence_every": 0.1}, status=2)
    assert "periodic" in process.stderr
