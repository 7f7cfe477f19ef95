"""Files of every released format must open for ever. Never write them again to make a test pass."""

import json
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from runs import arrays, snapshots, table, tiered

FIXTURES = Path(__file__).parents[1] / "fixtures"
RUNS = sorted(
    path.parent.relative_to(FIXTURES).as_posix() for path in FIXTURES.glob("*/*/checkpoint.h5")
)
# No other test compiles their kernels.
COSTLY = {"format-1/bidirectional", "format-1/blended", "format-1/hybrid"}


@pytest.fixture(params=tiered(RUNS, *set(RUNS) - COSTLY))
def old(request):
    return FIXTURES / request.param


def assert_same_fields(path, other):
    """To rounding, since another device wrote the fixtures."""
    found, expected = arrays(path), arrays(other)
    for name in {"density", "velocity", "magnetic", "temperature", "potential"} & expected.keys():
        error = np.abs(found[name] - expected[name]).max()
        assert error <= 1e-4 * np.abs(expected[name]).max(), name


@pytest.mark.parametrize("name", ["input.json", "case.json"])
def test_a_case_file_means_the_same(alfven, old, name):
    out = alfven.run(old / name)
    assert_same_fields(snapshots(out)[-1], old / "snapshot.h5")
    assert set(table(old).dtype.names) <= set(table(out).dtype.names)


def test_a_snapshot_starts_a_run(alfven, old):
    settings = {"initial": {"file": str(old / "snapshot.h5")}, "time.steps": 0, "time.adapt": None}
    out = alfven.run(old / "input.json", set=settings)
    assert_same_fields(snapshots(out)[0], old / "snapshot.h5")


def further(old, amount):
    """Settings that take a run beyond its end, by so many steps or units of time."""
    time = json.loads((old / "input.json").read_text(encoding="utf-8"))["time"]
    key = "steps" if "steps" in time else "end"
    return {f"time.{key}": time[key] + amount}


def test_a_checkpoint_resumes(alfven, old):
    """Twice, since the first resumption writes its state in the present format."""
    with h5py.File(old / "checkpoint.h5") as file:
        assert old.parent.name == f"format-{file.attrs['format_version']}"
        has_means = "means" in file
    out = shutil.copytree(old, alfven.folder / "resumed")
    for amount in 5, 15:
        alfven("resume", out, set=further(old, amount))
    whole = alfven.run(old / "input.json", set=further(old, 15))
    assert_same_fields(snapshots(out)[-1], snapshots(whole)[-1])
    if has_means:
        assert_same_fields(out / "mean.h5", whole / "mean.h5")
    assert (out / "diagnostics.csv").read_text().startswith((old / "diagnostics.csv").read_text())
    assert table(out)["step"][-1] == table(whole)["step"][-1] > table(old)["step"][-1]


def test_a_newer_study_is_left_alone(alfven):
    out = shutil.copytree(FIXTURES / "format-1/study", alfven.folder / "newer")
    record = out / "convergence.json"
    newer = json.dumps(json.loads(record.read_text(encoding="utf-8")) | {"format_version": 2})
    record.write_text(newer, encoding="utf-8")
    assert "Use a newer alfven" in alfven("resume", out, status=5).stderr
    assert record.read_text(encoding="utf-8") == newer


def test_a_study_is_concluded_from_its_runs(alfven):
    old = FIXTURES / "format-1/study"
    out = shutil.copytree(old, alfven.folder / "resumed")
    (out / "extrapolated.h5").unlink()
    alfven("resume", out)
    assert not list(out.glob("*/checkpoint.h5")), "a grid was run again"
    assert_same_fields(out / "extrapolated.h5", old / "extrapolated.h5")
    found, expected = (
        json.loads((folder / "convergence.json").read_text(encoding="utf-8"))["quantities"]
        for folder in (out, old)
    )
    for name, quantity in expected.items():
        assert found[name]["values"] == quantity["values"], name
