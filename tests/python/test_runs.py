"""Whole runs from Python, and their results."""

import json
import os
import subprocess
from pathlib import Path

import alfven
import h5py
import numpy as np
import pytest

PROGRAM = str(Path(os.environ["ALFVEN"]).resolve())
SMALL = {"domain.grid": 64, "time.end": 0.1, "output.probes": [[1, 2]], "title": "<b>&"}


def program(*arguments, changes):
    settings = [f"--set={key}={json.dumps(value)}" for key, value in changes.items()]
    command = [PROGRAM, *arguments, *settings]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False)


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    return alfven.run("orszag-tang", set=SMALL, out=tmp_path_factory.mktemp("python") / "é")


def test_a_study_of_format_1_loads():
    study = alfven.load(Path(__file__).parents[1] / "fixtures/format-1/study")
    assert (study.grids, study.time) == ([16, 24, 32], 0.5)
    energies = [run.diagnostics["kinetic_energy"][-1] for run in study.runs]
    assert study["kinetic_energy"].values == energies
    assert study.extrapolated["velocity"].shape == study.runs[-1].snapshots[-1]["velocity"].shape


@pytest.mark.filterwarnings("ignore::alfven.CaseWarning")
def test_converge_gives_estimates_and_fields(tmp_path):
    settings = {"time.end": 0.5, "fluid": {"viscosity": 0.3, "resistivity": 0.3}}
    study = alfven.converge("orszag-tang", settings, tmp_path, grids=np.array([32, 16, 24]))
    energy = study["kinetic_energy"]
    assert (study.grids, study.time, energy.verdict) == ([16, 24, 32], 0.5, "converges")
    assert energy.values == [run.diagnostics["kinetic_energy"][-1] for run in study.runs]
    assert "kinetic_energy" in str(study) and "mean_momentum_x" not in str(study)
    assert 0 < energy.error < abs(energy.extrapolated - energy.values[0])
    assert study.extrapolated["magnetic"].shape == (32, 32, 3)
    assert dict(alfven.resume(tmp_path)) == dict(alfven.load(tmp_path)) == dict(study)
    with pytest.raises(alfven.CaseError, match="three counts"):
        alfven.converge("orszag-tang", grids=[16, 32])


def test_a_run_has_the_bits_of_the_command(result, tmp_path):
    assert program("run", "orszag-tang", "-o", tmp_path, changes=SMALL).returncode == 0
    for name in ("diagnostics.csv", "probes.csv", "fields/000001.h5", "images/current_000010.png"):
        assert (result.folder / name).read_bytes() == (tmp_path / name).read_bytes(), name


def test_a_result_holds_what_the_files_do(result):
    rows = np.genfromtxt(result.folder / "diagnostics.csv", delimiter=",", names=True)
    assert list(result.diagnostics) == list(rows.dtype.names)
    assert all(np.array_equal(result.diagnostics[name], rows[name]) for name in rows.dtype.names)
    assert set(result.probes["probe"]) == {"probe1"} and result.profiles == {}
    last = alfven.load(result.folder).snapshots[-1]
    assert [s.time for s in result.snapshots] == [0, 0.1] and last.step == rows["step"][-1]
    with h5py.File(result.folder / "fields/000001.h5") as file:
        assert set(last) == set(file) and np.array_equal(last.x, file["x"])
        assert np.array_equal(last["current"], file["current"])
    with pytest.raises(KeyError, match="vorticity"):
        last["curl"]


def test_a_simulation_has_the_bits_of_a_run(result):
    with alfven.Simulation("orszag-tang", SMALL) as sim:
        sim.advance(steps=7)
        sim.advance()
        last = result.snapshots[-1]
        assert set(sim) == set(last) and (sim.time, sim.step) == (last.time, last.step)
        for name in last:
            assert sim[name].dtype == last[name].dtype, name
            assert np.array_equal(sim[name], last[name]), name
        row = {name: column[-1] for name, column in result.diagnostics.items()}
        assert sim.diagnostics() == pytest.approx(row, rel=1e-9, abs=1e-300)


def test_a_result_shows_itself(result):
    shown = result._repr_html_()
    assert "&lt;b&gt;&amp;: finished at t = 0.1" in shown and shown.count("<img") == 3


def test_a_result_converts_to_xarray(result):
    pytest.importorskip("xarray")
    data = result.to_xarray()
    assert data["velocity"].dims == ("time", "y", "x", "component")
    start = data["velocity"].sel(time=0, component="y")
    assert abs(start - 2 * np.sin(data["x"])).max() < 1e-5
    assert np.array_equal(data["kinetic_energy"], result.diagnostics["kinetic_energy"])


def test_a_case_may_hold_the_values_of_numpy_and_pathlib(result):
    case = {
        "domain": {"size": np.full(2, 2 * np.pi), "grid": (np.int32(64), np.array(64))},
        "fluid": {"viscosity": np.float32(0.03125), "resistivity": np.longdouble(0.03125)},
        "initial": {"file": result.snapshots[-1].path},
        "time": {"steps": np.uint8(0)},
    }
    with h5py.File(case["initial"]["file"]):
        alfven.check(case)
    with alfven.Simulation(case, {"output.interpolate": np.True_}) as sim:
        assert sim["velocity"] == pytest.approx(result.snapshots[-1]["velocity"], abs=1e-5)
    with pytest.raises(alfven.CaseError, match="complex"):
        alfven.check(case, {"fluid.viscosity": 1j})


def test_a_bad_case_gives_the_message_of_the_program():
    changes = {"fluid.viscosty": 1}
    with pytest.raises(alfven.CaseError) as raised:
        alfven.run("orszag-tang", changes)
    said = program("check", "orszag-tang", changes=changes).stderr
    assert isinstance(raised.value, ValueError)
    assert str(raised.value).startswith(said.removeprefix("alfven: ").strip())
    assert alfven.check("hartmann") + "\n" == program("check", "hartmann", changes={}).stdout


def test_results_are_replaced_only_on_request(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    first = alfven.run("orszag-tang", SMALL)
    assert first.folder == tmp_path / "out/orszag-tang"
    with pytest.raises(alfven.CaseError, match="force=True"):
        alfven.run("orszag-tang", SMALL)
    assert alfven.resume(first.folder, {"time.end": 0.2}).summary["time"] == pytest.approx(0.2)
    alfven.run("orszag-tang", SMALL | {"parameters.u0": 1}, force=True)
    with pytest.raises(OSError, match="changed"):
        first.snapshots[0]["velocity"]
    with pytest.raises(FileNotFoundError):
        alfven.load(tmp_path)


@pytest.mark.filterwarnings("ignore::alfven.CaseWarning")
def test_divergence_raises(tmp_path):
    wild = SMALL | {"time.end": 50, "force": ["1e4*sin(y)", 0]}
    with pytest.raises(alfven.Diverged, match="diverged by t"):
        alfven.run("orszag-tang", wild, tmp_path)
    assert alfven.load(tmp_path).summary["status"] == "diverged"
    with alfven.Simulation("orszag-tang", wild) as sim:
        for call in (sim.advance, lambda: sim.advance(steps=1), lambda: sim["velocity"]):
            with pytest.raises(alfven.Diverged):
                call()
