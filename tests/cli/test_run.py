"""`alfven run`: when output is written, what it holds, and how a run ends."""

import contextlib
import math
import os
import pty
import re

import numpy as np
import pytest
from runs import (
    CHANNEL,
    GENTLE,
    NO_OUTPUT,
    SCHEMES,
    VORTEX,
    arrays,
    assert_same_bits,
    assert_same_end,
    snapshots,
    summary,
    table,
)

COLUMNS = (
    "step,time,kinetic_energy,magnetic_energy,cross_helicity,mean_square_vorticity,"
    "mean_square_current,dissipation,max_vorticity,max_current,max_div_b,mean_density,max_mach,"
)
UNSTABLE = {"fluid.viscosity": 1e-6, "fluid.resistivity": 1e-6, "time.end": 200}


def test_default_output(alfven):
    result = alfven("run", alfven.write_case(VORTEX, "my vortex"), set={"time.mach": 0.0079})
    out = alfven.folder / "out" / "my vortex"
    assert (out / "diagnostics.csv").read_text().startswith(COLUMNS)
    rows = table(out)
    assert rows["time"].tolist() == [i / 100 for i in range(101)]
    assert rows["total_energy"][0] == pytest.approx(1, rel=1e-5)
    assert len(snapshots(out)) == 2
    assert set(table(out, "spectra.csv")["time"]) == {0, 1}
    report = summary(out)
    assert (report["status"], report["time"]) == ("finished", 1)
    assert report["steps"] == rows["step"][-1]
    assert report["mlups"] > report["overall_mlups"] > 0
    assert "Finished at t = 1," in result.stderr
    assert "\r" not in result.stderr


def test_output_intervals_do_not_change_the_result(alfven):
    cleaning = {"clean_divergence_every": 0.3}
    sparse = alfven.run(VORTEX, set={**cleaning, **NO_OUTPUT, "output.fields_every": 5}, out="a")
    every = {"diagnostics": 1e-9, "fields": 0.37, "images": 0.41, "spectra": 0.13}
    dense = alfven.run(
        VORTEX, set={**cleaning, **{f"output.{k}_every": v for k, v in every.items()}}
    )
    assert_same_end(sparse, dense)
    assert table(dense)["step"].tolist() == list(range(summary(dense)["steps"] + 1))
    assert len(snapshots(dense)) == 4
    assert not (sparse / "diagnostics.csv").exists() or table(sparse).size == 0


def test_the_recorded_case_gives_the_same_result(alfven):
    first = alfven.run(VORTEX, set={"fluid.viscosity": 0.3, "time.end": "1/3"}, out="first")
    second = alfven.run(first / "case.json")
    assert_same_end(first, second)
    assert (first / "diagnostics.csv").read_bytes() == (second / "diagnostics.csv").read_bytes()


def test_no_steps(alfven):
    out = alfven.run(VORTEX, set={"time.steps": 0})
    assert table(out)["step"].tolist() == [0]
    assert (len(snapshots(out)), summary(out)["status"]) == (1, "finished")


def test_quiet_prints_nothing(alfven):
    result = alfven("run", alfven.write_case(GENTLE), "--quiet", set={"initial": {}})
    assert (result.stdout, result.stderr) == ("", "")


@pytest.mark.parametrize("steady", [None, 1e-3])
def test_a_terminal_gets_a_bar(alfven, steady):
    reader, writer = pty.openpty()
    path = alfven.write_case({**VORTEX, "time": {"end": 1, "steady": steady}})
    process = alfven.start("run", path, stderr=writer, env={"TERM": "xterm"})
    os.close(writer)
    shown = b""
    with contextlib.suppress(OSError):
        while piece := os.read(reader, 4096):
            shown += piece
    os.close(reader)
    alfven.finish(process)
    assert re.search(rb"\r\[[#.]+\] +\d+ % .* MLUPS .* left", shown)
    assert (b"at most" in shown) == bool(steady)


def test_a_closed_pipe_does_not_stop_a_run(alfven):
    reader, writer = os.pipe()
    os.close(reader)
    out = alfven.run(GENTLE, stderr=writer)
    os.close(writer)
    assert summary(out)["status"] == "finished"


@pytest.mark.parametrize("settings", [{}, NO_OUTPUT])
def test_divergence(alfven, settings):
    case = alfven.write_case(VORTEX)
    message = alfven("run", case, "-o", "out", set={**UNSTABLE, **settings}, status=4).stderr
    assert re.search(r"diverged by t = \S+ \(step \d+\), near x = \S+ y = .*blended", message)
    out = alfven.folder / "out"
    assert summary(out)["status"] == "diverged"
    assert summary(out)["time"] < 200
    assert not (out / "checkpoint.h5").exists()
    if not settings:
        assert np.isfinite(table(out)["total_energy"]).all()
        assert all(np.isfinite(arrays(path)["velocity"]).all() for path in snapshots(out))


def test_a_steady_channel(alfven):
    out = alfven.run(CHANNEL)
    last, hartmann = table(out)[-1], 3
    assert last["time"] == summary(out)["time"] < 50
    # Hartmann's solution, and the balance of the force with the friction on two walls.
    flow_rate = 2 * 0.3 / 0.6 * (1 / math.tanh(hartmann) - 1 / hartmann)
    assert last["flow_rate_x"] == pytest.approx(flow_rate, rel=0.01)
    assert last["wall_shear_ymin_x"] == pytest.approx(0.3, rel=0.02)
    assert last["wall_shear_ymax_x"] == pytest.approx(0.3, rel=0.02)
    assert last["power"] == pytest.approx(last["dissipation"], rel=0.02)

    other = alfven.run(CHANNEL, set={"output.diagnostics_every": 0.037}, out="other")
    assert_same_bits(snapshots(out)[-1], snapshots(other)[-1])
    assert "already finished" in alfven("resume", out).stderr


def test_a_run_that_never_settles_says_so(alfven):
    result = alfven("run", alfven.write_case(CHANNEL), set={"time.end": 3})
    assert "before the flow became steady" in result.stderr


def test_mass_drift_is_reported_on_a_stretched_grid(alfven):
    rows = table(alfven.run(GENTLE, set=SCHEMES["stretched"]))
    expected = rows["mean_density"] / rows["mean_density"][0] - 1
    assert rows["mass_drift"] == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("case", [VORTEX, CHANNEL], ids=["periodic", "channel"])
def test_si_output_is_the_same_run_in_other_units(alfven, case):
    density, mu0 = 6000, 4e-7 * math.pi
    tesla = math.sqrt(mu0 * density)
    short = {"time.step": 0.002, "time.steps": 200}
    plain = alfven.run(case, set=short, out="plain")
    si = {
        "units": "si",
        "fluid.density": density,
        "fluid.resistivity": None,
        "fluid.conductivity": 1 / (mu0 * case["fluid"]["resistivity"]),
        "initial.magnetic": [f"{tesla!r}*({b})" for b in case["initial"]["magnetic"]],
    }
    scaled = alfven.run(case, set={**short, **si})
    units = {
        "kinetic_energy": 1,
        "total_energy": 1,
        "magnetic_energy": tesla**2,
        "max_current": tesla / mu0,
        "mean_square_current": (tesla / mu0) ** 2,
        "mean_density": density,
        **({"wall_shear_ymin_x": density} if case is CHANNEL else {"cross_helicity": tesla}),
    }
    for name, unit in units.items():
        assert table(scaled)[name][-1] == pytest.approx(table(plain)[name][-1] * unit, rel=1e-4)
    fields = {"density": density, "magnetic": tesla, "current": tesla / mu0, "flux": tesla}
    fields["pressure"] = density
    converted = arrays(snapshots(scaled)[-1])
    for name, values in arrays(snapshots(plain)[-1]).items():
        if name != "gamma":
            error = np.abs(converted[name] / fields.get(name, 1) - values).max()
            assert error <= 1e-4 * np.abs(values).max(), name
    if case is VORTEX:
        spectra = table(scaled, "spectra.csv")
        first = spectra["magnetic"][spectra["time"] == 0].sum()
        assert first == pytest.approx(table(scaled)["magnetic_energy"][0], rel=1e-5)
