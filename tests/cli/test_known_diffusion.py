"""Weak fields that only diffuse, in SI units."""

import known
import numpy as np
import pytest
from known import MU0, RESISTIVITY, TESLA
from runs import arrays, snapshots, table
from scipy import fftpack
from scipy.integrate import solve_ivp

AMPLITUDE = 0.01
BOX = {
    **known.SI,
    "domain": {"size": ["2*pi", "2*pi"], "grid": 64},
    "time": {"end": 1, "step": 0.004},
    "output": {"images_every": 0},
}


def test_both_measures_of_a_divergence(alfven):
    initial = {"magnetic": known.in_tesla([f"{AMPLITUDE}*sin(x)", 0])}
    row = table(alfven.run({**BOX, "initial": initial}))[-1]
    expected = AMPLITUDE * TESLA * np.exp(-RESISTIVITY)
    assert row["max_div_b"] == pytest.approx(expected, rel=0.005)
    assert row["max_trace_lambda"] == pytest.approx(expected, rel=0.005)


def test_a_conductivity_that_falls_with_the_current(alfven):
    """The flux function depends on x + y alone, and obeys ∂t ψ = η(j) j with j = 2 ψ''."""
    critical = 1.5 * AMPLITUDE
    law = f"1/(mu0*{RESISTIVITY}*(1 + (j/{critical * TESLA / MU0!r})^2))"
    case = {**BOX, "initial": {"flux_function": f"{AMPLITUDE * TESLA!r}*sin(x + y)"}}
    out = alfven.run(case, set={"fluid.conductivity": law})

    def electric(flux):
        current = 2 * fftpack.diff(flux, 2)
        return RESISTIVITY * (1 + (current / critical) ** 2) * current

    start = AMPLITUDE * np.sin(np.arange(64) * 2 * np.pi / 64)
    flux = solve_ivp(lambda _, flux: electric(flux), (0, 1), start, rtol=1e-7, atol=1e-10).y[:, -1]
    slope = fftpack.diff(flux)[np.add.outer(range(64), range(64)) % 64]
    field = arrays(snapshots(out)[-1])["magnetic"] / TESLA
    heating = np.mean(electric(flux) * 2 * fftpack.diff(flux, 2))
    found = {
        "magnetic": known.field_error(field, slope[..., None] * [-1, 1, 0]),
        "dissipation": abs(table(out)["dissipation"][-1] / heating - 1),
    }
    known.assert_within(found, 0.005)
