"""output.pictures and output.interpolate, and results that an earlier release began."""

import csv
import re
import xml.etree.ElementTree as ET

import h5py
import known
import numpy as np
import pytest
from runs import GENTLE, SCHEMES, arrays, contents, snapshots, table, tiered

DRAWN = {**GENTLE, "output": {**GENTLE["output"], "images_every": 1}}


def pictures(folder):
    """How many there are of each name."""
    names = [path.stem.rsplit("_", 1)[0] for path in folder.glob("images/*.png")]
    return {name: names.count(name) for name in names}


@pytest.mark.parametrize(
    ("setting", "names"),
    [
        ("null", "current, vorticity, gamma"),
        ("pressure", "pressure"),
        ("Velocity,pressure,speed", "speed, pressure"),
        ('["γ*", "magnetic", "density"]', "gamma, magnetic, density"),
        ("[]", ""),
    ],
)
def test_the_named_fields_are_drawn(alfven, setting, names):
    arguments = ("--set", f"output.pictures={setting}")
    plan = alfven("check", alfven.write_case(DRAWN), *arguments).stdout
    assert re.findall(r"^  pictures +(.*)", plan, re.MULTILINE) == ([names] if names else [])
    assert pictures(alfven.run(DRAWN, *arguments)) == dict.fromkeys(re.findall(r"\w+", names), 3)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"output.pictures": ["presure"]}, 'Did you mean "pressure"'),
        (
            {"output.pictures": ["gamma"], "model.collision": "bgk"},
            "Choose from density, speed, magnetic, vorticity, current, pressure.",
        ),
        ({"output.pictures": [1]}, "names of fields"),
        ({"output.pictures": {"speed": True}}, "names of fields"),
        ({"output.interpolate": "cubic"}, "true or false"),
    ],
)
def test_a_bad_choice_is_refused_before_the_run(alfven, settings, words):
    assert words in alfven("check", alfven.write_case(DRAWN), set=settings, status=2).stderr


def test_force_removes_every_kind_of_picture_but_no_copy(alfven):
    folder = alfven.run(DRAWN, set={"output.pictures": ["pressure", "gamma"]})
    (folder / "images/best_000001.png").write_bytes(contents(folder)["images/gamma_000001.png"])
    alfven.run(DRAWN, "--force", set={"model.name": "hybrid"})
    assert pictures(folder) == {"best": 1, "current": 3, "vorticity": 3}


def test_the_choices_may_change_on_resuming(alfven):
    folder = alfven.run(DRAWN, set={"output.probes": [[1, 2]]})
    before = contents(folder)
    alfven("resume", folder, set={"time.steps": 80, "output.pictures": "flux"}, status=2)
    assert contents(folder) == before
    changes = {"output.pictures": ["speed", "current"], "output.interpolate": True}
    alfven("resume", folder, set={"time.steps": 80, **changes})
    assert pictures(folder) == {"current": 5, "vorticity": 3, "gamma": 3, "speed": 2}
    rows = table(folder, "probes.csv")
    assert rows["x"] == pytest.approx(np.where(rows["step"] <= 40, 0.3 * np.pi, 1))


SAMPLED = {
    "initial.velocity": ["0.03*sin(y/2+1)*cos(x)", 0],
    "initial.magnetic": [0.02, "0.03*sin(x+2)"],
    "initial.density": 1,
    "domain.origin": [-1, 0.5],
    "time.steps": 10,
    "output.interpolate": True,
    "output.probes": [[-1, 4.4], [5.2, 4], [2.01, 3.3]],
    "output.profiles": [{"axis": "x", "at": 3.9}],
}
SI = {**known.SI, "initial.magnetic": [1e-4, "2e-4*sin(x+2)"]}


@pytest.mark.parametrize(
    "kind", tiered(["vector", "si", "stretched", "bidirectional"], "vector", "si", "bidirectional")
)
def test_samples_are_interpolated_to_their_points(alfven, kind):
    folder = alfven.run(GENTLE, set={**SAMPLED, **{**SCHEMES, "si": SI}[kind]})
    probes, line = (table(folder, name) for name in ("probes.csv", "profiles.csv"))
    assert [[row["x"], row["y"]] for row in probes[:3]] == SAMPLED["output.probes"]
    assert set(line["y"]) == {3.9}
    field = 2e-4 if kind == "si" else 0.03
    for rows in probes[probes["step"] == 0], line[line["step"] == 0]:
        x, y = rows["x"], rows["y"]
        # The nearest node is out by up to a tenth of the amplitude.
        assert rows["velocity_x"] / 0.03 == pytest.approx(np.sin(y / 2 + 1) * np.cos(x), abs=1e-4)
        assert rows["magnetic_y"] / field == pytest.approx(np.sin(x + 2), abs=1e-4)


def test_two_ranks_interpolate_and_draw_the_same(alfven):
    settings = {**SAMPLED, "output.profiles": ["x", "y"], "output.pictures": ["speed", "pressure"]}
    one, two = (alfven.run(DRAWN, set=settings, out=f"out{n}", ranks=n) for n in (1, 2))
    assert pictures(one) == pictures(two) == {"speed": 2, "pressure": 2}
    assert contents(one)["images/speed_000001.png"] == contents(two)["images/speed_000001.png"]
    for name in "probes.csv", "profiles.csv":
        first, second = table(one, name), table(two, name)
        for column in first.dtype.names[3:]:
            # The mean that the pressure lacks is summed in another order.
            slack = 1e-6 * np.abs(first[column]).max() * (column == "pressure")
            assert np.abs(first[column] - second[column]).max() <= slack


def rows_of(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.reader(file))


def test_results_without_a_pressure_resume_whole(alfven):
    settings = {"output.probes": [[1, 2]], "output.profiles": ["y"], "output.fields_every": 1}
    whole = alfven.run(GENTLE, set={**settings, "time.steps": 60}, out="whole")
    folder = alfven.run(GENTLE, set=settings)
    for name in "probes.csv", "profiles.csv":
        lines = [",".join(row[:-1]) + "\n" for row in rows_of(folder / name)]
        (folder / name).write_text("".join(lines) + "50,2.5,x", encoding="utf-8")
    for path in snapshots(folder):
        with h5py.File(path, "r+") as file:
            del file["pressure"]
    for steps in 40, 60:
        alfven("resume", folder, set={"time.steps": steps})

    for name in "probes.csv", "profiles.csv":
        header, *rows = rows_of(whole / name)
        assert header[-2:] == ["current_z", "pressure"]
        rows = [row if int(row[0]) > 40 else [*row[:-1], "nan"] for row in rows]
        assert rows_of(folder / name) == [header, *rows]
    grids = ET.parse(folder / "fields.xdmf").findall(".//Grid/Grid")
    listed = [{part.get("Name") for part in grid.findall("Attribute")} for grid in grids]
    assert listed == [arrays(path).keys() - {"x", "y"} for path in snapshots(folder)]
    assert ["pressure" in names for names in listed] == [False, False, False, True]


def test_a_pressure_is_unused_only_without_the_density(alfven):
    path = snapshots(alfven.run(GENTLE))[-1]
    case = alfven.write_case({**GENTLE, "model": "hybrid", "initial": {"file": str(path)}})
    assert not re.search("pressure|gamma", alfven("check", case).stderr)
    with h5py.File(path, "r+") as file:
        del file["density"]
    assert "'pressure'" in alfven("check", case).stderr
