"""tools/spectral.py reads a case as the program does, and writes what the program writes."""

import io
import os
import re
import subprocess
import sys
from pathlib import Path

import known
import numpy as np
import pytest
from formulas import FUNCTIONS, evaluate
from runs import VORTEX, arrays, snapshots, summary, table, tiered

ROOT = Path(__file__).resolve().parents[2]


def spectral(alfven, case, *settings, status=0):
    """The rows, and the warnings or the error. The last state is in last.h5."""
    source = alfven.write_case(case) if isinstance(case, dict) else case
    command = [sys.executable, "-B", ROOT / "tools/spectral.py", source, "--snapshot", "last.h5"]
    done = subprocess.run(
        [*command, *(f"--set={setting}" for setting in settings)],
        cwd=alfven.folder,
        env={**os.environ, "ALFVEN": alfven.binary},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == status, done.stderr
    if status:
        return None, done.stderr
    return np.genfromtxt(io.StringIO(done.stdout), delimiter=",", names=True), done.stderr


def test_formulas_mean_what_they_do_to_the_program(alfven):
    parameters = {"lambda": "2*B₀", "B₀": "x/7 + 0.05", "ν": 0.25, "e": 3, "if": 2, "or": 4}
    formulas = [
        "-2^2 + 2^3^2/500 + 2**-x - -x",
        "(x > 1 && x <= 4 || !x) + (x == 0) + (x != 0)/2 + !x^2 + (1 + x ≥ 3) + (x < 2 && 5)",
        "2π − x² × 10⁻¹ + 1.e-1·ν + .5E+1 ÷ 007 + lambda*e + mu0*1e6 + Pi + dx",
        "IF(x > 3, sqrt(x - 3), if) + mod(-x, 2) + round(-2.5) + round(x) + min(x, 3, 5 - x)",
        "(x > 1 and not x > 4 OR x > 5) + 2*(not not x) + (or or 0)",
        "max(x, 2) + atan2(x, -1) + hypot(x, 2) + pow(x, 1.5) + acosh(1 + x)",
    ]
    several = {"if", "mod", "min", "max", "atan2", "hypot", "pow", "acosh"}
    unary = sorted(FUNCTIONS.keys() - several - {"arcsinh", "arccosh", "arctanh"})
    formulas += [f"{name}(B₀)" for name in unary]
    rows = " + ".join(f"if(round(y/dx) == {i}, {text}, 0)" for i, text in enumerate(formulas))
    settings = {
        "parameters": parameters,
        "domain": {"size": ["2*pi", None], "grid": [20, len(formulas)]},
        "initial": {"velocity": [rows, 0], "density": 1},
        "model.precision": "double",
        "time.steps": 0,
    }
    data = arrays(snapshots(alfven.run(VORTEX, set=settings))[0])
    scope = {**parameters, "x": data["x"], "dx": np.pi / 10}
    for text, values in zip(formulas, data["velocity"][..., 0], strict=True):
        np.testing.assert_allclose(evaluate(text, scope), values, atol=1e-11, err_msg=text)


def test_a_forced_flow_without_a_field(alfven):
    path = alfven.folder / "my case.json"
    path.write_text(
        """// An oscillating shear, which is also pushed along x.
        {"parameters": {"ω": 1, "nu": "1/8", "push": "cos(ω*t)*sin(y)"},
         "domain": {"size": ["2π", "2π"], "grid": 20, "origin": [0, 0.4]},
         "fluid": {"viscosity": "nu", "resistivity": 1}, "force": {"x": "push + 0.1"},
         "boundaries": {"x": "periodic"}, "output": {"diagnostics_every": "1/2"},
         "time": {"end": "pi/3", "speed": 1},}""",
        encoding="utf-16",
    )
    rows, warnings = spectral(alfven, path, "parameters.ω=3")
    t = np.array([0, 0.5, 1, np.pi / 3])
    shear = ((np.exp(3j * t) - np.exp(-t / 8)) / (1 / 8 + 3j)).real
    assert not warnings
    assert rows["time"] == pytest.approx(t, rel=1e-14)
    assert rows["mean_momentum_x"] == pytest.approx(0.1 * t)
    assert rows["power"] == pytest.approx(shear * np.cos(3 * t) / 2 + 0.01 * t, abs=1e-7)
    data = arrays(alfven.folder / "last.h5")
    expected = shear[-1] * np.sin(data["y"]) + 0.1 * t[-1]
    np.testing.assert_allclose(data["velocity"][:, 3, 0], expected, atol=1e-7)


STARTS = {
    "2d": {
        "domain": {"size": ["2*pi", None], "grid": [20, 40], "origin": [1, -2]},
        "initial": {
            "stream_function": "0.1*sin(x + y/2)",
            "flux_function": "0.003*cos(x)*sin(y/2) + 0.002*x - 0.001*y",
            "density": 1,
        },
    },
    "one-deep": {
        "domain": {"size": ["2*pi", None, None], "grid": [20, 1, 20]},
        "initial": {
            "velocity": ["0.1*cos(z)", "0.1*sin(x + z)", 0.05],
            "magnetic": [0.002, "0.003*cos(x)", "0.001*sin(x)"],
        },
    },
}


@pytest.mark.parametrize("start", tiered(STARTS, "2d"))
def test_the_results_are_laid_out_and_scaled_like_the_program_s(alfven, start):
    case = {**known.SI, **STARTS[start], "time": {"steps": 30, "mach": 0.02}}
    out = alfven.run({**case, "model": {"precision": "double"}})
    rows, warnings = spectral(alfven, case)
    assert not warnings
    assert rows["time"][-1] == pytest.approx(summary(out)["time"], rel=1e-12)
    theirs = table(out)[0]
    for name in rows.dtype.names:
        assert rows[name][0] == pytest.approx(theirs[name], rel=0.003, abs=1e-11), name
    ours, theirs = arrays(alfven.folder / "last.h5"), arrays(snapshots(out)[-1])
    assert ours.keys() == theirs.keys() - {"gamma", "pressure"}
    for name, values in ours.items():
        np.testing.assert_allclose(
            values, theirs[name], atol=0.03 * abs(values).max(), err_msg=name
        )
    again, _ = spectral(alfven, case, "initial.file=last.h5", "time.steps=1")
    assert again["total_energy"][0] == pytest.approx(rows["total_energy"][-1], rel=1e-9)


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("fluid.viscocity=1", "viscosity"),
        ("boundaries.y=no-slip", "must be periodic"),
        ("fluid.resistivity=0.1 + j/100", "constant resistivity"),
        ("initial.velocity=[sin(x), 0]", "not solenoidal"),
        ("initial.density=1 + sin(x)/10", "density must be 1"),
    ],
)
def test_what_it_cannot_solve_is_refused(alfven, setting, words):
    assert words in spectral(alfven, VORTEX, setting, status=2)[1]


def test_lost_detail_draws_warnings(alfven):
    settings = "initial.velocity.0=sin(y) + sin(8*y)/10", "fluid.resistivity=0.001"
    _, warnings = spectral(alfven, VORTEX, *settings)
    assert "of initial.velocity is dropped" in warnings
    assert "under-resolved" in warnings


@pytest.mark.parametrize(
    ("case", "grid", "digits"),
    [
        ("orszag-tang", 128, (1e-5, 3e-3)),
        pytest.param("orszag-tang", 512, (6e-7, 2e-4), marks=pytest.mark.full),
        pytest.param("orszag-tang-3d", 96, (6e-7, 1e-3), marks=pytest.mark.full),
    ],
)
def test_it_gives_the_references_of_alfven_validate(alfven, case, grid, digits):
    source = (ROOT / "host/validate/vortices.c").read_text(encoding="utf-8")
    found = re.findall(r"\{((?:[\d.]+, ){4}[\d.]+)\}", source)
    references = np.loadtxt(found, delimiter=",").reshape(2, 2, 5)[int(case.endswith("3d"))]
    every = f"output.diagnostics_every={references[0, 0]}"
    rows, _ = spectral(alfven, case, f"domain.grid={grid}", every)
    names = ("kinetic_energy", "magnetic_energy", "max_vorticity", "max_current")
    for name, values in zip(names, references.T[1:], strict=True):
        assert rows[name][1:] == pytest.approx(values, rel=digits["max" in name]), name
