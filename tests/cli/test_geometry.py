"""Solids in the case and in the plan: masks and voxels, advice, drawings and resuming."""

import math
import re
import struct
import zlib

import h5py
import numpy as np
import pytest
from PIL import Image
from runs import assert_same_end, snapshots, table

DISC = "(x - 0.5)^2 + (y - 0.5)^2 < 0.2^2"
CASE = {
    "domain": {"size": [2, 1], "grid": 64},
    "fluid": {"viscosity": 0.05},
    "boundaries": {"y": "no-slip"},
    "solids": {"a": {"inside": DISC}},
    "time": {"end": 1, "speed": 1},
}
# An L in the lower left, which no flip or transposition leaves alone. Its first row is at y = 0.
MASK = np.zeros((32, 64), bool)
MASK[4:20, 8:12] = MASK[4:8, 8:32] = True


def check(alfven, *arguments, status=0, **settings):
    settings = {key.replace("__", "."): value for key, value in settings.items()}
    return alfven("check", alfven.write_case(CASE), *arguments, set=settings, status=status)


def figure(text, before):
    return float(re.search(re.escape(before) + r"([-+.e\d]+)", text)[1])


def write_block(path, low, high):
    facets = []
    for axis, side in np.ndindex(3, 2):
        square = [np.roll([side, u, v], axis) for u, v in [(0, 0), (1, 0), (1, 1), (0, 1)]]
        corners = np.where(square[:: 1 if side else -1], high, low)
        facets += [corners[[0, 1, 2]], corners[[0, 2, 3]]]
    records = [struct.pack("<12fH", 0, 0, 0, *facet.flat, 0) for facet in facets]
    path.write_bytes(bytes(80) + struct.pack("<I", 12) + b"".join(records))


def write_png(path, width, height, depth, interlace, rows):
    def chunk(body):
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    header = b"IHDR" + struct.pack(">IIBBBBB", width, height, depth, 0, 0, 0, interlace)
    data = b"IDAT" + zlib.compress(b"".join(b"\0" + row.tobytes() for row in rows))
    path.write_bytes(b"\x89PNG\r\n\x1a\n" + chunk(header) + chunk(data) + chunk(b"IEND"))


def write_mask(path, kind):
    dark = MASK[::-1]
    grey = np.where(dark, 110, 145).astype("u1")
    if kind in ("bool", "fractions"):
        with h5py.File(path, "w") as file:
            file["solid"] = MASK if kind == "bool" else np.where(MASK, 0.6, 0.4)[None]
    elif kind == "16-bit":
        write_png(path, 64, 32, 16, 0, (grey.astype("u2") * 256 + 255 * dark).astype(">u2"))
    elif kind == "interlaced":
        passes = ["0088", "0488", "4084", "0244", "2042", "0122", "1021"]
        parts = [grey[y::down, x::across] for y, x, down, across in (map(int, p) for p in passes)]
        write_png(path, 64, 32, 8, 1, [row for part in parts for row in part])
    elif kind == "transparent":
        Image.fromarray(np.dstack([0 * grey] * 3 + [255 - grey])).save(path, "PNG")
    elif kind == "paletted":
        image = Image.fromarray(dark.astype("u1"))
        image.putpalette([0, 0, 0, 0, 0, 200])
        image.save(path, "PNG", transparency=0)
    else:
        Image.fromarray(~np.kron(dark, np.ones((3, 3), bool))).save(path, "PNG")


@pytest.mark.parametrize(
    "kind", ["16-bit", "interlaced", "transparent", "paletted", "finer", "bool", "fractions"]
)
def test_masks_and_voxels_give_the_body_of_an_expression(alfven, kind):
    write_mask(alfven.folder / "body", kind)
    plan = check(alfven, "--draw", "file.png", solids__a__file="body")
    assert "a: 24 x 16 cells, volume 0.1406 per unit depth, 144 nodes; a staircase" in plan.stdout
    assert "warning" not in plan.stderr
    inside = "x > 7.5*dx and y > 4*dx and (x < 11.5*dx and y < 20*dx or x < 31.5*dx and y < 8*dx)"
    check(alfven, "--draw", "formula.png", solids__a__inside=inside)
    assert (alfven.folder / "file.png").read_bytes() == (alfven.folder / "formula.png").read_bytes()


def test_bad_masks_and_voxels_are_named(alfven):
    def refusal(status=2, **settings):
        return check(alfven, solids__a__file="body", status=status, **settings).stderr

    path = alfven.folder / "body"
    assert "cannot read" in refusal(5)
    write_mask(path, "finer")
    assert "the case is 3D" in refusal(domain__size=[2, 1, 1])
    assert "do not apply" in refusal(solids__a__scale=2)
    assert "stretched to fill it" in refusal(0, domain__size=[1, 1])
    path.write_bytes(path.read_bytes()[:-30])
    assert "truncated" in refusal()
    write_png(path, 100000, 100000, 8, 0, [])
    assert "limit is 32768" in refusal()
    for name, shape, cause in [("solid", (2000,) * 3, "limit"), ("mask", (4, 4), "no dataset")]:
        with h5py.File(path, "w") as file:
            file.create_dataset(name, shape, "u1", chunks=True)
        assert cause in refusal()


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"solids__a__inside": "x^2 + y^2 - 1"}, "must be true within the body"),
        ({"solids__a__inside": "x < t"}, "cannot depend on t"),
        ({"solids__a__resistivity": 1}, "the flow model has no magnetic field"),
        ({"solids__a__scale": 2}, "places the surface of an STL file"),
        ({"solids__a__velocity": ["1/(x - 0.5)", 0]}, "solids.a.velocity is not finite"),
        ({"solids": {"inside": DISC}}, "needs a name"),
        ({"solids": {f"s{i}": {"inside": DISC} for i in range(65)}}, "limit is 64"),
        ({"solids__a__inside": "y < 2"}, "no fluid in the box"),
        ({"boundaries": None, "initial__random__kinetic": 1}, "a solid rules out"),
    ],
)
def test_a_bad_solid_is_refused(alfven, settings, cause):
    assert cause in check(alfven, status=2, **settings).stderr


@pytest.mark.parametrize(
    ("settings", "advice"),
    [
        ({"solids__a__inside": "hypot(x - 1, y - 3) < 0.2"}, "outside the box"),
        ({"solids__a__inside": "hypot(x - 500, y - 500) < 200"}, "inside by 0.001"),
        ({"solids__a__inside": "hypot(x - 5e-4, y - 5e-4) < 2e-4"}, "inside by 1000"),
        ({"solids__a__inside": "abs(y - 0.5) < 0.005"}, "thinner than a cell"),
        ({"solids__a__inside": "abs(y - 0.3*x - 0.2) < 0.005"}, "thinner than a cell"),
        ({"solids__a__inside": f"{DISC} or abs(y - 0.5) < 0.005"}, "has parts thinner"),
        ({"solids__b__inside": "abs(x - 0.5) < 0.3"}, "covered by the solids that follow"),
        ({"solids__a__velocity": [1, 0]}, "crosses the body's own surface"),
        ({"solids__a__velocity": ["-y", "x"]}, "crosses the body's own surface"),
        ({"solids__a": {"file": "mm.stl"}}, "set solids.a.scale to 0.001"),
        ({"solids__a": {"file": "mm.stl", "scale": 1e-6}}, "set solids.a.scale to 0.001"),
        ({"solids__a": {"file": "mm.stl", "scale": 0.001}}, None),
        ({"solids__a": {"inside": "hypot(x, y - 0.5) < 0.1", "velocity": ["0.5 - y", "x"]}}, None),
        ({"solids__a": {"inside": "y < 0.2 + 0.05*sin(pi*x)"}}, None),
        ({"solids__a": {"inside": "abs(y - 0.3*x - 0.2) < dx"}}, None),
        ({"solids__a": {"inside": "y < 0.2", "velocity": ["sin(t)", 0]}}, None),
    ],
)
def test_the_plan_names_what_the_grid_cannot_see(alfven, settings, advice):
    write_block(alfven.folder / "mm.stl", [300, 400, -100], [600, 600, 100])
    warnings = check(alfven, **settings).stderr
    assert advice in warnings if advice else not warnings


def test_a_body_that_swallows_the_box_is_given_its_scale(alfven):
    write_block(alfven.folder / "mm.stl", [-100, -100, -100], [300, 200, 100])
    refusal = check(alfven, solids__a__file="mm.stl", status=2).stderr
    assert "no fluid" in refusal
    assert "set solids.a.scale to 0.001" in refusal


def test_the_scales_are_those_of_the_fluid_and_the_bodies(alfven):
    r2 = "((x - 0.5)^2 + (y - 0.5)^2)"
    walls = {"boundaries__x": "free-slip", "time__speed": None}
    vortex = check(alfven, initial__velocity=[f"(0.5 - y)/{r2}", f"(x - 0.5)/{r2}"], **walls)
    assert figure(vortex.stdout, "U = ") == pytest.approx(5, rel=0.03)
    assert figure(vortex.stdout, "L = ") == pytest.approx(0.4, rel=0.005)
    assert figure(vortex.stdout, "volume ") == pytest.approx(0.04 * math.pi, rel=0.001)
    spin = {"inside": "hypot(x, y - 0.5) < 0.2", "velocity": ["10*t*(0.5 - y)", "10*t*x"]}
    wrapped = check(alfven, solids__a=spin, time__speed=None).stdout
    assert "wrapped across the periodic faces of x" in wrapped
    assert 2 * (1 - 0.5 / 6.4) < figure(wrapped, "U = ") <= 2, (
        "the nodes are within half a cell of the rim"
    )


def test_the_step_of_a_forced_flow_allows_for_the_drag(alfven):
    """Poiseuille's speed in a pipe, in a box that has no walls."""
    result = check(
        alfven,
        domain={"size": [None, 1, 1], "grid": [1, 64, 64], "origin": -0.5},
        boundaries=None,
        solids__a__inside="y^2 + z^2 > 0.4^2",
        solids__lining__inside="abs(hypot(y, z) - 0.402) < 0.002",
        force=[1, 0, 0],
        time={"end": 1000},
    )
    assert not result.stderr
    plan = result.stdout
    assert figure(plan, "U = ") == pytest.approx(0.4**2 / (4 * 0.05), rel=0.15)
    assert figure(plan, "L = ") == pytest.approx(0.4, rel=0.03)
    assert "no spectra: a solid rules them out" in plan


def test_a_drawing_shows_the_body_and_replaces_only_a_drawing(alfven):
    for _ in range(2):
        check(alfven, "--draw", "solids.png")
    picture = np.asarray(Image.open(alfven.folder / "solids.png").convert("RGB"), int)
    coloured = np.ptp(picture, axis=2) > 50
    assert coloured.sum() / (900 * 450) == pytest.approx(0.04 * math.pi / 2, rel=0.05)
    assert "will not replace" in check(alfven, "--draw", "case.json", status=2).stderr


def test_a_run_resumes_without_its_file(alfven):
    path = alfven.folder / "body.stl"
    write_block(path, [-0.11, 0.32, -1], [0.3, 0.58, 1])
    case = {**CASE, "solids": {"a": {"file": "body.stl"}}, "force": [1, 0]}
    case["time"] = {"steps": 40, "step": 0.001}
    whole = alfven.run(case, out="whole")
    parts = alfven.run(case, set={"time.steps": 15})
    path.write_text("something else")
    alfven("resume", parts, set={"time.steps": 40})
    assert_same_end(whole, parts)
    assert table(parts)["kinetic_energy"][-1] > 0

    onward = {
        "solids.a.inside": "abs(x - 0.095) < 0.205 and abs(y - 0.45) < 0.13",
        "initial.file": str(snapshots(whole)[-1]),
    }
    assert "warning" not in alfven("check", "case.json", set=onward).stderr

    with h5py.File(parts / "checkpoint-solids.h5", "r+") as record:
        record["crossings"][0, 2] = 0.25
    assert "damaged" in alfven("resume", parts, set={"time.steps": 50}, status=5).stderr
    alfven.run({**case, "solids": {"a": {"inside": DISC}}}, "--force", set={"time.steps": 1})
    alfven("resume", parts, set={"time.steps": 2})
