"""The file that `alfven bench --report` writes."""

import json
import re
import socket

import pytest

SMALL = ("--grid", 20, "--seconds", 0.01, "--dimensions", 2, "--collision", "entropic")
FLOW = (*SMALL, "--model", "flow", "--lattice", "d2q9")


def read_report(path):
    text = path.read_text(encoding="utf-8")
    assert not re.search(r"[\\/]\w+[\\/]|alice", text)
    assert not re.search(rf"\b{re.escape(socket.gethostname())}\b", text)
    return json.loads(text)["devices"]


@pytest.mark.full
def test_a_report_has_the_device_its_validation_and_its_speed(alfven):
    done = alfven("bench", "--report", *FLOW, env={"USER": "alice"})
    assert [path.name for path in alfven.folder.iterdir()] == ["alfven-report.json"]
    (device,) = read_report(alfven.folder / "alfven-report.json")
    assert f"{device['platform']}, driver {device['driver']}" in alfven("devices").stdout
    validation = device["validation"]
    figures = [figure for run in validation["runs"] for figure in run["figures"]]
    assert [figure["verdict"] for figure in figures] == ["ok"] * validation["passed"]
    assert f"\n{len(figures)} figures within tolerance, 0 missed" in done.stdout
    assert {run["check"] for run in validation["runs"]} >= {"decay", "poiseuille"}
    (row,) = device["results"]
    assert row["mlups"] > 0
    limit = device["bandwidth_gb_per_s"] * 1e3 / row["bytes_per_update"]
    assert row["bandwidth_share"] == pytest.approx(row["mlups"] / limit, rel=0.01, abs=1e-3)


def test_a_report_of_failures_leaves_out_the_compilers_paths(gpu):
    log = r"/home/alice/.cache/x.cl and C:\Users\alice\x.cl: error"
    old = {"platform": "Clover", "version": "1.1"}
    arguments = ("bench", "--report", "-o", "r.json", "--device", "all", *FLOW)
    done = gpu(*arguments, mock={"build_log": log}, mock2=old, status=3)
    assert log in done.stderr
    broken, unusable = read_report(gpu.folder / "r.json")
    assert broken["validation"]["passed"] == 0 < broken["validation"]["missed"]
    assert "compiler of Mock GPU failed" in broken["validation"]["runs"][0]["error"]
    assert "compiler of Mock GPU failed" in broken["failures"][0]["error"]
    assert "1.2 or later" in unusable["failures"][0]["error"]


@pytest.mark.full
def test_a_device_that_misses_is_still_timed(gpu):
    """Only the walls' kernel fails, which the benchmark's periodic box does not launch."""
    mock = {"hungry_kernel": "sum_faces", "memory": 64e6, "double": 0}
    done = gpu("bench", "--report", *FLOW, mock=mock, status=1)
    assert "validation failed in: poiseuille." in done.stderr
    (device,) = read_report(gpu.folder / "alfven-report.json")
    assert device["validation"]["missed"] > 0
    assert device["results"][0]["mlups"] > 0


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (("-o", "r.json"), 2, "Add --report"),
        (("--report", "--json"), 2, "Leave --json out"),
        (("--report", "-o", "."), 2, "is a folder"),
        (("--report", "-o", "missing/r.json"), 5, "missing/r.json"),
    ],
)
def test_a_report_that_cannot_be_written_is_refused_at_once(alfven, arguments, status, words):
    done = alfven("bench", *arguments, *FLOW, status=status)
    assert words in done.stderr
    assert not done.stdout
