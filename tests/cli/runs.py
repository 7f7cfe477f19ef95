"""Small cases, and ways to look at their results. Grids share a width, so kernels are reused."""

import contextlib
import json
import time

import h5py
import numpy as np
import pytest

VORTEX = {
    "domain": {"size": ["2*pi", "2*pi"], "grid": 20},
    "fluid": {"viscosity": 0.15, "resistivity": 0.1},
    "initial": {"velocity": ["-sin(y)", "sin(x)"], "magnetic": ["-sin(y)", "sin(2*x)"]},
    "time": {"end": 1},
}

# The vortex, slow enough for every model, on a box whose rows no rank count divides evenly.
GENTLE = {
    "domain": {"size": ["2*pi", None], "grid": [20, 26]},
    "fluid": {"viscosity": 0.25, "resistivity": 0.125},
    "initial": {"velocity": ["-0.03*sin(y)", "0.03*sin(x)"], "magnetic": [0.02, "0.03*sin(2*x)"]},
    "time": {"steps": 40, "step": 0.05},
    "output": {
        "diagnostics_every": 0.5,
        "fields_every": 100,
        "images_every": 0,
        "spectra_every": 0,
    },
}

CHANNEL = {
    "domain": {"size": [None, 2], "origin": [0, -1], "grid": [20, 26]},
    "fluid": {"viscosity": 0.2, "resistivity": 0.2},
    "initial": {"magnetic": [0, 0.6]},
    "force": [0.3, 0],
    "boundaries": {"y": {"velocity": "no-slip", "magnetic": "fixed"}},
    "time": {"end": 100, "steady": 1e-4},
}

BOX = {"domain.size": ["2*pi", None, None], "domain.grid": [20, 7, 13]}
BOX["initial.velocity"] = ["0.03*sin(z)", "0.03*sin(x)", "0.02*cos(y)"]
BOX["initial.magnetic"] = ["0.02*cos(y)", "0.03*sin(z)", "0.03*sin(2*x)"]
WALL = {"velocity": "no-slip", "magnetic": "fixed"}
NO_FIELD = {"fluid.resistivity": None, "initial.magnetic": None}

# Overrides of GENTLE: every model, both streaming engines, and every kind of state.
SCHEMES = {
    "vector": {},
    "flow": NO_FIELD,
    "flow-walls": {**NO_FIELD, "boundaries.y": "no-slip", "force": ["0.01*cos(t)", 0]},
    "blended": {"model.collision": "blended"},
    "double": {"model.precision": "double"},
    "half": {"model.precision": "half"},
    "octagonal": {"model.lattice": "octagonal"},
    "hybrid": {"model.name": "hybrid"},
    "bidirectional": {"model.name": "bidirectional"},
    "walls": {"boundaries.y": WALL, "force": ["0.01*cos(t)", 0]},
    "stretched": {
        "boundaries.y": WALL,
        "domain.size": [None, 10],
        "domain.stretch.y": "1+s*(1-s)",
    },
    "late": {"initial.time": 2.5},
    "3d-walls": {**BOX, "model.collision": "bgk", "boundaries.z": WALL},
}

FOREVER = {"time.steps": 10**9}
NO_OUTPUT = {f"output.{kind}_every": 0 for kind in ("diagnostics", "fields", "images", "spectra")}


def tiered(names, *always):
    """Parameters of which all but `always` are left to the full tests."""
    return [pytest.param(name, marks=() if name in always else pytest.mark.full) for name in names]


def table(folder, name="diagnostics.csv"):
    return np.atleast_1d(np.genfromtxt(folder / name, delimiter=",", names=True))


def summary(folder):
    return json.loads((folder / "summary.json").read_text(encoding="utf-8"))


def snapshots(folder):
    return sorted((folder / "fields").glob("*.h5"))


def arrays(path):
    """Every dataset of an HDF5 file."""
    found = {}

    def keep(name, item):
        if isinstance(item, h5py.Dataset):
            found[name] = np.asarray(item[()])

    with h5py.File(path, "r") as file:
        file.visititems(keep)
    return found


def assert_same_bits(path, other):
    first, second = arrays(path), arrays(other)
    assert first.keys() == second.keys()
    for name, values in first.items():
        if values.dtype.kind == "f":
            assert values.tobytes() == second[name].tobytes(), f"{name} differs"


def assert_same_end(folder, other):
    assert_same_bits(snapshots(folder)[-1], snapshots(other)[-1])
    assert_same_bits(folder / "checkpoint.h5", other / "checkpoint.h5")


def contents(folder):
    """The bytes of every file, by relative path."""
    files = (path for path in folder.rglob("*") if path.is_file())
    return {str(path.relative_to(folder)): path.read_bytes() for path in files}


def wait_for(condition, process):
    deadline = time.monotonic() + 90
    while not condition():
        assert process.poll() is None, process.communicate()[1]
        assert time.monotonic() < deadline
        time.sleep(0.005)


@contextlib.contextmanager
def endless_run(alfven, settings=None, **options):
    """A run into `out` that has started stepping, and that does not outlive the block."""
    settings = {**FOREVER, "output.diagnostics_every": 100, **(settings or {})}
    settings.setdefault("output.fields_every", 1e9)
    process = alfven.start("run", alfven.write_case(GENTLE), "-o", "out", set=settings, **options)
    try:
        wait_for(lambda: snapshots(alfven.folder / "out"), process)
        yield process
    finally:
        process.terminate()
        process.wait(timeout=60)
