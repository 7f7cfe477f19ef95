"""Inlets, open faces and walls that move in time, against exact flows."""

import numpy as np
import pytest
from runs import arrays, assert_same_end, snapshots, table

PARABOLA = "6*y*(1-y)"
# Rows of 32 nodes throughout, so that kernels are reused.
PIPE = {
    "domain": {"size": [2, 1], "grid": 32},
    "fluid": {"viscosity": 0.2},
    "boundaries": {"x-": {"velocity": [PARABOLA, 0]}, "x+": "outflow", "y": "no-slip"},
    "time": {"end": 20, "steady": 1e-4},
    "output": {"images_every": 0},
}
DROP = {"boundaries.x-": {"pressure": 104.8}, "boundaries.x+": {"pressure": 100}}


def last(folder):
    return arrays(snapshots(folder)[-1])


def momentum(fields):
    return fields["density"][..., None] * fields["velocity"]


def run_quietly(alfven, case, settings=None, out="out", **options):
    result = alfven("run", alfven.write_case(case), "-o", out, set=settings, **options)
    assert "warning" not in result.stderr
    return alfven.folder / out


def check(alfven, settings, status=0):
    result = alfven("check", alfven.write_case(PIPE), set=settings, status=status)
    return result.stdout + result.stderr


def test_an_inlet_feeds_poiseuille_flow_which_a_snapshot_keeps(alfven):
    out = run_quietly(alfven, PIPE)
    rows, fields = table(out), last(out)
    assert rows["time"][-1] < 20
    assert rows["flow_rate_xmin"][-1] == pytest.approx(1, rel=1e-6)
    assert rows["flow_rate_xmax"][-1] == pytest.approx(-1, rel=1e-5)
    assert rows["mean_pressure_xmin"][-1] == pytest.approx(12 * 0.2 * 2, rel=0.01)
    assert abs(rows["mean_pressure_xmax"][-1]) < 1e-3
    y, j = fields["y"][:, None], momentum(fields)
    assert np.abs(j[..., 0] - 6 * y * (1 - y)).max() < 0.006
    assert np.abs(j[:, -1] - j[:, 16]).max() < 1e-4

    again = {"initial.file": str(snapshots(out)[-1]), "time": {"end": 0.3}}
    assert "smoothly" in check(alfven, {})
    assert "smoothly" not in check(alfven, again)
    later = table(run_quietly(alfven, PIPE, again, out="again"))
    # A snapshot holds no viscous stress, and the first steps rebuild it.
    assert later["kinetic_energy"] == pytest.approx(rows["kinetic_energy"][-1], rel=0.01)
    assert later["flow_rate_xmin"][1:] == pytest.approx(1, rel=1e-6)


def test_a_pressure_drop_gives_the_exact_gradient(alfven):
    out = run_quietly(alfven, PIPE, DROP)
    fields = last(out)
    assert np.abs(fields["pressure"] - (104.8 - 2.4 * fields["x"])).max() < 1e-3
    assert np.ptp(momentum(fields), axis=1).max() < 1e-4
    assert table(out)["flow_rate_xmin"][-1] == pytest.approx(1, rel=0.005)


def test_a_jet_and_a_plug_bring_exactly_their_flow(alfven):
    inlets = {"boundaries.x-.velocity": [1, 0], "boundaries.y+.velocity": [0, "-(abs(x-1)<0.3)"]}
    row = table(run_quietly(alfven, PIPE, inlets))[-1]
    assert row["flow_rate_xmin"] == pytest.approx(1, rel=1e-6)
    assert row["flow_rate_ymax"] == pytest.approx(0.6, rel=1e-3)
    assert -row["flow_rate_xmax"] == pytest.approx(1 + row["flow_rate_ymax"], rel=1e-4)


def inlet(*velocity):
    return {"velocity": list(velocity)}


OPEN = {"pressure": 0}
CORNERS = {
    "inlets-and-open": (
        {"x-": inlet(1, 0.5), "y-": inlet(1, 0.5), "x+": OPEN, "y+": "outflow"},
        [1, 0.5],
        {"xmin": 1, "xmax": -1, "ymin": 1, "ymax": -1},
    ),
    "suction": (
        {"x-": OPEN, "y-": "outflow", "x+": inlet(1, 0.5), "y+": inlet(1, 0.5)},
        [1, 0.5],
        {"xmin": 1, "xmax": -1, "ymin": 1, "ymax": -1},
    ),
    "slip": (
        {"x-": inlet(1, 0), "x+": "outflow", "y-": "free-slip", "y+": inlet(1, 0)},
        [1, 0],
        {"xmin": 1, "xmax": -1},
    ),
}


@pytest.mark.parametrize("name", CORNERS)
def test_corners_leave_a_uniform_flow_alone(alfven, name):
    faces, velocity, rates = CORNERS[name]
    settings = {"boundaries": faces, "initial.velocity": velocity, "time": {"steps": 400}}
    out = run_quietly(alfven, PIPE, settings)
    assert np.abs(last(out)["velocity"][..., :2] - velocity).max() < 1e-4
    for side, rate in rates.items():
        assert table(out)[f"flow_rate_{side}"] == pytest.approx(rate, rel=1e-4)


def test_couette_flow_passes_through_open_faces(alfven):
    faces = {"x-": inlet("y", 0), "x+": OPEN, "y-": "no-slip", "y+": inlet(1, 0)}
    out = run_quietly(alfven, PIPE, {"boundaries": faces})
    fields = last(out)
    assert np.abs(fields["velocity"][..., 0] - fields["y"][:, None]).max() < 2e-3
    assert table(out)["flow_rate_xmax"][-1] == pytest.approx(-0.5, rel=1e-4)


@pytest.mark.parametrize(("face", "least", "most"), [("outflow", 0, 0.025), (OPEN, 0.9, 1)])
def test_an_outflow_lets_a_pulse_leave(alfven, face, least, most):
    # A step of 1 on cells of 1 makes the speed of sound 1/√3.
    pulse = "1e-3*exp(-((y-100)/8)^2)"
    settings = {
        "domain": {"size": [32, 200], "grid": 32},
        "fluid.viscosity": 0.001,
        "boundaries": {"y-": inlet(0, 1e-9), "y+": face},
        "initial": {"density": f"1+{pulse}", "velocity": [0, f"{pulse}/sqrt(3)"]},
        "time": {"steps": 300, "step": 1},
    }
    echo = np.abs(last(alfven.run(PIPE, set=settings))["density"] - 1).max() / 1e-3
    assert least < echo < most


def test_vortices_that_reverse_the_flow_leave_by_an_outflow(alfven):
    eddy = "0.7*exp(-((x-0.5)^2+(y-{})^2)/0.04)"
    settings = {
        "domain": {"size": [1, 2], "grid": 32},
        "fluid.viscosity": 2e-4,
        "boundaries": {"y-": inlet(0, 1), "y+": "outflow"},
        "initial.stream_function": f"-x+{eddy.format(0.7)}-{eddy.format(1.3)}",
        "time": {"end": 8},
    }
    out = alfven.run(PIPE, set=settings)
    assert arrays(snapshots(out)[0])["velocity"][..., 1].min() < -1
    assert np.abs(last(out)["velocity"][..., :2] - [0, 1]).max() < 0.05
    assert abs(table(out)["mean_pressure_ymax"][-20:].mean()) < 0.01


@pytest.mark.parametrize("sides", ["outflow", OPEN])
def test_a_stream_along_open_faces_is_stable(alfven, sides):
    settings = {
        "fluid.viscosity": 1e-5,
        "boundaries": {"x-": inlet(1, 0), "x+": sides, "y": sides},
        "initial.velocity": ["1+1e-3*noise(1)", "1e-3*noise(2)"],
        "time": {"end": 16},
    }
    assert np.abs(last(alfven.run(PIPE, set=settings))["velocity"][..., :2] - [1, 0]).max() < 2e-3


STOKES = {
    "domain": {"size": [None, 8], "grid": [32, 64]},
    "fluid.viscosity": 0.5,
    "boundaries": {"y-": inlet("sin(t)", 0), "y+": "no-slip"},
}


def test_stokes_layer_on_an_oscillating_wall(alfven):
    k = 1 + 1j
    start = {"initial.velocity": ["-exp(-y)*sin(y)", 0], "time": {"end": 7, "steady": 0.1}}
    result = alfven("run", alfven.write_case(PIPE), "-o", "out", set={**STOKES, **start})
    assert "its boundaries" in result.stderr
    assert "balance" not in result.stderr
    fields = last(alfven.folder / "out")
    exact = (np.exp(7j) * np.sinh(k * (8 - fields["y"])) / np.sinh(8 * k)).imag
    assert np.abs(fields["velocity"][:, 0, 0] - exact).max() < 0.005


def test_a_resumed_run_on_two_ranks_keeps_its_bits(alfven):
    settings = {
        "model.collision": "blended",
        "boundaries.x-.velocity": [f"{PARABOLA}*(1+sin(9*t)/2)", 0],
        "boundaries.y+": {"pressure": 0.1},
        "time": {"steps": 150, "step": 0.001},
    }
    whole = alfven.run(PIPE, set=settings)
    parts = alfven.run(PIPE, out="parts", set={**settings, "time.steps": 70}, ranks=2)
    alfven("resume", parts, set={"time.steps": 150})
    assert_same_end(whole, parts)


def test_an_oscillating_pressure_drives_womersley_flow(alfven):
    settings = {"boundaries.x-": {"pressure": "2*sin(8*t)"}, "boundaries.x+": OPEN}
    rows = table(run_quietly(alfven, PIPE, {**settings, "time": {"end": 4}}))[-20:]
    half = np.sqrt(8j / 0.2) / 2
    amplitude = (1 - np.tanh(half) / half) / 8j
    # A flow rate is that of the last step.
    exact = (amplitude * np.exp(8j * (rows["time"] - rows["time"] / rows["step"] / 2))).imag
    assert np.abs(rows["flow_rate_xmin"] - exact).max() < 0.01 * abs(amplitude)


def test_an_inlet_feeds_hartmann_flow(alfven):
    hartmann = 3
    settings = {
        "domain": {"size": [2, 8], "origin": [-1, 0], "grid": 32},
        "fluid": {"viscosity": 1, "resistivity": 1},
        "initial.magnetic": [hartmann, 0],
        "boundaries": {"x": "no-slip", "y-": inlet(0, "0.15*(1-x^2)"), "y+": "outflow"},
        "time.steady": 1e-3,
    }
    fields = last(run_quietly(alfven, PIPE, settings))
    x, mean = fields["x"], 0.1
    exact = (1 - np.cosh(hartmann * x) / np.cosh(hartmann)) / (1 - np.tanh(hartmann) / hartmann)
    assert np.abs(momentum(fields)[64:, :, 1] - mean * exact).max() < 0.01 * mean
    gradient = mean * hartmann**2 / (hartmann / np.tanh(hartmann) - 1)
    slope = np.polyfit(fields["y"][64:], fields["pressure"][64:].mean(axis=1), 1)[0]
    assert -slope == pytest.approx(gradient, rel=0.01)


@pytest.mark.full
@pytest.mark.parametrize(
    ("along", "nodes", "stretch", "path"),
    [(0, 48, {}, "node"), (1, 32, {"y": "2-s"}, "vector"), (2, 32, {"x": "1+s*(1-s)"}, "vector")],
)
def test_a_duct_in_si(alfven, along, nodes, stretch, path):
    side, speed, density, viscosity = 0.01, 2e-4, 1000, 1e-6
    axis = "xyz"[along]
    size, grid, velocity = [side] * 3, [16] * 3, [0] * 3
    size[along], grid[along], velocity[along] = 3 * side, nodes, -speed
    faces = dict.fromkeys("xyz", "no-slip")
    faces[axis] = {"velocity": "outflow", "pressure": 101325}
    faces[f"{axis}+"] = inlet(*velocity)
    case = {
        "units": "si",
        "domain": {"size": size, "grid": grid, "origin": [0.3, -0.2, 0.1], "stretch": stretch},
        "fluid": {"density": density, "viscosity": viscosity},
        "model": {"precision": "double"},
        "boundaries": faces,
        "time": {"end": 60},
        "output": {"images_every": 0},
    }
    out = run_quietly(alfven, case, env={"ALFVEN_PATH": path})
    row, fields = table(out)[-1], last(out)
    assert row[f"flow_rate_{axis}max"] == pytest.approx(speed * side**2, rel=1e-6)
    assert row[f"flow_rate_{axis}min"] == pytest.approx(-speed * side**2, rel=1e-3)
    assert row[f"mean_pressure_{axis}min"] == pytest.approx(101325, abs=1e-5)
    pressure = np.moveaxis(fields["pressure"], 2 - along, 0).mean(axis=(1, 2))[: nodes // 2]
    slope = np.polyfit(fields[axis][: nodes // 2], pressure - pressure[0], 1)[0]
    assert slope == pytest.approx(density * viscosity * speed / (0.0351443 * side**2), rel=0.015)


@pytest.mark.full
def test_a_pipe_through_a_solid(alfven):
    case = {
        "domain": {"size": [2, 1.125, 1.125], "origin": [0, -0.55, -0.57], "grid": 32},
        "fluid": {"viscosity": 0.2},
        "solids": {"pipe": {"inside": "y^2+z^2>0.25"}},
        "boundaries": {
            **dict.fromkeys("yz", "no-slip"),
            "x-": inlet("2*(1-4*(y^2+z^2))", 0, 0),
            "x+": "outflow",
        },
        "time": {"end": 2},
        "output": {"images_every": 0},
    }
    out = run_quietly(alfven, case)
    row, pressure = table(out)[-1], last(out)["pressure"][9, 9]
    assert row["flow_rate_xmin"] == pytest.approx(np.pi / 4, rel=0.005)
    assert row["flow_rate_xmax"] == pytest.approx(-np.pi / 4, rel=0.005)
    assert pressure[15] - pressure[31] == pytest.approx(32 * 0.2, rel=0.02)


@pytest.mark.full
def test_both_paths_agree(alfven):
    settings = {
        "boundaries.y+": OPEN,
        "boundaries.y-": inlet("sin(9*t)", 0),
        "time": {"steps": 300},
    }
    vector, node = (
        last(alfven.run(PIPE, out=path, set=settings, env={"ALFVEN_PATH": path}))["velocity"]
        for path in ("vector", "node")
    )
    assert np.abs(vector - node).max() < 1e-4 * np.abs(vector).max()


@pytest.mark.full
def test_faces_at_the_ends_of_rows_act_as_those_along_them(alfven):
    """Rows of 19 nodes give whole vectors of ends, and a part of one."""

    def run(a, b, c):
        def vector(*parts):
            return [parts[(a, b, c).index(axis)] for axis in "xyz"]

        case = {
            "domain": {"size": [1, 1, 1], "grid": 19},
            "model": {"collision": "bgk"},
            "fluid": {"viscosity": 0.05},
            "boundaries": {
                f"{a}-": inlet(*vector(f"(1 + {c})*{b}*sin(9*t)", f"0.2*{c}", 0)),
                f"{a}+": "outflow",
                f"{b}-": "no-slip",
                f"{b}+": "free-slip",
                c: "no-slip",
            },
            "time": {"steps": 150, "step": 0.001},
            "output": {"images_every": 0},
        }
        velocity = last(alfven.run(case, out=a))["velocity"]
        order = ["xyz".index(axis) for axis in (a, b, c)]
        return velocity.transpose(*(2 - axis for axis in order), 3)[..., order]

    ends, along = run(*"xyz"), run(*"zxy")
    assert np.abs(ends).max() > 0.5
    np.testing.assert_allclose(ends, along, atol=2e-5)


def test_the_step_allows_for_the_pressure_drop(alfven):
    long = {"domain": {"size": [40, 1], "grid": 640}}
    assert "compresses the fluid by about 0.25 %" in check(alfven, long)
    assert "warning" not in check(alfven, long)
    assert "will compress the fluid" in check(alfven, {**long, "time.step": 0.001})
    assert "Mach        0.0" in check(alfven, DROP)
    assert "speed 3," in check(alfven, {"boundaries.x-.velocity": ["3*min(t,1)", 0]})


def test_setting_a_pressure_replaces_a_velocity(alfven):
    plan = check(alfven, {"boundaries.x-.pressure": 1, "boundaries.x+.pressure": -1})
    assert "x- open, pressure 1\n" in plan
    assert "x+ outflow, pressure -1\n" in plan


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"boundaries.x+": "no-slip"}, "boundaries.x-: this inlet has no way out"),
        ({"solids.dam.inside": "abs(x-1)<0.2"}, "no way out past the solids"),
        ({"boundaries.x+": {"pressure": "outflow"}}, '"velocity": "outflow"'),
        ({"boundaries.x+": {"pressure": "log(-y)"}}, "pressure in boundaries is not finite"),
        ({"fluid.resistivity": 1, "model.name": "hybrid"}, "the vector model or the flow model"),
    ],
)
def test_refusals(alfven, settings, words):
    assert words in check(alfven, settings, status=2)


def test_inlets_that_balance_need_no_open_face(alfven):
    assert "warning" not in check(alfven, {"boundaries.x+": inlet(1, 0)})
    assert "warning" not in check(alfven, {"boundaries": {"x": inlet("sin(t)", 0)}})
