"""Results that another tool has rewritten, as to compress them, stay a part of their run."""

import struct
import xml.etree.ElementTree as ET

import h5py
import pytest
from runs import GENTLE, assert_same_end, snapshots

HALF = {"time.steps": 20, "output.fields_every": 0.5}


def compress(path, keeps_attributes=True):
    """The attributes come last, so the stamp is no longer near the start."""
    copy = path.with_suffix(".new")
    with h5py.File(path) as old, h5py.File(copy, "w") as new:
        for name in old:
            if isinstance(old[name], h5py.Dataset):
                packed = "gzip" if old[name].shape else None
                new.create_dataset(name, data=old[name][()], compression=packed)
            else:
                old.copy(name, new)
        new.attrs.update(old.attrs if keeps_attributes else {})
    copy.replace(path)


def listed(out):
    """The time of each file in fields.xdmf."""
    grids = ET.parse(out / "fields.xdmf").iterfind(".//Grid[@Name='fields']")
    return {
        grid.findtext("Attribute/DataItem").split(":")[0]: float(grid.find("Time").get("Value"))
        for grid in grids
    }


@pytest.mark.parametrize("keeps_attributes", [True, False])
def test_compressed_snapshots_stay_listed(alfven, keeps_attributes):
    out = alfven.run(GENTLE, set=HALF)
    for path in snapshots(out):
        compress(path, keeps_attributes)
    for steps in (30, 40):
        alfven("resume", out, set={"time.steps": steps})
    assert listed(out) == pytest.approx({f"fields/{i:06}.h5": i / 2 for i in range(5)})


def test_force_removes_a_rewritten_snapshot_only_if_it_kept_its_stamp(alfven):
    out = alfven.run(GENTLE, set=HALF)
    _, bare, stamped = snapshots(out)
    compress(bare, keeps_attributes=False)
    compress(stamped)
    before = bare.read_bytes()
    alfven.run(GENTLE, "--force", set={"time.steps": 0})
    assert not stamped.exists()
    alfven("resume", out, set={"time.steps": 40})
    assert bare.read_bytes() == before
    assert listed(out) == pytest.approx({"fields/000000.h5": 0, "fields/000002.h5": 2})


def test_a_compressed_checkpoint_resumes(alfven):
    out = alfven.run(GENTLE, set={"time.steps": 20})
    compress(out / "checkpoint.h5")
    alfven("resume", out, set={"time.steps": 40})
    assert_same_end(out, alfven.run(GENTLE, out="whole"))


def strip_text(path):
    data, at = path.read_bytes(), 8
    kept = data[:at]
    while at < len(data):
        length, kind = struct.unpack_from(">I4s", data, at)
        kept += data[at : at + length + 12] * (kind != b"tEXt")
        at += length + 12
    assert kept != data
    path.write_bytes(kept)


def test_a_stripped_picture_stays_in_the_report(alfven):
    out = alfven.run(GENTLE, set={"time.steps": 20, "output.images_every": 1})
    strip_text(out / "images" / "current_000001.png")
    alfven("resume", out, set={"time.steps": 40})
    report = (out / "report.html").read_text(encoding="utf-8")
    for number in range(3):
        assert f"[current {number}] written by alfven at step {20 * number}," in report
