"""Snapshots, fields.xdmf, probes and profiles hold the right values at the right positions."""

import csv
import importlib.util
import json
import os
import subprocess
import sys
import xml.etree.ElementTree as ET
from pathlib import Path

import h5py
import numpy as np
import pytest
from runs import GENTLE, NO_FIELD, SCHEMES, arrays, snapshots, summary, table, tiered

HERE = Path(__file__).resolve().parent
VTK_PYTHON = Path(os.environ.get("ALFVEN_VTK_PYTHON", HERE.parents[1] / ".venv-vtk/bin/python"))

# Valid both in a case and in Python. No two components, and no two axes, can be mistaken.
FIELDS = {
    "velocity": ["0.03*sin(y+1)+0.01*cos(z)", "0.02*sin(x+2)", "0.01*cos(x-y)"],
    "magnetic": ["0.01*cos(y)", "0.02*cos(2*x)+0.01*sin(z)", "0.03*sin(y)"],
}
GRIDS = {
    "2d": {},
    "double": SCHEMES["double"],
    "3d": SCHEMES["3d-walls"],
    "stretched": SCHEMES["stretched"],
    "hexagonal": SCHEMES["bidirectional"],
}
THIN_GRIDS = {
    "row": {"domain.grid": [20, 1]},
    "column": {"domain.size": [None, "2*pi"], "domain.grid": [1, 20]},
    "stretched-column": {**SCHEMES["stretched"], "domain.grid": [1, 20]},
    "3d-plane": {"domain.size": ["2*pi", None, None], "domain.grid": [20, 7, 1]},
    "3d-duct": {"domain.size": [None, "2*pi", None], "domain.grid": [1, 20, 7]},
}
DX = 2 * np.pi / 20


def expected(name, points):
    """The initial field at points[..., 3]."""
    names = dict(zip("xyz", np.moveaxis(points, -1, 0), strict=True), sin=np.sin, cos=np.cos)
    values = np.stack([eval(text, names) for text in FIELDS[name]], axis=-1)
    values[..., 2] *= points[..., 2].any()
    return values


def run_on(alfven, kind):
    count = 3 if kind.startswith("3d") else 2
    settings = {
        **(GRIDS | THIN_GRIDS)[kind],
        **{f"initial.{name}": texts[:count] for name, texts in FIELDS.items()},
        "initial.density": 1,
        "domain.origin": [-1, 0.5, 2][:count],
        "time.steps": None,
        "time.end": 2,
        "output.fields_every": 1,
        "output.probes": [[2, 1.4, 3][:count]] if kind in GRIDS else None,
        "output.profiles": ["y"],
    }
    return alfven.run(GENTLE, out=kind, set=settings)


@pytest.fixture(scope="module", params=tiered(GRIDS, "2d", "3d", "stretched", "hexagonal"))
def run(request, module_alfven):
    return request.param, run_on(module_alfven, request.param)


def positions(data):
    if "points" in data:
        return data["points"]
    z, y, x = np.meshgrid(data.get("z", [0]), data["y"], data["x"], indexing="ij")
    return np.stack([x, y, z], axis=-1).reshape(data["velocity"].shape)


def test_h5py_finds_the_initial_state(run):
    kind, folder = run
    data = arrays(snapshots(folder)[0])
    shape = (13, 7, 20) if kind == "3d" else (26, 20)
    assert data["density"].shape == shape
    assert data["current"].shape == data["vorticity"].shape == shape + (3,) * (kind == "3d")
    assert data["velocity"].dtype == (np.float64 if kind == "double" else np.float32)
    assert ("gamma" in data) == (kind in ("2d", "double", "stretched"))
    for name in FIELDS:
        np.testing.assert_allclose(data[name], expected(name, positions(data)), atol=2e-6)
    with h5py.File(snapshots(folder)[-1]) as file:
        assert file.attrs["format_version"] == 1
        assert file.attrs["step"] == summary(folder)["steps"]
        assert file.attrs["time"] == pytest.approx(2)


def test_positions_are_true(run):
    kind, folder = run
    data = arrays(snapshots(folder)[0])
    if kind == "stretched":
        # A node is at the centre of its cell, so mirroring each edge in it gives the next.
        edge = 0.5
        for y in data["y"]:
            edge = 2 * y - edge
        assert edge == pytest.approx(10.5)
        assert np.diff(data["y"]).max() > 1.15 * np.diff(data["y"]).min()
    elif kind == "hexagonal":
        corner = [[-1, 0.5, 0], [-1 + DX / 2, 0.5 + DX * np.sqrt(0.75), 0]]
        np.testing.assert_allclose(data["points"][:2, 0], corner)
    else:
        np.testing.assert_allclose(data["x"], -1 + DX * np.arange(20), atol=1e-12)
    if kind == "3d":
        np.testing.assert_allclose(data["z"], 2 + DX * (np.arange(13) + 0.5))


def assert_reader_agrees(folder, python, reader):
    command = [python, "-B", HERE / "xdmf_dump.py", folder / "fields.xdmf", reader]
    done = subprocess.run(command, capture_output=True, check=False, text=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, "")
    series = json.loads(done.stdout)
    assert [frame["time"] for frame in series] == pytest.approx([0, 1, 2], abs=0.025)
    for name in FIELDS:
        wanted = expected(name, np.array(series[0]["points"]))
        np.testing.assert_allclose(series[0]["arrays"][name], wanted, atol=2e-6)
    for frame, path in zip(series, snapshots(folder), strict=True):
        data = arrays(path)
        np.testing.assert_allclose(frame["points"], positions(data).reshape(-1, 3), atol=1e-6)
        counts = [len(data.get(axis, [0])) for axis in "xyz"]
        assert list(frame["extent"]) == [end for count in counts for end in (0, count - 1)]
        assert frame["arrays"].keys() == data.keys() - {"x", "y", "z", "points"}
        for name, values in frame["arrays"].items():
            np.testing.assert_array_equal(np.ravel(values), data[name].ravel())


def test_vtk_finds_the_same_values_at_the_same_points(run):
    if not VTK_PYTHON.exists() and "CI" not in os.environ:
        pytest.skip("tools/test installs VTK, or set ALFVEN_VTK_PYTHON")
    assert_reader_agrees(run[1], VTK_PYTHON, "vtk")


def test_bodies_are_numbered_in_snapshots_and_probes(alfven):
    solids = {"bar": {"inside": "abs(y-5.4) < 0.4"}, "ball": {"inside": "(x-3)^2 + (y-3)^2 < 1"}}
    probes = {"within": [3.03, 3.5], "on": [4, 3]}
    settings = {**NO_FIELD, "solids": solids, "time.steps": 5, "output.probes": probes}
    warnings = alfven("check", alfven.write_case(GENTLE), set=settings).stderr
    assert "probe within is inside solids.ball" in warnings
    assert "probe on" not in warnings
    folder = alfven.run(GENTLE, set={**settings, "output.interpolate": True})
    assert list(table(folder, "probes.csv")["solid"][-2:]) == [2, 0]
    if not VTK_PYTHON.exists() and "CI" not in os.environ:
        pytest.skip("tools/test installs VTK, or set ALFVEN_VTK_PYTHON")
    command = [VTK_PYTHON, "-B", HERE / "xdmf_dump.py", folder / "fields.xdmf", "vtk"]
    frame = json.loads(subprocess.check_output(command, timeout=120))[-1]
    x, y, _ = np.transpose(frame["points"])
    wanted = (abs(y - 5.4) < 0.4) + 2 * (np.hypot(x - 3, y - 3) < 1)
    np.testing.assert_array_equal(np.ravel(frame["arrays"]["solid"]), wanted)


def test_the_domain_is_the_only_child_of_the_root(run):
    """Or else ParaView's default reader aborts, which only the full tests would see."""
    assert [child.tag for child in ET.parse(run[1] / "fields.xdmf").getroot()] == ["Domain"]


def assert_paraview_agrees(folder):
    if not importlib.util.find_spec("paraview"):
        pytest.skip("tools/test --full installs ParaView")
    assert_reader_agrees(folder, sys.executable, "paraview")


@pytest.mark.full
def test_paraview_finds_the_same_values_at_the_same_points(run):
    assert_paraview_agrees(run[1])


@pytest.mark.full
@pytest.mark.parametrize("kind", THIN_GRIDS)
def test_paraview_opens_a_grid_that_is_one_node_thick(alfven, kind):
    assert_paraview_agrees(run_on(alfven, kind))


@pytest.mark.parametrize("name", ["probes.csv", "profiles.csv"])
def test_samples_match_the_snapshot(run, name):
    _, folder = run
    data = arrays(snapshots(folder)[-1])
    points = positions(data).reshape(-1, 3)
    with (folder / name).open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if float(row["time"]) > 1.99]
    assert len(rows) == (1 if name == "probes.csv" else len(data["y"]))
    for row in rows:
        (node,) = np.flatnonzero((points == [float(row[axis]) for axis in "xyz"]).all(axis=1))
        for field in FIELDS:
            found = [float(row[f"{field}_{axis}"]) for axis in "xyz"]
            np.testing.assert_allclose(found, data[field].reshape(-1, 3)[node], rtol=2e-7)
        current = data["current"].reshape(len(points), -1)[node, -1]
        assert float(row["current_z"]) == pytest.approx(current, rel=2e-7)


def test_a_compressed_snapshot_from_h5py_starts_a_run(alfven):
    velocity = 0.01 * np.random.default_rng(1).uniform(-1, 1, (26, 20, 2))
    with h5py.File(alfven.folder / "start.h5", "w") as file:
        file.attrs["format_version"] = 1
        file.create_dataset("velocity", data=velocity, chunks=(7, 3, 1), compression="gzip")
        file["density"] = np.ones((26, 20), dtype=np.uint8)
    data = arrays(snapshots(alfven.run({**GENTLE, "initial": {"file": "start.h5"}}))[0])
    np.testing.assert_allclose(data["velocity"][..., :2], velocity, atol=2e-6)
    assert not data["magnetic"].any()
