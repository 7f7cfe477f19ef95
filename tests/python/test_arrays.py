"""Setting a simulation's fields."""

import alfven
import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings("error::alfven.CaseWarning")

AT_REST = {
    "domain": {"size": ["2*pi", "2*pi"], "grid": 64},
    "fluid": {"viscosity": 0.05, "resistivity": 0.05},
    "time": {"end": 0.2},
}
VORTEX = {"velocity": ["-sin(y)", "sin(x)"], "magnetic": ["-sin(y)", "sin(2*x)"]}


def vector(x, y):
    return np.stack(np.broadcast_arrays(x, y, 0.0), axis=-1)


def vortex(sim):
    x, y = np.meshgrid(sim["x"], sim["y"])
    return {
        "velocity": vector(-np.sin(y), np.sin(x)),
        "magnetic": vector(-np.sin(y), np.sin(2 * x)),
    }


@pytest.fixture
def sim():
    with alfven.Simulation(AT_REST | {"initial": VORTEX}) as sim:
        yield sim


@pytest.mark.parametrize("start", [{}, {"magnetic": [0.3, 0]}])
def test_arrays_start_the_run_that_their_formulas_do(start):
    # The entropic collision would magnify the difference in rounding.
    case = AT_REST | {"model": {"collision": "bgk"}}
    sim = alfven.Simulation(case | {"initial": VORTEX})
    with sim, alfven.Simulation(case | {"initial": start}) as given:
        given.set(**vortex(given))
        assert given.dt == sim.dt
        given.advance()
        sim.advance()
        # The pressure is the density's rounding times a squared sound speed of 800.
        for name, rounding in (("velocity", 1e-5), ("magnetic", 1e-5), ("pressure", 1e-4)):
            assert given[name] == pytest.approx(sim[name], abs=rounding), name


def test_a_case_without_a_speed_waits_for_one():
    with alfven.Simulation(AT_REST) as sim, pytest.raises(ValueError, match=r"time\.speed"):
        sim.advance(steps=1)


def test_an_alfven_wave_in_si_units_travels_and_decays():
    density, field, length, diffusivity = 1000, 0.1, 0.5, 2e-3
    speed, k = field / np.sqrt(4e-7 * np.pi * density), 2 * np.pi / length
    case = {
        "units": "si",
        "domain": {"size": [length, length], "origin": [-3, 1], "grid": 64},
        "fluid": {
            "density": density,
            "viscosity": diffusivity,
            "conductivity": 1 / (4e-7 * np.pi * diffusivity),
        },
        "initial": {"magnetic": [field, 0]},
        "time": {"end": 0.3 * length / speed},
    }
    with alfven.Simulation(case) as sim:
        x, _ = np.meshgrid(sim["x"], sim["y"])
        wave = 0.01 * np.sin(k * x)
        sim.set(velocity=vector(0, -speed * wave), magnetic=vector(field, field * wave))
        sim.advance()
        exact = 0.01 * np.sin(k * (x - speed * sim.time)) * np.exp(-diffusivity * k**2 * sim.time)
        assert sim["magnetic"][..., 1] / field == pytest.approx(exact, abs=5e-5)
        assert sim["density"] == pytest.approx(density, rel=1e-4)


def test_other_fields_are_kept_later_on(sim):
    sim.advance(steps=51)
    before = {name: sim[name] for name in ("density", "velocity", "magnetic")}
    sim.set(magnetic=before["magnetic"] / 2)
    assert sim.step == 51 and sim["magnetic"] == pytest.approx(before["magnetic"] / 2, abs=1e-6)
    for name in ("density", "velocity"):
        assert sim[name] == pytest.approx(before[name], abs=1e-6)
    sim.advance()
    with pytest.raises(ValueError, match=r"velocity reaches Mach.*time\.speed"):
        sim.set(velocity=100 * before["velocity"])


def test_any_layout_and_real_type_will_do(sim):
    u = np.round(vortex(sim)["velocity"])
    sim.set(velocity=u)
    expected = sim["velocity"]
    wide = np.zeros((64, 128, 3))
    wide[::-1, ::2] = u
    kinds = (np.int8, np.float16, ">f4", np.longdouble)
    for form in (np.asfortranarray(u), wide[::-1, ::2], u.tolist(), *map(u.astype, kinds)):
        sim.set(velocity=0 * u)
        sim.set(velocity=form)
        assert np.array_equal(sim["velocity"], expected)


def spoilt(index, value):
    array = np.zeros((64, 64, 3))
    array[index] = value
    return array


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        ({"magnetic": np.zeros((3, 64, 64))}, r"magnetic must have the shape \(64, 64, 3\)"),
        ({"magnetic": spoilt((5, 7, 1), np.nan)}, r"magnetic\[5, 7, 1\] is nan"),
        ({"magnetic": spoilt((0, 0, 0), 1e300)}, "magnetic.*finite"),
        ({"magnetic": spoilt((0, 0, 2), 1)}, "magnetic.*no z component"),
        ({"magnetic": np.zeros((64, 64, 3), complex)}, "magnetic.*real"),
        ({"density": np.zeros((64, 64))}, "density.*positive"),
        ({"current": np.zeros((64, 64))}, "current cannot be set"),
    ],
)
def test_a_bad_array_is_named_and_changes_nothing(sim, bad, words):
    before, dt = sim["velocity"], sim.dt
    with pytest.raises(ValueError, match=words):
        sim.set(velocity=3 * before, **bad)
    assert np.array_equal(sim["velocity"], before) and sim.dt == dt


def test_a_transposed_array_is_warned_of(sim):
    with pytest.warns(alfven.CaseWarning, match="magnetic is not solenoidal") as caught:
        sim.set(magnetic=vortex(sim)["magnetic"].transpose(1, 0, 2))
    assert caught[0].filename == __file__


def test_a_field_that_the_walls_contradict_is_warned_of():
    with alfven.Simulation("hartmann") as sim:
        sim.advance(until=0.2)
        sim.set(magnetic=sim["magnetic"])
        with pytest.warns(alfven.CaseWarning, match="walls go on holding"):
            sim.set(magnetic=sim["magnetic"] / 2)


def test_an_under_resolved_simulation_is_warned_of_once():
    with alfven.Simulation("orszag-tang", {"domain.grid": 64}) as sim:
        with pytest.warns(alfven.CaseWarning, match="Under-resolved"):
            sim.advance(until=0.9)
        sim.advance(steps=20)
