"""Flows in an applied field, against exact solutions. Most cases share one kernel."""

import json

import numpy as np
import pytest
from runs import arrays, assert_same_end, snapshots, summary, table, tiered

QUIET = {"images_every": 0, "spectra_every": 0}
MU0 = 4e-7 * np.pi

CHANNEL = {
    "domain": {"size": [None, 2], "origin": [0, -1], "grid": [20, 24]},
    "fluid": {"viscosity": 1, "resistivity": 1},
    "applied_field": [0, 60],
    "force": [1, 0],
    "boundaries": {"y": "no-slip"},
    "time": {"end": 0.2},
    "output": QUIET,
}


def thin(conductance):
    return {"electric": {"thickness": conductance / 5, "resistivity": 0.2}}


def run(alfven, case, settings=None, out="out", **options):
    """The last row of a run that gives no warning."""
    done = alfven("run", alfven.write_case(case), "-o", out, set=settings, **options)
    assert "warning" not in done.stderr
    return table(alfven.folder / out)[-1]


def last_fields(alfven, out="out"):
    return arrays(snapshots(alfven.folder / out)[-1])


def hartmann_core(ha, c):
    return (1 + 1 / c) / (ha * (ha + np.tanh(ha) / c)) if c else 1 / (ha * np.tanh(ha))


@pytest.mark.parametrize(
    ("settings", "c"),
    [
        ({}, 0),
        ({"boundaries.y": thin(0.05)}, 0.05),
        ({"boundaries.y": {"electric": "conducting"}}, np.inf),
        ({"electric_field": 0}, np.inf),
        ({"applied_field": [35, 60, -50], "time": {"end": 1, "steady": 0.01}}, 0),
    ],
    ids=["insulating", "thin", "perfect", "shorted", "slanted"],
)
def test_an_unresolved_hartmann_layer(alfven, settings, c):
    row = run(alfven, CHANNEL, settings)
    mean = hartmann_core(60, c) * (1 - 1 / 60)
    assert row["flow_rate_x"] == pytest.approx(2 * mean, rel=0.002)
    assert row["wall_shear_ymin_x"] == pytest.approx(60 * hartmann_core(60, c), rel=0.003)
    assert row["power"] == pytest.approx(mean, rel=0.002)
    assert row["dissipation"] == pytest.approx(row["power"], rel=0.003)
    viscous = 60 * hartmann_core(60, c) ** 2 / 2
    assert row["joule_dissipation"] == pytest.approx(mean - viscous, rel=0.003)
    assert row["electric_field_z"] == pytest.approx(-60 * mean / (1 + c), rel=0.002)


@pytest.mark.full
@pytest.mark.parametrize("collision", ["entropic", "bgk", "regularized"])
@pytest.mark.parametrize("ha", [6, 60])
def test_the_wall_law_suits_each_collision(alfven, collision, ha):
    settings = {"model.collision": collision, "applied_field": [0, ha], "time.end": 12 / ha}
    row = run(alfven, CHANNEL, settings)
    exact = 2 * hartmann_core(ha, 0) * (1 - np.tanh(ha) / ha)
    assert row["flow_rate_x"] == pytest.approx(exact, rel=0.003)


@pytest.mark.full
@pytest.mark.parametrize(("across", "along"), [(0, 2), (1, 0), (2, 1), (2, 0)])
def test_a_stretched_duct_on_each_axis(alfven, across, along):
    """Hunt's duct at Ha = 500, far from the origin."""
    side, names = 3 - across - along, "xyz"
    case = {
        "domain": {
            "size": [None if axis == along else 2 for axis in range(3)],
            "origin": [1000, -7, 30],
            "grid": [{along: 1, across: 20, side: 64}[axis] for axis in range(3)],
            "stretch": {names[side]: "auto", names[across]: "1 + 2*s"},
        },
        "fluid": {"viscosity": 1, "resistivity": 1},
        "applied_field": {names[across]: -500},
        "force": {names[along]: 1},
        "boundaries": {names[across]: thin(0.01), names[side]: "no-slip"},
        "time": {"end": 0.008},
        "output": QUIET,
    }
    assert run(alfven, case)[f"flow_rate_{names[along]}"] == pytest.approx(1.40535e-3, rel=0.007)
    fields = last_fields(alfven)
    # Outside the layers, the force of the current balances the drive.
    middle = tuple(n // 2 for n in fields["potential"].shape)
    current = fields["current"][middle]
    assert np.cross(current, -500 * np.eye(3)[across])[along] == pytest.approx(-1, rel=0.01)


def test_a_moving_wall_drags_half_of_the_core(alfven):
    lid = {"velocity": [0.1, 0], **thin(0.01)}
    row = run(
        alfven,
        CHANNEL,
        {"boundaries.y+": lid, "boundaries.y-": thin(0.01), "force": [1e-9, 0], "time.speed": 0.1},
    )
    assert row["flow_rate_x"] == pytest.approx(0.1, rel=0.002)
    assert row["wall_shear_ymax_x"] == pytest.approx(-60 * 0.05, rel=0.003)
    # The walls move through the field at ±0.05 against the core.
    assert row["joule_dissipation"] == pytest.approx((60 / 2 + 0.01 * 60**2) * 0.05**2, rel=0.003)


@pytest.mark.parametrize("drive", ["potential", "current"])
def test_a_pump_in_si(alfven, drive):
    sigma, rho, nu, field, half = 3e6, 6000, 3e-4, 0.4, 0.01
    length, drag = 20 * half / 12, 3 * rho * nu / half**2
    density = 2e4
    mean = density * field / drag
    voltage = 2 * half * (density / sigma + mean * field)
    electrodes = {
        "potential": (230 + voltage, 230),
        "current": (density * length, -density * length),
    }
    case = {
        **CHANNEL,
        "units": "si",
        "domain": {"size": [None, 2 * half], "grid": [20, 24]},
        "fluid": {"viscosity": nu, "density": rho, "conductivity": sigma},
        "applied_field": [0, 0, field],
        "force": [1e-12, 0],
        "boundaries": {
            face: {"electric": {drive: value}}
            for face, value in zip(("y-", "y+"), electrodes[drive], strict=True)
        },
        "time": {"end": 4, "steady": 1e-3},
    }
    row = run(alfven, case)
    assert row["flow_rate_x"] == pytest.approx(2 * half * mean, rel=0.005)
    assert row["current_ymin"] == pytest.approx(density * length, rel=0.005)
    assert row["potential_ymin"] - row["potential_ymax"] == pytest.approx(voltage, rel=0.005)
    power = voltage * density / (2 * half * rho)
    assert row["electric_power"] == pytest.approx(power, rel=0.005)
    assert row["dissipation"] == pytest.approx(power, rel=0.01)
    fields = last_fields(alfven)
    assert fields["current"][..., 1] == pytest.approx(density, rel=0.005)
    drop = fields["potential"].squeeze()[0, 0] - fields["potential"].squeeze()[-1, 0]
    assert drop == pytest.approx(voltage - half / 12 * density / sigma, rel=0.005)


@pytest.mark.full
def test_a_held_mean_between_conducting_walls(alfven):
    settings = {"boundaries.y": thin(0.5), "force": None, "mean_velocity": {"x": 0.01}}
    row = run(alfven, CHANNEL, settings)
    exact = 0.01 / (hartmann_core(60, 0.5) * (1 - 1 / 60))
    assert row["pressure_gradient_x"] == pytest.approx(exact, rel=0.003)


RING = "x^2 + y^2"
STILL = {
    "domain": {"size": [2, 2], "origin": -1, "grid": 48},
    "fluid": {"viscosity": 1, "resistivity": 0.5},
    "applied_field": [0, 0, 0],
    "time": {"steps": 0},
    "output": QUIET,
}


@pytest.mark.parametrize("ratio", [0, 0.2, 30])
def test_an_array_of_cylinders_conducts_as_rayleigh_found(alfven, ratio):
    rod = {"inside": f"{RING} < 0.5^2", "resistivity": 0.5 / ratio if ratio else None}
    row = run(alfven, STILL, {"solids.rod": rod, "electric_field": {"x": 3}})
    share, contrast = np.pi / 16, (1 + ratio) / (1 - ratio)
    conductivity = 1 - 2 * share / (contrast + share - 0.305827 * share**4 / contrast)
    heat = row["joule_dissipation"] * np.mean(last_fields(alfven)["solid"] == 0)
    assert heat == pytest.approx(18 * conductivity, rel=0.012)
    assert row["max_div_j"] < 1e-4 * row["max_current"] * 24
    assert row["electric_field_y"] == pytest.approx(0, abs=1e-4)


COAXIAL = {
    "solids.core": {"inside": f"{RING} < 0.3^2", "current": 5},
    "solids.shield": {"inside": f"{RING} > 0.9^2", "potential": 1},
}


def test_the_resistance_between_coaxial_electrodes(alfven):
    row = run(alfven, STILL, COAXIAL)
    assert row["potential_core"] - 1 == pytest.approx(5 * 0.5 * np.log(3) / (2 * np.pi), rel=0.003)
    assert row["current_shield"] == pytest.approx(-5, rel=1e-4)


@pytest.mark.full
def test_a_radial_current_spins_the_fluid(alfven):
    """With a field along the axis, the force is I B/(2π r) whatever the flow does."""
    settings = {**COAXIAL, "applied_field": [0, 0, 2], "fluid.resistivity": 5, "time": {"end": 0.4}}
    row = run(alfven, STILL, settings)
    fields = last_fields(alfven)
    x, y = np.meshgrid(fields["x"], fields["y"])
    r, u = np.hypot(x, y), fields["velocity"].squeeze()
    parts = np.linalg.solve([[0.3, 1 / 0.3], [0.9, 1 / 0.9]], [-a * np.log(a) for a in (0.3, 0.9)])
    fluid = fields["solid"].squeeze() == 0
    r = r[fluid]
    exact = 5 * 2 / (4 * np.pi) * (r * np.log(r) + parts[0] * r + parts[1] / r)
    assert (x * u[..., 1] - y * u[..., 0])[fluid] / r == pytest.approx(
        exact, abs=0.02 * abs(exact).max()
    )
    torque = row["torque_core_z"] + row["torque_shield_z"]
    assert torque == pytest.approx(-5 * 2 * (0.9**2 - 0.3**2) / 2, rel=0.02)


@pytest.mark.full
def test_the_vector_model_tends_to_it_as_rm_falls(alfven):
    eddies = {
        "parameters": {"eta": 100},
        "domain": {"size": ["2*pi", "2*pi"], "grid": 64},
        "fluid": {"viscosity": 0.02, "resistivity": "eta"},
        "applied_field": [0, "sqrt(eta)"],
        "initial": {"stream_function": "sin(x + y)/2 + cos(2*x - y)/4"},
        "time": {"end": 1},
        "output": QUIET,
    }
    run(alfven, eddies)
    limit = last_fields(alfven)["velocity"]

    def difference(eta):
        step = (2 * np.pi / 64) ** 2 / (6 * eta)
        settings = {"parameters.eta": eta, "model.name": "vector", "time.step": step}
        alfven("run", alfven.write_case(eddies), "-o", f"eta{eta}", set=settings)
        found = last_fields(alfven, f"eta{eta}")["velocity"]
        return np.linalg.norm(found - limit) / np.linalg.norm(limit)

    far, near = difference(3), difference(30)
    assert near < 0.01
    assert far / near == pytest.approx(10, rel=0.3)


def test_a_solve_that_fails_stops_the_run(alfven):
    case = alfven.write_case(STILL)
    failed = alfven("run", case, set={**COAXIAL, "model.potential_iterations": 2}, status=None)
    assert failed.returncode != 0 and "potential did not converge" in failed.stderr


def test_a_current_with_no_way_out_is_refused(alfven):
    settings = {**COAXIAL, "solids.gap": {"inside": f"abs(sqrt({RING}) - 0.6) < 0.1"}}
    assert "no way out" in alfven("run", alfven.write_case(STILL), set=settings, status=2).stderr


@pytest.mark.full
def test_flat_solid_walls_follow_the_law(alfven):
    walls = {
        name: {"inside": f"{sign}y > 1", "resistivity": 5}
        for name, sign in (("top", ""), ("floor", "-"))
    }
    settings = {
        "domain": {"size": [None, 2.5], "origin": [0, -1.25], "grid": [20, 30]},
        "solids": walls,
    }
    row = run(alfven, CHANNEL, settings)
    core = hartmann_core(60, 0.05)
    assert row["flow_rate_x"] == pytest.approx(2 * core * (1 - 1 / 60), rel=0.003)
    assert row["force_top_x"] == pytest.approx(60 * core * 20 / 12, rel=0.005)


BOX = {
    "domain": {"size": [None, 2, None], "grid": [20, 24, 17]},
    "fluid": {"viscosity": 0.02, "resistivity": 10},
    "applied_field": ["1 + y", "8 + 2*sin(2*pi*x*12/20)", 3],
    "initial": {"velocity": ["sin(pi*y)*cos(2*pi*z*12/17)", 0, "y*(2 - y)*sin(2*pi*x*12/20)"]},
    "boundaries": {"y-": thin(0.1), "y+": "no-slip"},
    "time": {"steps": 60, "step": 0.002},
    "output": {**QUIET, "diagnostics_every": 0.014},
}
FLAT = {
    "domain.size": [None, 2],
    "domain.grid": [20, 24],
    "initial.velocity": ["sin(pi*y)", "y*(2 - y)*sin(2*pi*x*12/20)"],
    "force": [1, 0],
}
SPLITS = {
    "2d": {**FLAT, "boundaries.y+": {"electric": "conducting"}},
    "3d": {},
    "solids": {
        "solids.ball": {"inside": "(x-0.8)^2 + (y-1)^2 + z^2 < 0.2", "resistivity": 2},
        "mean_velocity": {"x": 0.2},
    },
    "edges": {"boundaries.z-": thin(0.2), "boundaries.z+": {"electric": {"potential": 2}}},
}


@pytest.mark.parametrize("name", tiered(SPLITS, "2d"))
def test_ranks_resuming_and_output_change_no_bit(alfven, name):
    whole = alfven.run(BOX, set=SPLITS[name])
    assert summary(whole)["potential"]["steps_per_solve"] > 1
    settings = {**SPLITS[name], "time.steps": 27, "output.diagnostics_every": 0.01}
    parts = alfven.run(BOX, out="parts", set=settings, ranks=3)
    alfven("resume", parts, set={"time.steps": 60}, ranks=2)
    assert_same_end(whole, parts)


@pytest.mark.full
@pytest.mark.parametrize("name", SPLITS)
def test_a_gpu_in_slabs_agrees_with_a_cpu(gpu, name):
    settings = {**SPLITS[name], "model.precision": "double", "model.potential_tolerance": 1e-9}
    allocation = 1e5 if name == "2d" else 2e6
    gpu.run(BOX, out="slabs", set=settings, mock={"max_allocation": allocation})
    gpu.run(BOX, out="vector", set=settings, env={"ALFVEN_PATH": "vector"})
    for field in ("velocity", "current", "potential"):
        expected = last_fields(gpu, "vector")[field]
        assert last_fields(gpu, "slabs")[field] == pytest.approx(expected, abs=1e-7)


def test_the_plan_of_a_blanket_duct(alfven):
    case = {
        "units": "si",
        "domain": {"size": [None, 0.04, 0.04], "grid": [1, 96, 96]},
        "fluid": {"material": "pbli", "viscosity": 1.6e-7},
        "applied_field": [0, 1, 0],
        "boundaries": {
            "y": {"electric": {"thickness": 0.001, "conductivity": 1.1e6}},
            "z": "no-slip",
        },
        "mean_velocity": {"x": 0.01},
        "time": {"end": 100},
    }
    done = alfven("check", alfven.write_case(case))
    ha = 0.02 * np.sqrt(7.89e5 / (9838 * 1.6e-7))
    for text in (f"Ha = {ha:.4g}", "Re = 1250", f"N = {ha**2 / 1250:.4g}", "PbLi at 300 C"):
        assert text in done.stdout
    assert f"Rm = {0.01 * 0.02 * MU0 * 7.89e5:.4g}" in done.stdout
    assert f"c = {1.1e6 * 0.001 / (7.89e5 * 0.02):.4g}" in done.stdout
    assert f"Hartmann layer {48 / ha:.3g} cells" in done.stdout
    assert f"side layer {48 / ha**0.5:.3g} cells" in done.stdout
    assert "warning" not in done.stderr
    gathered = alfven("check", "case.json", set={"domain.stretch": {"y": "auto", "z": "auto"}})
    assert "side layer 8 cells" in gathered.stdout
    carried = {"model.name": "vector", "boundaries.y": "no-slip"}
    assert "needs the inductionless model" in alfven("check", "case.json", set=carried).stderr


@pytest.mark.parametrize(
    ("case", "settings", "warning"),
    [
        ("liquid-metal-duct", {"parameters.Ha": 5000}, "side layer across z is 0.45 cells"),
        ("liquid-metal-duct", {"parameters.Ha": 5000}, 'or set domain.stretch.z to "auto"'),
        ("liquid-metal-duct", {"model.hartmann_wall": False}, "hartmann_wall is off"),
        ("liquid-metal-duct", {"parameters.F": 500}, "Rm = 1 is not small"),
        ("liquid-metal-duct", {"parameters.nu": 5e-5, "parameters.eta": 1e3}, "turns turbulent"),
        ("liquid-metal-duct", {"applied_field": [0, "500 + 20*y", 0]}, "has a divergence"),
        ("pipe", {"parameters.Ha": 100}, "on solids.wall is unresolved"),
    ],
)
def test_warnings(alfven, case, settings, warning):
    assert warning in alfven("check", case, set=settings).stderr
    assert "warning" not in alfven("check", case).stderr


def test_stretching_is_not_offered_where_it_distorts_the_side_layers(alfven):
    """Against Shercliff's series, the fast duct is 0.6 % off on this grid and 7.8 % when stretched,
    and the slow one 0.35 % when stretched."""

    def warnings(speed, grid, stretch=None):
        case = {
            "units": "si",
            "domain": {"size": [None, 0.04, 0.04], "grid": [1, *grid], "stretch": stretch},
            "fluid": {"material": "PbLi"},
            "applied_field": [0, 0.3, 0],
            "boundaries": {"y": "no-slip", "z": "no-slip"},
            "mean_velocity": {"x": speed},
            "time": {"end": 100},
        }
        (alfven.folder / "duct.json").write_text(json.dumps(case))
        return alfven("check", "duct.json").stderr

    assert warnings(0.01, [24, 24]).endswith("Use more nodes.\n")
    assert "distorts the side layer across z" in warnings(0.01, [24, 24], {"z": "auto"})
    assert warnings(0.001, [24, 48], {"z": "auto"}) == ""


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"model.name": "flow"}, "has no magnetic field"),
        ({"applied_field": None, "model.name": "inductionless"}, "applied_field: missing"),
        ({"initial.magnetic": [0, 1]}, "is all the field"),
        ({"boundaries.y": {"magnetic": "conducting"}}, '"electric" instead'),
        ({"boundaries.y": thin(1), "model.name": "vector"}, "has no electric potential"),
        ({"boundaries.y": {"electric": {"thickness": 1}}}, "a thin wall needs"),
        ({"boundaries.y": {"electric": {"current": 1}}}, "add up to 2"),
        ({"boundaries.y": {"electric": "conducting", "velocity": [1, 0]}}, "cannot move"),
        ({"boundaries.y": {"electric": "conducting"}, "electric_field": 1}, "would short it"),
        ({"electric_field": {"y": 1}}, "y is not periodic"),
        ({"fluid.material": "sodium"}, '"units": "si"'),
        ({"fluid.material": "sodium", "units": "mks"}, "units: "),
        ({"fluid.resistivity": "1 + j"}, "needs the vector model"),
        ({"applied_field": [0, "sqrt(y)"]}, "is not finite"),
        ({"domain.stretch.x": "auto"}, "needs boundaries"),
        ({"time.step": 0.001}, "would overshoot"),
    ],
)
def test_what_cannot_apply_is_refused(alfven, settings, reason):
    assert reason in alfven("check", alfven.write_case(CHANNEL), set=settings, status=2).stderr
