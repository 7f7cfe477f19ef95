"""Starting from a file: the walls' field, the clock, other grids and units, and what is named."""

import json
import shutil

import h5py
import numpy as np
import pytest
from runs import GENTLE, arrays, assert_same_end, snapshots, table

HARTMANN = {
    "parameters": {"Ha": 8, "F": 1, "B": "Ha"},
    "domain": {"size": [None, 2], "origin": [0, -1], "grid": [1, 32]},
    "fluid": {"viscosity": 1, "resistivity": 1},
    "initial": {"magnetic": [0, "B"]},
    "force": ["F", 0],
    "boundaries": {"y": "no-slip"},
    "time": {"end": 3},
    "output": {"images_every": 0},
}
STRETCH = "3^(1-abs(2*s-1))"
SI = {
    "units": "si",
    "fluid": {"viscosity": 1, "density": 6440, "conductivity": "1/mu0"},
    "parameters.B": "Ha*sqrt(mu0*6440)",
}
CHANNELS = {
    "si": SI,
    "flux": {"initial.flux_function": "B*x"},
    "stretched": {"domain.stretch.y": STRETCH},
    "across-x": {
        "domain": {"size": [2, None], "origin": [5, 0], "grid": [32, 1]},
        "initial.magnetic": ["B", 0],
        "force": [0, "F"],
        "boundaries": {"x": "no-slip"},
    },
    "duct": {
        "domain": {"size": [None, 2, 2], "grid": [1, 16, 16]},
        "initial.magnetic": [0, 0, "B"],
        "force": ["F", 0, 0],
        "boundaries": {"y": "no-slip", "z": "no-slip"},
    },
}
MU0 = 4e-7 * np.pi


def last(folder):
    return str(snapshots(folder)[-1])


def velocity(folder):
    return arrays(last(folder))["velocity"]


def assert_close(found, expected, share):
    np.testing.assert_allclose(found, expected, rtol=0, atol=share * np.abs(expected).max())


def check(alfven, case, settings, status=0):
    return alfven("check", alfven.write_case(case), set=settings, status=status).stderr


def without_record(snapshot, path):
    shutil.copy(snapshot, path)
    with h5py.File(path, "r+") as file:
        file.attrs.pop("case", None)
    return str(path)


@pytest.fixture(scope="module")
def steady(module_alfven):
    return module_alfven.run(HARTMANN)


@pytest.mark.parametrize(
    "name", ["si", "flux", *(pytest.param(n, marks=pytest.mark.full) for n in [*CHANNELS][2:])]
)
def test_a_steady_flow_stays_and_follows_a_changed_force(alfven, name):
    settings = CHANNELS[name]
    first = alfven.run(HARTMANN, set=settings, out="first")
    again = alfven.run(HARTMANN, set={**settings, "initial.file": last(first)}, out="again")
    assert_close(velocity(again), velocity(first), 1e-3)
    weaker = {**settings, "initial": {"file": last(again)}, "parameters.F": 0.01}
    assert_close(velocity(alfven.run(HARTMANN, set=weaker)), velocity(first) / 100, 2e-3)


@pytest.mark.parametrize("formula", [True, False])
def test_walls_hold_no_induced_field_from_a_file_that_records_no_case(alfven, steady, formula):
    path = without_record(last(steady), alfven.folder / "start.h5")
    start = {"initial.file": path} if formula else {"initial": {"file": path}}
    out = alfven.run(HARTMANN, set={**start, "parameters.F": 0.01})
    assert_close(velocity(out), velocity(steady) / 100, 2e-3)


def test_a_wall_formula_is_handed_down_a_chain_of_restarts(alfven):
    formula = "if(y > 0, -sech(y)^2, -min(y, 3)^-1)/9 + abs(y)^1.5 - mod(y, 0.7)*(y <= 0)"
    settings = {"initial.magnetic.0": formula, "time.steps": 20, "time.step": 1e-4}
    out = alfven.run(HARTMANN, set=settings, out="0")
    del settings["initial.magnetic.0"]
    for link in "12":
        out = alfven.run(HARTMANN, set={**settings, "initial": {"file": last(out)}}, out=link)
    handed = json.loads((out / "case.json").read_text())["initial"]["magnetic"]
    fresh = alfven.run(HARTMANN, set={**settings, "initial.magnetic": handed})
    assert arrays(last(fresh))["magnetic"].tobytes() == (
        arrays(last(alfven.folder / "0"))["magnetic"].tobytes()
    )


@pytest.mark.parametrize("ranks", [1, pytest.param(2, marks=pytest.mark.full)])
def test_resuming_needs_the_initial_file_no_more(alfven, steady, ranks):
    shutil.copy(last(steady), alfven.folder / "start.h5")
    settings = {"initial": {"file": "start.h5", "time": "file"}, "time.step": 1e-4}
    settings["domain.grid"] = [20, 32]
    whole = alfven.run(HARTMANN, set={**settings, "time.end": 3.02}, out="whole")
    out = alfven.run(HARTMANN, set={**settings, "time.end": 3.01}, ranks=ranks)
    (alfven.folder / "start.h5").unlink()
    alfven("resume", out, set={"time.end": 3.02}, ranks=ranks)
    assert_same_end(out, whole)
    assert table(out)[["step", "time"]][[0, -1]].tolist() == [(0, 3), (200, 3.02)]


@pytest.mark.parametrize("recorded", [True, False])
def test_a_parameter_that_the_file_overrules_is_named(alfven, steady, recorded):
    path = last(steady) if recorded else without_record(last(steady), alfven.folder / "start.h5")
    settings = {"initial.file": path, "parameters.Ha": 4}
    assert "warning: " in (message := check(alfven, HARTMANN, settings))
    assert "parameters.Ha has no effect" in message
    assert_close(velocity(alfven.run(HARTMANN, set=settings)), velocity(steady), 1e-3)
    assert check(alfven, HARTMANN, {"initial.file": path, "parameters.F": 2}) == ""


def test_a_parameter_that_reaches_nothing_is_named(alfven):
    case = {**GENTLE, "parameters": {"u0": 0.03, "a": 1, "b": "2*a"}}
    case["initial"] = {"velocity": [0, "u0*sin(x)"]}
    assert "parameters.a has no effect" in check(alfven, case, {"parameters.a": 2})
    assert check(alfven, case, {"parameters.a": 2, "fluid.viscosity": "b/16"}) == ""
    start = {"initial.file": last(alfven.run(case))}
    assert "warning" not in check(alfven, case, start)
    for changes in {}, {"fluid.viscosity": "10*u0"}:
        message = check(alfven, case, {**start, **changes, "parameters.u0": 0.02})
        assert "warning: " in message
        assert "parameters.u0 has no effect" in message


def test_a_changed_field_along_the_walls_is_named(alfven, steady):
    settings = {"initial.file": last(steady), "initial.magnetic.0": 3}
    assert "only on what the walls hold" in check(alfven, HARTMANN, settings)


def test_random_modes_are_not_added_twice(alfven):
    modes = {"kinetic_energy": 1e-4, "band": [0.5, 2]}
    case = {**GENTLE, "initial": {"random": modes}, "time": {"steps": 0, "step": 0.05}}
    start = {"initial.file": last(alfven.run(case, out="first"))}
    assert table(alfven.run(case, set=start))["kinetic_energy"] == pytest.approx(1e-4, rel=1e-5)
    both = {"initial": {"file": start["initial.file"], "random": modes}}
    for settings in both, {"initial.random.seed": 2, **start}:
        assert "remove initial.random" in check(alfven, case, settings)


def test_the_clock_starts_at_initial_time(alfven):
    settings = {"initial.time": "5/2", "time.end": 4.5}
    assert (
        "from t = 2.5 to t = 4.5" in alfven("check", alfven.write_case(GENTLE), set=settings).stdout
    )
    out = alfven.run(GENTLE, set=settings)
    assert table(out)["time"].tolist() == [2.5, 3, 3.5, 4, 4.5]
    start = {"initial.file": last(out), "initial.time": "file"}
    assert table(alfven.run(GENTLE, set=start, out="next"))["time"][[0, -1]].tolist() == [4.5, 6.5]
    assert "not a duration" in check(alfven, GENTLE, {**start, "time.end": 1}, status=2)
    assert "not a duration" in check(alfven, GENTLE, {**settings, "time.end": 1}, status=2)
    assert "needs initial.file" in check(alfven, GENTLE, {"initial.time": "file"}, status=2)


@pytest.mark.parametrize("start", [2.5, 1e6])
def test_a_force_keeps_its_phase_from_initial_time(alfven, start):
    settings = {"initial": {"time": start}, "force": ["0.01*cos(t)", 0]}
    rows = table(alfven.run(GENTLE, set=settings))
    assert_close(rows["mean_momentum_x"], 0.01 * (np.sin(rows["time"]) - np.sin(start)), 2e-3)


def test_precision_is_raised_for_a_start_at_the_time_of_a_file(alfven):
    with h5py.File(alfven.folder / "start.h5", "w") as file:
        file["velocity"] = np.zeros((26, 20, 2))
        file.attrs["time"] = 1e7
    settings = {"initial": {"file": "start.h5", "time": "file"}, "force": ["cos((1 + y)*t)", 0]}
    result = alfven("check", alfven.write_case(GENTLE), set=settings)
    assert "Using double precision" in result.stderr
    assert "double precision" in result.stdout


def test_default_intervals_divide_the_run_and_not_the_clock(alfven, steady):
    for time in 3, "file":
        settings = {"initial.file": last(steady), "initial.time": time, "time.end": 3.5}
        times = table(alfven.run(HARTMANN, set=settings, out=str(time)))["time"]
        np.testing.assert_allclose(times, np.linspace(3, 3.5, 101), atol=1e-3)


SHAKING = ["0.01*sin(t)", 0]
TIMED = {
    "force": {"force.0": "F*cos(t)"},
    "wall": {"boundaries.y": {"velocity": SHAKING}},
    "hot-wall": {"fluid.thermal_diffusivity": 1, "boundaries.y": {"temperature": "sin(t)"}},
    "solid": {"solids.slab": {"inside": "abs(y) < 0.2", "velocity": SHAKING, "resistivity": 1}},
}


@pytest.mark.parametrize("part", TIMED)
def test_a_clock_that_restarts_under_a_formula_in_t_is_named(alfven, steady, part):
    settings = {"initial.file": last(steady), **TIMED[part], "time.end": 4}
    assert "initial.time" in check(alfven, HARTMANN, settings)
    for time in 0, "file":
        assert "warning" not in check(alfven, HARTMANN, {**settings, "initial.time": time})


def hartmann_flow(y, ha=8):
    return (1 - np.cosh(ha * y) / np.cosh(ha)) / (ha * np.tanh(ha))


@pytest.mark.parametrize("nodes", [20, 64])
def test_another_grid_is_interpolated(alfven, nodes):
    y = np.sin(np.pi / 2 * np.linspace(-1, 1, 64))
    with h5py.File(alfven.folder / "start.h5", "w") as file:
        file.update(y=y, velocity=np.stack([hartmann_flow(y), 0 * y], -1)[:, None])
    settings = {"initial.file": "start.h5", "domain.grid": [1, nodes], "time.steps": 0}
    data = arrays(last(alfven.run(HARTMANN, set=settings)))
    assert_close(data["velocity"][:, 0, 0], hartmann_flow(data["y"]), 2e-5)
    assert_close(data["magnetic"][..., 1], 8, 1e-6)


@pytest.mark.full
@pytest.mark.parametrize("recorded", [True, False])
def test_a_stretched_snapshot_is_not_taken_node_for_node(alfven, recorded):
    settings = {"initial.velocity": ["cos(pi*y/2)", 0], "time.steps": 0}
    path = last(alfven.run(HARTMANN, set={**settings, **CHANNELS["stretched"]}, out="first"))
    path = path if recorded else without_record(path, alfven.folder / "start.h5")
    data = arrays(last(alfven.run(HARTMANN, set={**settings, "initial.file": path})))
    assert_close(data["velocity"][:, 0, 0], np.cos(np.pi * data["y"] / 2), 2e-5)


def test_another_box_is_named(alfven, steady):
    for path in last(steady), without_record(last(steady), alfven.folder / "start.h5"):
        start = {"initial.file": path}
        message = check(alfven, HARTMANN, {**start, "domain.size.1": 2.05}, status=2)
        assert "another box: along y it spans -1 to 1" in message
        assert "another box" in check(alfven, HARTMANN, {**start, "domain.origin": 0})
        assert "box" not in check(alfven, HARTMANN, {**start, "domain.grid": [4, 48]})


def test_nodes_without_positions_must_make_a_grid_of_the_box(alfven):
    for shape, status, words in ((13, 10, 2), 0, "interpolated"), ((20, 26, 2), 2, "(20, 26, 2)"):
        with h5py.File(alfven.folder / "start.h5", "w") as file:
            file["velocity"] = np.full(shape, 0.01)
        assert words in check(alfven, GENTLE, {"initial.file": "start.h5"}, status)


def test_a_file_that_varies_along_an_axis_that_the_case_lacks_is_refused(alfven):
    z = np.arange(4.0)
    with h5py.File(alfven.folder / "start.h5", "w") as file:
        file.update(z=z, velocity=np.full((4, 26, 20, 2), 0.01) * z[:, None, None, None])
    assert "vary along z" in check(alfven, GENTLE, {"initial.file": "start.h5"}, status=2)


def test_a_temperature_alone_ties_a_file_to_its_box(alfven):
    y = np.linspace(-2, 2, 33)
    with h5py.File(alfven.folder / "start.h5", "w") as file:
        file.update(x=[0, 5], y=y, temperature=np.outer(600 + 0.001 * y, [1, 1]))
    settings = {"initial.file": "start.h5", "fluid.thermal_diffusivity": 1}
    assert "another box: along y" in check(alfven, HARTMANN, settings, status=2)
    wider = {"domain.size.1": 4, "domain.origin.1": -2}
    assert "box" not in check(alfven, HARTMANN, settings | wider)


def test_a_faster_sound_keeps_the_pressure(alfven):
    first = alfven.run(GENTLE, set={"time.steps": 1}, out="first")
    out = alfven.run(GENTLE, set={"initial.file": last(first), "time.step": 0.025})
    before, after = arrays(last(first))["density"], arrays(snapshots(out)[0])["density"]
    np.testing.assert_allclose(after - 1, (before - 1) / 4, atol=2e-7)
    assert np.ptp(before) > 1e-4


WAVE = {
    "units": "si",
    "domain": {"size": [1, None], "grid": [32, 1]},
    "fluid": {"viscosity": 0.01, "density": 6440, "conductivity": "1/(mu0*0.01)"},
    "initial": {"magnetic": [0.5, 0], "velocity": [0, "0.01*sin(2*pi*x)"]},
    "time": {"steps": 0},
    "output": {"images_every": 0, "spectra_every": 0},
}
ALFVEN_UNITS = {"units": "alfven", "fluid": {"viscosity": 0.01, "resistivity": 0.01}}


@pytest.mark.parametrize("recorded", [True, False])
@pytest.mark.parametrize(
    ("before", "after", "speed", "words"),
    [
        ({}, {"fluid.density": 9500}, 0.5 / np.sqrt(MU0 * 9500), "density of 6440"),
        ({}, ALFVEN_UNITS, 0.5 / np.sqrt(MU0 * 6440), "is in SI units"),
        (ALFVEN_UNITS, {}, 0.5, "is in Alfven units"),
    ],
)
def test_other_units_are_named_and_converted(alfven, recorded, before, after, speed, words):
    """After an eighth of its period, a standing Alfven wave has cos(pi/4) of its speed left."""
    path = last(alfven.run(WAVE, set=before, out="first"))
    path = path if recorded else without_record(path, alfven.folder / "start.h5")
    settings = {**after, "initial.file": path, "time.end": 1 / (8 * speed)}
    assert words in check(alfven, WAVE, settings)
    expected = 0.01 * np.cos(np.pi / 4) * np.exp(-0.01 * (2 * np.pi) ** 2 / (8 * speed))
    found = velocity(alfven.run(WAVE, set=settings))[0, 8, 1]
    assert found == pytest.approx(expected, rel=5e-3)


def test_a_slightly_different_density_is_named(alfven):
    path = without_record(last(alfven.run(WAVE)), alfven.folder / "start.h5")
    assert "density" not in check(alfven, WAVE, {"initial.file": path})
    assert "0.9908 times" in check(alfven, WAVE, {"initial.file": path, "fluid.density": 6500})


@pytest.mark.parametrize("name", ["B", "Magnetic", "flux"])
def test_an_unused_dataset_is_named(alfven, name):
    with h5py.File(alfven.folder / "start.h5", "w") as file:
        file["velocity"] = file[name] = np.zeros((26, 20, 2))
    assert f"holds '{name}', which" in check(alfven, GENTLE, {"initial.file": "start.h5"})


def test_a_checkpoint_or_a_folder_is_no_initial_file(alfven, steady):
    settings = {"initial.file": str(steady / "checkpoint.h5")}
    assert "use `alfven resume`" in check(alfven, HARTMANN, settings, status=5)
    assert "is a folder" in check(alfven, HARTMANN, {"initial.file": str(steady)}, status=5)


@pytest.fixture(params=["snapshot", "checkpoint"])
def reading(request, alfven, steady):
    """A file, and a function that has the program refuse it."""
    out = shutil.copytree(steady, alfven.folder / "out")
    if request.param == "checkpoint":
        return out / "checkpoint.h5", lambda: alfven("resume", out, status=5).stderr
    return snapshots(out)[-1], lambda: check(alfven, HARTMANN, {"initial.file": last(out)}, 5)


@pytest.mark.parametrize("options", [{}, {"libver": "latest", "locking": False}])
def test_a_file_that_is_open_for_writing_is_called_so(reading, options):
    path, refusal = reading
    with h5py.File(path, "w", **options) as file:
        file["velocity"] = np.zeros((32, 1, 2))
        message = refusal()
    assert "open for writing" in message
    assert "damaged" not in message


def test_a_superblock_of_a_newer_hdf5_is_called_so(reading):
    path, refusal = reading
    data = bytearray(path.read_bytes())
    data[8] = 4
    path.write_bytes(data)
    assert "newer HDF5" in refusal()


def test_a_dataset_of_a_newer_hdf5_is_called_so(alfven):
    path = alfven.folder / "start.h5"
    with h5py.File(path, "w") as file:
        file["velocity"] = np.zeros((26, 20, 2))
        address = file["velocity"].id.get_offset().to_bytes(8, "little")
    # The layout message: its version, the class "contiguous", and the address.
    path.write_bytes(path.read_bytes().replace(b"\x03\x01" + address, b"\x09\x01" + address))
    assert "newer HDF5" in check(alfven, GENTLE, {"initial.file": "start.h5"}, status=5)
