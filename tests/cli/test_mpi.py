"""One case on several ranks, all on this machine."""

import math
import os
import signal
from pathlib import Path

import pytest
from runs import (
    BOX,
    GENTLE,
    SCHEMES,
    VORTEX,
    assert_same_end,
    contents,
    endless_run,
    summary,
    table,
    tiered,
    wait_for,
)

PICTURES = {"output.images_every": 100, "output.probes": [[1, 2]]}
FOURIER = {"output.spectra_every": 1, "clean_divergence_every": 0.7}
LARGEST_SECTION = (20 * 13) * (2 * math.pi / 20) ** 2
SPLITS = {**SCHEMES, "vector": {**PICTURES, **FOURIER}, "3d": {**BOX, "model.collision": "bgk"}}


@pytest.fixture(autouse=True, scope="module")
def _needs_mpi(module_alfven):
    if "no MPI" in module_alfven("--version", ranks=2, status=None).stderr:
        pytest.skip("the program was built without MPI")


@pytest.mark.parametrize(
    "scheme", tiered(SPLITS, "flow-walls", "vector", "hybrid", "bidirectional", "3d-walls")
)
def test_the_same_files_on_any_number_of_ranks(alfven, scheme):
    one = alfven.run(GENTLE, set=SPLITS[scheme], out="1")
    expected = contents(one)
    for ranks in (2, 3) if scheme in ("flow-walls", "vector", "walls", "3d", "3d-walls") else (3,):
        out = alfven.run(GENTLE, set=SPLITS[scheme], out=str(ranks), ranks=ranks)
        assert summary(out)["ranks"] == ranks
        assert_same_end(out, one)
        found = contents(out)
        assert found.keys() == expected.keys()
        assert [name for name in found if "/" in name and found[name] != expected[name]] == []
        for name in table(one).dtype.names:
            # Means that cancel keep the round-off of their terms. A flow rate is a mean × an area.
            noise = 1e-9 * (LARGEST_SECTION if name.startswith("flow_rate") else 1)
            assert table(out)[name] == pytest.approx(table(one)[name], rel=1e-6, abs=noise), name


def test_a_checkpoint_resumes_on_any_number_of_ranks(alfven):
    out = alfven.run(GENTLE, set={"time.steps": 7}, ranks=2)
    alfven("resume", out, set={"time.steps": 18}, ranks=3)
    alfven("resume", out, set={"time.steps": 40})
    assert_same_end(out, alfven.run(GENTLE, out="whole"))


def test_everything_is_said_once(alfven):
    case = alfven.write_case(VORTEX)
    said = alfven("run", case, set={"time.mach": 0.2}, ranks=2).stderr
    assert [said.count(words) for words in ("relaxation", "at Mach 0.2", "Finished")] == [1, 1, 1]
    assert alfven("check", case, ranks=2).stdout.count("on rank 0 of 2") == 1
    assert alfven("cases", ranks=2).stdout == alfven("cases").stdout


@pytest.mark.parametrize(
    ("settings", "out", "status", "expected"),
    [
        ({"fluid.viscosty": 1}, "out", 2, "viscosity"),
        ({"domain.grid": [20, 2]}, "out", 2, "ranks"),
        ({}, "case.json/out", 5, "cannot"),
        (
            {"initial": {"velocity": ["6*sin(x)", 0], "density": 1}, "fluid.viscosity": 1e-6},
            "out",
            4,
            "diverged",
        ),
    ],
)
def test_a_failure_ends_every_rank(alfven, settings, out, status, expected):
    case = alfven.write_case(GENTLE)
    result = alfven("run", case, "-o", out, set=settings, ranks=3, status=status)
    (message,) = (line for line in result.stderr.splitlines() if line.startswith("alfven:"))
    assert expected in message


def test_one_rank_without_a_device(alfven):
    (alfven.folder / "none").mkdir()
    script = '[ "$OMPI_COMM_WORLD_RANK" = 1 ] && export OCL_ICD_VENDORS=none; exec "$@"'
    wrapper = ["sh", "-c", script, "sh"]
    result = alfven("run", alfven.write_case(GENTLE), wrapper=wrapper, ranks=2, status=3)
    assert result.stderr.count("rank 1: no OpenCL runtime") == 1
    assert not (alfven.folder / "out").exists()


@pytest.mark.full
def test_an_exchange_may_exceed_2_gib(alfven):
    alfven.binary = str(Path(alfven.binary).parent / "tests" / "large_exchange")
    assert f"{2**31 + 8008} bytes arrived" in alfven(ranks=2).stdout


def test_the_launcher_of_another_mpi_is_named(alfven):
    """The variables are those that MPICH's mpiexec sets."""
    env = {"PMI_SIZE": "2", "PMI_RANK": "0", "OMPI_MCA_ess_singleton_isolated": "1"}
    env |= {"OMPI_MCA_btl": "self", "OMPI_MCA_pml": "ob1"}
    said = alfven("run", alfven.write_case(GENTLE), env=env, status=2).stderr
    assert all(words in said for words in ("MPI mismatch", "MPICH", "Open MPI"))
    assert not (alfven.folder / "out").exists()


def run_with_pids(alfven):
    """An endless run on two ranks, each of which leaves its process id in a file."""
    wrapper = ["sh", "-c", 'echo $$ > "pid$OMPI_COMM_WORLD_RANK"; exec "$@"', "sh"]
    return endless_run(alfven, ranks=2, wrapper=wrapper)


def signal_rank(alfven, rank, number):
    os.kill(int(Path(alfven.folder, f"pid{rank}").read_text()), number)


def assert_resumes(alfven):
    out = alfven.folder / "out"
    alfven("resume", out, set={"time.steps": int(table(out)["step"][-1]) + 2001})
    assert_same_end(out, alfven.run(out / "case.json", out="whole"))


def test_a_signal_to_one_rank_stops_all(alfven):
    with run_with_pids(alfven) as process:
        signal_rank(alfven, 1, signal.SIGTERM)
        assert alfven.finish(process, 128 + signal.SIGTERM).stderr.count("stopped by") == 1
    assert summary(alfven.folder / "out")["status"] == "interrupted"
    assert_resumes(alfven)


def test_a_signal_to_the_launcher_leaves_a_checkpoint(alfven):
    patience = {"OMPI_MCA_odls_base_sigkill_timeout": "3"}
    with endless_run(alfven, ranks=2, env=patience) as process:
        process.terminate()
        assert alfven.finish(process, None).returncode != 0
    assert summary(alfven.folder / "out")["status"] == "interrupted"


def test_a_killed_rank_leaves_the_checkpoint_good(alfven):
    with run_with_pids(alfven) as process:
        signal_rank(alfven, 1, signal.SIGUSR1)
        wait_for((alfven.folder / "out" / "checkpoint.h5").exists, process)
        signal_rank(alfven, 1, signal.SIGKILL)
        alfven.finish(process, 128 + signal.SIGKILL)
    assert_resumes(alfven)
