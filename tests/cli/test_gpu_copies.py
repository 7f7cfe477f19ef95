"""What comes back from a GPU: the planes drawn, the nodes sampled and the sums."""

import numpy as np
import pytest
from runs import BOX, GENTLE, NO_OUTPUT, arrays, contents, snapshots, table, tiered

QUIET = {**BOX, **NO_OUTPUT, "output.checkpoint_every": 0, "time.steps": 1, "time.step": 0.01}
CUBE = {**QUIET, "domain.grid": [96, 96, 96]}
NODES = 96**3
SAMPLED_BYTES = 14 * 4
# Each wait for the device reads back a counter of 4 bytes.
COUNTERS = 10 * 4


def copied(gpu, settings, ranks=1, **mock):
    """The bytes that all ranks copy to the host, at each of the run's two instants."""
    mock = {"compute_units": 128, **mock}
    gpu.run(GENTLE, "--force", set={**CUBE, **settings}, ranks=ranks, mock=mock)
    return sum(gpu.counts(rank)["to_host"] for rank in range(ranks)) / 2


@pytest.fixture(scope="module")
def reductions(module_gpu):
    """A run with no output still measures its first and last state, and once in rehearsal."""
    return copied(module_gpu, {})


def test_reductions_bring_back_their_sums(reductions):
    assert reductions * 2 / 3 < 0.2 * NODES


def test_pictures_bring_back_their_planes(gpu, reductions):
    """The default three, of seven values a node, on three planes and at the first node."""
    extra = copied(gpu, {"output.images_every": 1}) - reductions
    assert 0 <= extra - 7 * 4 * (96**3 - 95**3 + 1) <= COUNTERS


@pytest.mark.parametrize("ranks", tiered([1, 2], 2))
def test_every_picture_over_slabs_and_ranks(gpu, ranks):
    names = ["density", "speed", "magnetic", "vorticity", "current", "pressure", "gamma"]
    settings = {"output.images_every": 1, "output.pictures": names}
    assert copied(gpu, settings, ranks, allocation=40e6) < 5 * NODES


@pytest.mark.parametrize("interpolate", tiered([False, True], True))
def test_probes_and_profiles_bring_back_their_nodes(gpu, reductions, interpolate):
    """The probe's stencil wraps round every axis."""
    settings = {
        "output.diagnostics_every": 1,
        "output.interpolate": interpolate,
        "output.probes": [[0.01, 0.01, 0.01]],
        "output.profiles": [{"axis": axis, "through": [1, 2, 3]} for axis in "xyz"],
    }
    extra = copied(gpu, settings) - reductions
    width = 6 if interpolate else 1
    assert 0 <= extra - SAMPLED_BYTES * (width**3 + 3 * 96 * width**2) <= COUNTERS


@pytest.mark.full
def test_slabs_and_ranks_change_no_picture_and_no_sample(gpu):
    settings = {
        **QUIET,
        "domain.grid": [96, 15, 60],
        "output.images_every": 1,
        "output.fields_every": 1,
        "output.profiles": [{"axis": axis, "through": [1, 0.3, 3]} for axis in "xyz"],
    }
    one = gpu.run(GENTLE, set=settings)
    split = gpu.run(GENTLE, set=settings, out="split", ranks=2, mock={"allocation": 4e6})
    expected, found = contents(one), contents(split)
    pictures = [name for name in expected if name.endswith(".png")]
    assert len(pictures) == 6
    assert [name for name in pictures if found[name] != expected[name]] == []
    data, rows = arrays(snapshots(one)[-1]), table(split, "profiles.csv")[-(96 + 15 + 60) :]
    x, y, z = (np.abs(data[axis] - rows[axis][:, None]).argmin(axis=1) for axis in "xyz")
    # The same double, rounded to nine digits in one file and to a float in the other.
    np.testing.assert_allclose(rows["current_y"], data["current"][z, y, x, 1], rtol=7e-8)
