"""`alfven converge`. The quick tests share three row lengths, and so three kernels."""

import csv
import json
import re
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from known import DENSITY, MU0, TESLA, in_tesla
from runs import NO_OUTPUT, arrays, assert_same_bits, snapshots, summary, table, wait_for
from test_output_report import visit

GRIDS = (16, 24, 32)
NU, END = 0.1, 0.7
FLOW = ["-sin(y)", "sin(2*x)"]
# With u = B and ν = η, the nonlinear terms cancel, and each mode diffuses.
ALIGNED = {
    "title": "</script> & ±",
    "units": "si",
    "domain": {"size": ["2*pi", "2*pi"], "origin": [1, -2], "grid": 32},
    "fluid": {"viscosity": NU, "density": DENSITY, "conductivity": 1 / (MU0 * NU)},
    "initial": {"velocity": FLOW, "magnetic": in_tesla(FLOW)},
    "time": {"end": END},
    "output": {"images_every": 0},
}
SLOW, QUICK = np.exp(-NU * END), np.exp(-4 * NU * END)

VISITOR = """<script>
const all = (query) => [...document.querySelectorAll(query)];
const seen = {
  title: all("h1")[0].textContent,
  rows: all("#results tr").map((row) => [...row.children].map((cell) => cell.textContent)),
  plots: all("#plots section").map((card) => [
    card.firstChild.textContent,
    [...card.querySelectorAll("circle")].map((m) => [m.cx.baseVal.value, m.cy.baseVal.value]),
  ]),
};
document.documentElement.innerHTML = "<pre></pre>";
all("pre")[0].textContent = JSON.stringify(seen);
</script>"""


def converge(alfven, case, *arguments, out="study", **options):
    source = alfven.write_case(case) if isinstance(case, dict) else case
    return alfven("converge", source, "-o", out, *arguments, **options)


def rows(folder):
    with (folder / "convergence.csv").open(encoding="utf-8") as file:
        return {row["quantity"]: row for row in csv.DictReader(file)}


def record(folder):
    return json.loads((folder / "convergence.json").read_text(encoding="utf-8"))


def assert_holds(row, truth, within):
    assert abs(float(row["extrapolated"]) - truth) <= float(row["error"]) <= within


def assert_one_scaling(folder):
    """The runs end together, with the same τ, and the Mach number in proportion to the cell."""
    runs = [run["summary"] for run in record(folder)["runs"]]
    assert len({run["time"] for run in runs}) == 1
    steps = [run["lattice"]["dt"] / run["lattice"]["dx"] ** 2 for run in runs]
    assert steps == pytest.approx([steps[0]] * 3, rel=0.015)
    return runs


@pytest.fixture(scope="module")
def study(module_alfven):
    return module_alfven.folder / "study", converge(module_alfven, ALIGNED)


def test_the_bars_hold_the_exact_answers(study):
    folder, done = study
    found, finest = rows(folder), table(folder / "grid-32")
    assert list(found) == list(finest.dtype.names[2:])
    assert list(found["power"]) == ["quantity", "finest", "extrapolated", "error", "order"]
    assert all(float(row["finest"]) == finest[name][-1] for name, row in found.items())
    energy, curl = (SLOW**2 + QUICK**2) / 4, (SLOW**2 + 4 * QUICK**2) / 2
    exact = {"kinetic_energy": energy, "magnetic_energy": energy * TESLA**2}
    for name, truth in (exact | {"dissipation": 2 * NU * curl}).items():
        assert_holds(found[name], truth, within=abs(float(found[name]["finest"]) - truth))
        assert float(found[name]["order"]) == pytest.approx(2, abs=0.3)
    assert_holds(found["mean_momentum_x"], 0, within=1e-5 * DENSITY)
    assert record(folder)["quantities"]["mean_momentum_x"]["verdict"] == "round-off"
    assert record(folder)["quantities"]["kinetic_energy"]["text"] in done.stdout
    assert re.search(r"^Zero to round-off: .*mean_momentum_x", done.stdout, re.MULTILINE)
    assert "  mean_momentum_x" not in done.stdout
    assert "max_mach" not in done.stdout
    runs = assert_one_scaling(folder)
    assert [run["grid"] for run in runs] == [[n, n] for n in GRIDS]
    assert (runs[0]["time"], runs[2]["lattice"]["mach"]) == (END, pytest.approx(0.05, rel=0.05))


def test_the_extrapolated_fields_are_nearer_and_start_a_run(study, alfven):
    folder, _ = study
    better, finest = arrays(folder / "extrapolated.h5"), arrays(snapshots(folder / "grid-32")[-1])
    assert {k: v.shape for k, v in better.items()} == {k: v.shape for k, v in finest.items()}
    x, y = np.meshgrid(better["x"], better["y"])
    u = np.stack([-SLOW * np.sin(y), QUICK * np.sin(2 * x), 0 * x], axis=-1)
    exact = {"velocity": u, "magnetic": TESLA * u}
    exact["flux"] = -TESLA * (SLOW * np.cos(y) + QUICK * np.cos(2 * x) / 2)
    for name, truth in exact.items():
        assert 3 * np.linalg.norm(better[name] - truth) < np.linalg.norm(finest[name] - truth), name
    settings = {"initial.file": str(folder / "extrapolated.h5"), "time.steps": 0}
    started = alfven("run", alfven.write_case(ALIGNED), "-o", "out", set=settings)
    assert "warning" not in started.stderr
    first = arrays(snapshots(alfven.folder / "out")[0])
    np.testing.assert_allclose(first["velocity"], better["velocity"], atol=1e-6)


def test_the_report_draws_error_against_cell_size(study, alfven):
    seen = visit(study[0] / "report.html", alfven.folder, VISITOR)
    assert seen["title"].startswith(ALIGNED["title"])
    printed = re.findall(r"^  (\w+)", study[1].stdout, re.MULTILINE)
    assert [row[0] for row in seen["rows"][1:]] == printed[1:]
    for title in "Error of the field magnetic", "Error of kinetic_energy":
        across, down = np.transpose(dict(seen["plots"])[title])
        assert (np.diff(across) < 0).all()
        slopes = np.diff(down) / np.diff(across)
        assert slopes[0] == pytest.approx(slopes[1], rel=0.2)
        assert slopes[0] < 0


def test_a_stopped_study_continues_to_the_same_bits(alfven):
    settings = {"time.end": 20, "time.mach": 0.02, "output.fields_every": 10}
    converge(alfven, ALIGNED, out="whole", set=settings)
    folder = alfven.folder / "study"
    process = alfven.start("converge", "case.json", "-o", folder, set=settings)
    wait_for(lambda: snapshots(folder / "grid-32"), process)
    process.send_signal(signal.SIGINT)
    assert "alfven resume" in alfven.finish(process, status=130).stderr
    assert summary(folder / "grid-32")["status"] == "interrupted"
    assert "another time.end" in converge(alfven, ALIGNED, status=2).stderr
    continued = converge(alfven, ALIGNED, set=settings)
    assert (continued.stderr.count("Resuming"), continued.stderr.count("Finished")) == (1, 1)
    assert alfven("resume", folder).stdout == continued.stdout
    assert rows(folder) == rows(alfven.folder / "whole")
    assert_same_bits(folder / "extrapolated.h5", alfven.folder / "whole/extrapolated.h5")


@pytest.mark.full
def test_two_ranks_agree_with_one(study, alfven):
    converge(alfven, ALIGNED, ranks=2)
    alfven("resume", "study", ranks=2)
    alone = arrays(study[0] / "extrapolated.h5")
    for name, values in arrays(alfven.folder / "study/extrapolated.h5").items():
        np.testing.assert_allclose(values, alone[name], atol=1e-6 * abs(values).max())


def test_a_run_that_diverges_names_finer_grids(alfven):
    settings = {"fluid": {"viscosity": 1e-3, "resistivity": 1e-3}, "time.end": 9, "domain.grid": 32}
    assert "--grids 32,48,64" in converge(alfven, "orszag-tang", set=settings, status=4).stderr


def test_runs_that_part_ways_get_no_bars(alfven):
    settings = {"initial.velocity": ["sin(4*y) + cos(3*y)", "sin(5*x)"], "time.end": 3, **NO_OUTPUT}
    settings["initial.magnetic"] = ["0.1*sin(3*y)", "0.1*sin(2*x)"]
    done = converge(alfven, "orszag-tang", set={**settings, "domain.grid": 32})
    folder = alfven.folder / "study"
    assert "chaotic" in done.stdout
    assert {name for name, row in rows(folder).items() if row["error"]} <= {
        *("mean_density", "power", "mean_momentum_x", "mean_momentum_y"),
        *("mean_magnetic_x", "mean_magnetic_y", "max_trace_lambda"),
    }
    finest = arrays(snapshots(folder / "grid-32")[-1])["magnetic"]
    np.testing.assert_array_equal(arrays(folder / "extrapolated.h5")["magnetic"], finest)


def test_force_replaces_a_study_and_nothing_else(alfven):
    folder = alfven.folder / "study"
    (folder / "grid-24").mkdir(parents=True)
    (folder / "grid-24/notes.txt").write_text("mine")
    (folder / "convergence.csv").write_text("mine")
    assert "did not write" in converge(alfven, ALIGNED, "--force", status=2).stderr
    (folder / "convergence.csv").unlink()
    converge(alfven, ALIGNED, set={"time": {"steps": 30}})
    assert_one_scaling(folder)
    again = {"initial.file": str(folder / "extrapolated.h5")}
    assert "would remove" in converge(alfven, ALIGNED, "--force", set=again, status=2).stderr
    converge(alfven, ALIGNED, "--force", "--grids=16,20,32", set={"time.end": 0.1})
    assert [path.name for path in (folder / "grid-24").iterdir()] == ["notes.txt"]
    assert (record(folder)["grids"], record(folder)["time"]) == ([16, 20, 32], 0.1)


@pytest.mark.parametrize(
    ("case", "option", "message"),
    [
        ("orszag-tang", "--grids=16,32", "three counts"),
        ("orszag-tang", "--grids=16,32,x", "three counts"),
        ("orszag-tang", "--grids=32,64,65", "too alike"),
        ("orszag-tang", "--set=domain.grid=8", "coarsest grid would have 4"),
        ("cylinder", "--grids=220,330,440", "multiples of 220"),
        ("cavity", '--set=domain={"size": [1, null], "grid": [31, 20]}', "--grids 31,62,93"),
    ],
)
def test_grids_that_cannot_serve_are_refused(alfven, case, option, message):
    assert message in converge(alfven, case, option, status=2).stderr
    assert not (alfven.folder / "study").exists()


@pytest.mark.full
def test_a_bound_on_the_step_shortens_all_three(alfven):
    """The force may turn by 0.05 in a step, on any grid."""
    converge(alfven, "womersley", set={"parameters.alpha": 12, "time.end": 0.1})
    assert assert_one_scaling(alfven.folder / "study")[0]["lattice"]["dt"] * 12**2 <= 0.0515


@pytest.mark.full
def test_a_steady_study_counts_what_is_still_to_come(alfven):
    """The force on the wall is of one cell's length of pipe, which the finest grid sets."""
    settings = {"fluid.resistivity": None, "applied_field": None, "time.end": 50}
    converge(alfven, "pipe", "--grids=32,48,64", set={**settings, "time.steady": 0.1})
    folder = alfven.folder / "study"
    assert assert_one_scaling(folder)[0]["time"] < 3
    assert_holds(rows(folder)["flow_rate_x"], np.pi / 8, within=0.01)
    assert_holds(rows(folder)["force_wall_x"], np.pi * 2.125 / 64, within=0.02)


@pytest.mark.full
def test_the_flux_function_keeps_the_slope_of_a_mean_field(alfven):
    converge(alfven, "alfven-wave", set={"time.end": 3})
    found = arrays(alfven.folder / "study/extrapolated.h5")
    x, y = np.meshgrid(found["x"], found["y"])
    wave = 0.01 * np.exp(-0.02 * 3) * np.cos(x - 3)
    np.testing.assert_allclose(found["flux"], wave - (y - y.mean()), atol=1e-6)


@pytest.mark.full
def test_an_electrode_keeps_its_current_density_as_a_thin_axis_shrinks(alfven):
    """The force is then uniform, and the flow Poiseuille's."""
    settings = {"boundaries.y-.electric": {"current": "0.01*2/32"}, "time.end": 150}
    converge(alfven, "mhd-pump", set=settings)
    folder = alfven.folder / "study"
    assert len({run["potential"]["steps_per_solve"] for run in assert_one_scaling(folder)}) == 1
    assert_holds(rows(folder)["flow_rate_x"], 2 / 3 * 0.01 * 5 / 0.05, within=0.005)
    assert_holds(rows(folder)["current_ymin"], 0.01 * 2 / 32, within=1e-6)


@pytest.mark.full
def test_nine_bars_in_ten_hold_the_truth():
    tool = Path(__file__).parents[2] / "tools/converge_trial.py"
    subprocess.run([sys.executable, "-B", tool], check=True, timeout=1800)
