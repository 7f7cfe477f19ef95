"""The state at step 0: formulas, potentials, files, random modes, and what is refused."""

import h5py
import numpy as np
import pytest
from runs import arrays, snapshots

SIZE = ["2*pi", "2*pi"]
VORTEX = {"velocity": ["-sin(y)", "sin(x)"], "magnetic": ["-sin(y)", "sin(2*x)"]}
WALLS = {"y": {"velocity": "no-slip", "magnetic": "fixed"}}


def case(initial, **changes):
    return {
        "domain": {"size": SIZE, "grid": 32},
        "fluid": {"viscosity": 0.1, "resistivity": 0.1},
        "initial": initial,
        "time": {"steps": 1, "step": 0.002},
        "output": {"images_every": 0, "checkpoint_every": 0},
        **changes,
    }


def snapshot(folder, index=0):
    data = {name: values.astype(float) for name, values in arrays(snapshots(folder)[index]).items()}
    data["x"], data["y"] = np.meshgrid(data["x"], data["y"])
    return data


def check(alfven, initial, status=0, **changes):
    return alfven("check", alfven.write_case(case(initial, **changes)), status=status).stderr


def test_potentials_are_differentiated_far_beyond_the_grid_s_accuracy(alfven):
    initial = {"stream_function": "sin(7*x)*cos(5*y)/7", "flux_function": "cos(3*y)/3 + x/2"}
    data = snapshot(alfven.run(case(initial)))
    x, y, u, b = data["x"], data["y"], data["velocity"], data["magnetic"]
    np.testing.assert_allclose(u[..., 0], 5 / 7 * np.sin(7 * x) * np.sin(5 * y), atol=1e-5)
    np.testing.assert_allclose(u[..., 1], np.cos(7 * x) * np.cos(5 * y), atol=1e-5)
    np.testing.assert_allclose(b[..., 0], np.sin(3 * y), atol=1e-5)
    np.testing.assert_allclose(b[..., 1], 0.5, atol=1e-5)


def test_the_hybrid_scheme_starts_without_central_divergence(alfven):
    initial = {
        "flux_function": "sin(3*x + y)/3 + 0.01*noise(2)",
        "random": {"seed": 1, "band": [1, 9], "magnetic_energy": 0.1},
    }
    b = snapshot(alfven.run(case(initial, model={"name": "hybrid"})))["magnetic"]
    divergence = sum(np.roll(b[..., c], -1, 1 - c) - np.roll(b[..., c], 1, 1 - c) for c in (0, 1))
    assert np.abs(divergence).max() < 1e-6
    assert np.abs(b).max() > 1


def test_noise_in_a_potential_is_differenced_over_the_nodes(alfven):
    noise = snapshot(alfven.run(case({"velocity": ["noise(4)", 0], "density": 1}), out="noise"))
    u = snapshot(alfven.run(case({"stream_function": "noise(4)/9", "density": 1})))["velocity"]
    psi, dx = noise["velocity"][..., 0] / 9, 2 * np.pi / 32
    expected = (np.roll(psi, -1, 1) - np.roll(psi, 1, 1)) / (2 * dx)
    np.testing.assert_allclose(u[..., 1], expected, atol=1e-5)


def test_the_balanced_density_holds_the_exact_pressure(alfven):
    data = snapshot(alfven.run(case(VORTEX)))
    x, y = data["x"], data["y"]
    pressure = -np.cos(x) * np.cos(y) + 0.8 * np.cos(2 * x) * np.cos(y)
    pressure += (np.cos(2 * y) + np.cos(4 * x)) / 4
    sound_speed = 2 * np.pi / 32 / 0.002 / np.sqrt(3)
    np.testing.assert_allclose(data["density"], 1 + pressure / sound_speed**2, atol=2e-7)


def test_random_modes_have_their_energy_on_any_grid(alfven):
    random = {"seed": 3, "band": [1, 5], "kinetic_energy": 0.25, "magnetic_energy": 0.5}
    coarse = snapshot(alfven.run(case({"random": random}), out="coarse"))
    fine = snapshot(alfven.run(case({"random": random}, domain={"size": SIZE, "grid": 64})))
    for name, energy in ("velocity", 0.25), ("magnetic", 0.5):
        assert (coarse[name] ** 2).sum(-1).mean() / 2 == pytest.approx(energy, rel=1e-5)
        np.testing.assert_allclose(fine[name][::2, ::2], coarse[name], atol=1e-5)


def write_file(path, **datasets):
    with h5py.File(path, "w") as file:
        file.update(datasets)


def test_a_snapshot_starts_a_run_where_it_was(alfven):
    earlier = snapshot(alfven.run(case(VORTEX), out="earlier"), 1)
    later = snapshot(alfven.run(case({"file": "earlier/fields/000001.h5"})))
    for name in "density", "velocity", "magnetic":
        np.testing.assert_allclose(later[name], earlier[name], atol=2e-6)


def test_a_file_is_in_si_units_when_the_case_is(alfven):
    field = np.zeros((32, 32, 2))
    field[..., 0] = 0.01
    write_file(alfven.folder / "start.h5", magnetic=field, density=np.full((32, 32), 1010.0))
    fluid = {"viscosity": 0.1, "density": 1000, "conductivity": 1e7}
    data = snapshot(alfven.run(case({"file": "start.h5"}, units="si", fluid=fluid)))
    np.testing.assert_allclose(data["magnetic"][..., 0], 0.01, rtol=1e-5)
    np.testing.assert_allclose(data["density"], 1010, rtol=1e-5)


@pytest.mark.parametrize("source", ["formula", "file"])
def test_fixed_walls_hold_the_field_that_is_on_the_wall(alfven, source):
    """A linear profile is steady only if the walls take its value there, not at the last node."""
    field = np.zeros((32, 32, 3))
    field[..., 0] = 0.01 * (np.arange(32)[:, None] + 0.5) * 2 * np.pi / 32
    write_file(alfven.folder / "start.h5", magnetic=field)
    initial = {"file": "start.h5"} if source == "file" else {"magnetic": ["0.01*y", 0]}
    folder = alfven.run(case(initial, boundaries=WALLS, time={"steps": 500, "step": 0.02}))
    np.testing.assert_allclose(snapshot(folder, 1)["magnetic"], field, atol=3e-5)


@pytest.mark.parametrize(
    ("initial", "words"),
    [
        ({"magnetic": [0, "1/x"]}, ["initial.magnetic[1]", "singular", "x = 0"]),
        ({"velocity": ["tan(y)", 0]}, ["initial.velocity[0]", "singular", "y = 1.5708"]),
        ({"flux_function": "log(x^2 + y^2)"}, ["initial.flux_function", "singular"]),
        ({"density": "sin(x)"}, ["initial.density", "not positive"]),
        ({"random": {"band": [40, 50], "kinetic_energy": 1}}, ["initial.random", "no mode"]),
    ],
)
def test_a_state_that_cannot_run_is_refused(alfven, initial, words):
    message = check(alfven, initial, status=2)
    assert all(word in message for word in words), message


@pytest.mark.parametrize(
    ("initial", "warning"),
    [
        ({"magnetic": ["sin(x)", 0]}, "initial.magnetic is not solenoidal"),
        ({"magnetic": ["1 + 0.1*noise(1)", 0]}, "initial.magnetic is not solenoidal"),
        ({"velocity": [0, "sin(y)"]}, "initial.velocity is not solenoidal"),
        ({"velocity": ["y/6", 0]}, "initial.velocity is not periodic along y"),
        ({"magnetic": [0, "sin(1.5*x)"]}, "initial.magnetic is not periodic along x"),
        ({"flux_function": "x^2/9"}, "initial.flux_function is not periodic along x"),
        ({"density": "1 + x/1000"}, "initial.density is not periodic along x"),
    ],
)
def test_a_doubtful_state_draws_a_warning(alfven, initial, warning):
    assert warning in check(alfven, initial)


def test_a_file_is_judged_by_its_nodes(alfven):
    x, y = np.meshgrid(*2 * [np.arange(32) * 2 * np.pi / 32])
    fields = {
        "": (2 * np.sin(3 * x) * np.cos(2 * y), -3 * np.cos(3 * x) * np.sin(2 * y)),
        "not solenoidal": (np.sin(x), np.sin(x)),
        "not periodic along y": (y / 6, 0 * x),
    }
    for warning, components in fields.items():
        write_file(alfven.folder / "start.h5", magnetic=np.stack(components, -1))
        message = check(alfven, {"file": "start.h5"})
        assert warning in message
        assert ("warning: " in message) == bool(warning), message


@pytest.mark.full
def test_sound_states_draw_no_warning(alfven):
    names = [line.split()[0] for line in alfven("cases").stdout.splitlines() if line.strip()]
    names = [name for name in names if name.islower()]
    assert "orszag-tang" in names
    messages = [alfven("check", name).stderr for name in names]
    messages.append(check(alfven, {"velocity": ["sin(y) + 0.01*noise(1)", 0]}))
    messages.append(check(alfven, {"magnetic": ["y", 1]}, boundaries=WALLS))
    viscous = {"viscosity": 1, "resistivity": 1}
    messages.append(check(alfven, VORTEX, model={"name": "bidirectional"}, fluid=viscous))
    for message in messages:
        assert "solenoidal" not in message
        assert "not periodic" not in message
