"""Moving walls: at edges, at any density, and on stretched grids."""

import numpy as np
import pytest
from runs import arrays, snapshots, table, tiered
from scipy.interpolate import RectBivariateSpline

QUIET = {"images_every": 0}
LID = {"x": "no-slip", "y-": "no-slip", "y+": {"velocity": [1, 0]}}
STRETCH = "4^(1-abs(2*s-1))"


def cavity(grid=32, **changes):
    return {
        "domain": {"size": [1, 1], "grid": [grid, grid], "stretch": changes.pop("stretch", None)},
        "fluid": {"viscosity": 0.01, "resistivity": 0.01},
        "boundaries": LID,
        "time": {"end": 25, "mach": 0.1},
        "output": QUIET,
        **changes,
    }


def least_on_centre_line(u):
    """Of u[across the lid, along it], by a cubic and then a parabola."""
    n = u.shape[1] // 2
    line = (9 * (u[:, n - 1] + u[:, n]) - u[:, n - 2] - u[:, n + 1]) / 16
    before, top, after = line[line.argmin() - 1 :][:3]
    return top - (after - before) ** 2 / (8 * (before - 2 * top + after))


# At Re = 100: Botella and Peyret, Computers & Fluids 27, 421 (1998).
LEAST_U = -0.2140424


@pytest.mark.parametrize("face", ["x-", "x+", "y-", "y+"])
def test_a_cavity_with_its_lid_on_any_face(alfven, face):
    along = "yx".index(face[0])
    walls = dict.fromkeys(("x-", "x+", "y-", "y+"), "no-slip")
    walls[face] = {"velocity": [1 - along, along]}
    u = arrays(snapshots(alfven.run(cavity(boundaries=walls)))[-1])["velocity"][..., along]
    assert least_on_centre_line(u.T if along else u) == pytest.approx(LEAST_U, rel=0.004)


def test_a_lid_whose_speed_varies_is_of_second_order(alfven):
    """Against Stokes flow over a wall that moves at sin x: u = (1 − y) exp(−y) sin x."""
    case = {
        "domain": {"size": ["2*pi", "4*pi"], "grid": 32},
        "fluid": {"viscosity": 1, "resistivity": 1},
        "boundaries": {"y-": {"velocity": ["0.01*sin(x)", 0]}, "y+": "no-slip"},
        "time": {"end": 60, "step": 0.005},
        "output": QUIET,
    }
    end = arrays(snapshots(alfven.run(case))[-1])
    x, y = np.meshgrid(end["x"], end["y"])
    exact = -0.01 * y * np.exp(-y) * np.cos(x)
    assert np.abs(end["velocity"][..., 1] - exact).max() < 0.015 * exact.max()


def test_a_wall_drags_a_dense_fluid_at_its_own_speed(alfven):
    case = {
        "domain": {"size": [None, 1], "grid": [1, 32]},
        "fluid": {"viscosity": 0.1, "resistivity": 0.1},
        "initial": {"density": "1 + 0.2*y"},
        "boundaries": {"y-": "no-slip", "y+": {"velocity": [1, 0]}},
        "time": {"end": 20},
        "output": QUIET,
    }
    row = table(alfven.run(case))[-1]
    assert row["flow_rate_x"] == pytest.approx(0.5, rel=1e-4)
    assert row["wall_shear_ymin_x"] == pytest.approx(1.1 * 0.1, rel=1e-3)


BOX = {"domain.size": [1, None, None], "domain.grid": [12, 10, 9], "time.end": 3}
BOX["boundaries"] = {
    "x": "no-slip",
    "y-": "free-slip",
    "y+": {"velocity": [0.6, 0, "0.8*x"]},
    "z-": {"velocity": ["y", -0.5, 0]},
    "z+": "free-slip",
}
CLOSED = {
    "stretched": {"domain.stretch": {"x": STRETCH, "y": STRETCH}},
    "across": {"domain.stretch": {"y": "1 + 2*s"}, "domain.size": [None, 1]},
    "octagonal": {"model.lattice": "octagonal"},
    "box": BOX,
    "stretched-box": {**BOX, "domain.size": [1, None, None], "domain.stretch.x": "1 + s"},
}


@pytest.mark.parametrize("name", tiered(CLOSED, "stretched", "box"))
def test_a_closed_box_keeps_its_mass(alfven, name):
    rows = table(alfven.run(cavity(), set=CLOSED[name]))
    assert np.abs(rows["mean_density"] - 1).max() < 1e-6


@pytest.mark.full
def test_a_stretched_cavity_settles_and_converges(alfven):
    errors = []
    for n in (32, 64):
        time = {"end": 100, "steady": 1e-5, "mach": 0.1}
        results = alfven.run(cavity(n, stretch={"x": STRETCH, "y": STRETCH}, time=time), out=f"{n}")
        assert table(results)["time"][-1] < 40
        end = arrays(snapshots(results)[-1])
        u = RectBivariateSpline(end["y"], end["x"], end["velocity"][..., 0], kx=5, ky=5)
        errors.append(u(np.linspace(0.3, 0.6, 300), 0.5).min() / LEAST_U - 1)
    assert 3.5 < errors[0] / errors[1] < 5


@pytest.mark.parametrize(("reynolds", "warns"), [(1000, True), (400, False)])
def test_regularized_is_named_where_a_lid_upsets_it(alfven, reynolds, warns):
    settings = {"model.collision": "regularized", "parameters.Re": reynolds}
    assert ("regularized" in alfven("check", "cavity", set=settings).stderr) == warns
