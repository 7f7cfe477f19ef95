"""A GPU that is small, full or lost."""

import re

import numpy as np
import pytest
from runs import (
    GENTLE,
    NO_OUTPUT,
    arrays,
    assert_same_bits,
    contents,
    table,
)

PIECE = 64 << 20


@pytest.fixture(scope="module")
def healthy(module_gpu):
    """The results of GENTLE where nothing goes wrong."""
    return module_gpu.run(GENTLE)


@pytest.mark.parametrize(
    ("mock", "group"),
    [
        ({"kernel_group": 12}, 8),
        ({"kernel": "sample_band", "kernel_group": 8}, 8),
        pytest.param({"group": 8, "allocation": 30000}, 8, marks=pytest.mark.full),
        pytest.param({"local_memory": 1024}, 8, marks=pytest.mark.full),
        pytest.param({"kernel_group": 1}, 1, marks=pytest.mark.full),
    ],
)
def test_small_limits_change_no_result(gpu, healthy, mock, group):
    out = gpu.run(GENTLE, mock=mock)
    assert gpu.counts()["kernels"]["reduce_band"]["largest_group"] == group
    state, expected = (arrays(folder / "checkpoint.h5") for folder in (out, healthy))
    largest = max(state, key=lambda name: state[name].size)
    assert state[largest].tobytes() == expected[largest].tobytes()
    for column in ("kinetic_energy", "magnetic_energy", "max_current"):
        assert table(out)[column] == pytest.approx(table(healthy)[column], rel=1e-6)


def test_a_reserve_is_kept_for_the_desktop(gpu):
    def check(status, reserve="", **mock):
        env, grid = {"ALFVEN_RESERVE": reserve}, {"domain.grid": 4600, **NO_OUTPUT}
        mock = {"memory": 2e9, **mock}
        return gpu("check", "orszag-tang", set=grid, env=env, mock=mock, status=status).stderr

    assert "1.4 GB in the device's memory, beyond 0.6 GB kept" in check(3)
    check(0, reserve="0")
    check(0, memory=2.5e9)
    assert "1.2 GB is kept" in gpu("devices", mock={"memory": 12e9}).stdout
    assert "reserve" not in gpu("devices", mock={"kind": "integrated"}).stdout
    assert "number of bytes" in gpu("devices", env={"ALFVEN_RESERVE": "1GB"}, status=2).stderr


def test_transforms_give_way_to_the_state(gpu):
    case, env = gpu.write_case(GENTLE), {"ALFVEN_FFT": "device", "ALFVEN_RESERVE": "0"}
    settings = {"domain.grid": [20, 4000], "output.spectra_every": 1}
    plan = gpu("check", case, set=settings, env=env).stdout
    assert re.search(r"Fourier.*on the device", plan)
    state = float(re.search(r"memory +([\d.]+) MB", plan)[1]) * 1e6
    tight = {"memory": state * 1.02, "allocation": state}
    plan = gpu("check", case, set=settings, env=env, mock=tight).stdout
    assert not re.search(r"Fourier.*on the device", plan)


def test_memory_that_fails_at_first_use_loses_no_results(gpu):
    before = contents(gpu.run(GENTLE))
    needed = gpu.counts()["peak_memory"]
    shortages = [{"free_memory": 1000}, {"free_memory": needed - 1}]
    for mock in (*shortages, {"hungry_kernel": "step_nodes"}, {"hungry_kernel": "reduce_band"}):
        failed = gpu("run", "case.json", "-o", "out", "--force", mock=mock, status=3)
        assert "ran out of memory" in failed.stderr
        assert contents(gpu.folder / "out") == before


def test_a_large_buffer_is_cleared_in_pieces(gpu):
    settings = {**NO_OUTPUT, "domain.grid": [20, 40000]}
    gpu.run(GENTLE, set=settings, mock={"hungry_kernel": "step_nodes"}, status=3)
    counts = gpu.counts()
    assert counts["peak_memory"] > counts["largest_fill"] == PIECE
    assert counts["largest_copy"] <= PIECE


@pytest.mark.parametrize(
    ("code", "ranks"),
    [(-5, 1), (-36, 1), (0, 1), (0, 2), pytest.param(-9999, 2, marks=pytest.mark.full)],
)
def test_a_run_resumes_after_its_device_is_lost(gpu, healthy, code, ranks):
    out = gpu.run(GENTLE, set={"time.steps": 10})
    checkpoint = (out / "checkpoint.h5").read_bytes()
    longer = {"time.steps": 40}
    gpu.run(GENTLE, out="count", set={"time.steps": 10}, ranks=ranks)
    mock = {"lost_after": gpu.counts(ranks - 1)["launches"], "lost_error": code, "rank": ranks - 1}
    failed = gpu("resume", out, set=longer, mock=mock, ranks=ranks, status=3).stderr
    assert "the device was lost" in failed
    assert f'alfven resume "{out}"' in failed
    assert (out / "checkpoint.h5").read_bytes() == checkpoint
    gpu("resume", out, set=longer)
    assert_same_bits(out / "checkpoint.h5", healthy / "checkpoint.h5")
    assert table(out)["kinetic_energy"] == pytest.approx(table(healthy)["kinetic_energy"], rel=1e-6)


def test_a_loss_before_the_first_checkpoint_says_so(gpu):
    arguments = ("run", gpu.write_case(GENTLE), "-o", "out")
    failed = gpu(*arguments, set={"time.steps": 10**6}, mock={"lost_after": 100}, status=3).stderr
    assert "the device was lost" in failed
    assert "no checkpoint yet" in failed


def test_halos_go_through_pinned_memory(gpu, healthy):
    def traffic(steps, **mock):
        settings = {**NO_OUTPUT, "time.steps": steps}
        out = gpu.run(GENTLE, "--force", set=settings, mock=mock, ranks=2)
        counts = gpu.counts(rank=1)
        keys = ("to_device", "to_device_pinned", "to_host_pinned")
        return out, np.array([counts[key] for key in keys])

    _, few = traffic(20)
    out, more = traffic(40)
    assert_same_bits(out / "checkpoint.h5", healthy / "checkpoint.h5")
    up, up_pinned, down_pinned = more - few
    # Each step, 3 + 2 populations of 20 nodes go each way.
    assert up == up_pinned >= 20 * 2 * 5 * 20 * 4
    assert down_pinned == up_pinned
    out, refused = traffic(40, pinning=0)
    assert refused[1] == refused[2] == 0
    assert_same_bits(out / "checkpoint.h5", healthy / "checkpoint.h5")
