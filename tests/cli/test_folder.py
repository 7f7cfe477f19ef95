"""The results folder: who may write into it, and writes that fail."""

import json
import resource
import subprocess
from xml.etree import ElementTree

import pytest
from runs import GENTLE, arrays, assert_same_end, contents, endless_run, snapshots, summary, table

BUSY = {"time.steps": 400, "output.fields_every": 1, "output.checkpoint_every": 1e-9}


def test_results_are_replaced_only_by_force(alfven):
    out = alfven.run(GENTLE, set={"output.fields_every": 0.5})
    mine = ["notes.txt", "fields/mine.h5", "fields/999999.h5"]
    for name in mine:
        (out / name).write_text("mine")
    before = contents(out)
    assert "--force" in alfven("run", "case.json", "-o", out, status=2).stderr
    alfven("run", "case.json", "-o", out, "--force", set={"domain.grid": 0}, status=2)
    alfven("run", "case.json", "-o", out, "--force", "--device", "abacus", status=3)
    assert contents(out) == before

    alfven.run(GENTLE, "--force")
    assert [(out / name).read_text() for name in mine] == ["mine"] * 3
    assert [path.name for path in snapshots(out)[:-2]] == ["000000.h5", "000001.h5"]


def test_two_runs_cannot_share_a_folder(alfven):
    with endless_run(alfven) as process:
        for command in (["run", "case.json", "-o", "out", "--force"], ["resume", "out"]):
            assert "another run" in alfven(*command, status=5).stderr
        assert process.poll() is None
        task = {"SLURM_STEP_NUM_TASKS": "2"}
        assert "srun --mpi=pmix" in alfven("resume", "out", env=task, status=5).stderr


def test_paths_with_spaces_and_accents(alfven):
    case = alfven.write_case(GENTLE, "écoulement d'essai %s")
    out = alfven.run(case, out="mes résultats/n° 1 & <2>", env={"LC_ALL": "C"})
    alfven("resume", out, set={"time.steps": 50})
    assert summary(out)["steps"] == 50


def test_a_folder_that_cannot_be_made(alfven):
    message = alfven("run", alfven.write_case(GENTLE), "-o", "case.json/out", status=5).stderr
    assert "case.json" in message


def assert_whole(out):
    """Every file under a final name can be read to its end."""
    readers = {
        ".h5": arrays,
        ".json": lambda path: json.loads(path.read_text()),
        ".xdmf": ElementTree.parse,
        ".csv": lambda path: table(path.parent, path.name),
    }
    endings = {".csv": b"\n", ".html": b"</html>\n", ".png": b"IEND\xaeB`\x82"}
    for name, data in contents(out).items():
        path = out / name
        readers.get(path.suffix, str)(path)
        assert data.endswith(endings.get(path.suffix, b"")), name


def size_limit(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


@pytest.mark.parametrize("size", [4000, 200000])
def test_a_file_size_limit_that_stops_the_compiler(alfven, size):
    case, tall = alfven.write_case(GENTLE), {"domain.grid": [20, 2000]}
    result = alfven("run", case, set=tall, preexec_fn=size_limit(size), status=5)
    assert "ulimit -f" in result.stderr


def test_a_file_size_limit(alfven):
    tall = {"domain.grid": [20, 2000], "time.steps": 4}
    out = alfven.run(GENTLE, set=tall)
    checkpoint = (out / "checkpoint.h5").read_bytes()
    limit = size_limit(len(checkpoint) - 1000)
    result = alfven("resume", out, set={"time.steps": 8}, preexec_fn=limit, status=5)
    assert "ulimit -f" in result.stderr
    assert_whole(out)
    assert (out / "checkpoint.h5").read_bytes() == checkpoint
    alfven("resume", out)
    assert_same_end(out, alfven.run(GENTLE, set={**tall, "time.steps": 8}, out="whole"))


@pytest.mark.parametrize("kilobytes", [8, 60, 400])
def test_a_full_disk(alfven, kilobytes):
    """The disk is a small tmpfs that only this run sees; what it holds is copied out at the end."""
    (alfven.folder / "disk").mkdir()
    namespace = ["unshare", "--map-root-user", "--mount", "sh", "-c"]
    mount = f"mount -t tmpfs -o size={kilobytes}k tmpfs disk"
    if subprocess.run([*namespace, mount], cwd=alfven.folder, check=False).returncode:
        pytest.skip("this system lets no user mount a file system")
    script = f'{mount} && "$@"; status=$?; cp -r disk kept; exit $status'
    case = alfven.write_case(GENTLE)
    result = alfven(
        "run", case, "-o", "disk", set=BUSY, wrapper=[*namespace, script, "sh"], status=5
    )
    assert "No space left" in result.stderr
    kept = alfven.folder / "kept"
    assert_whole(kept)
    if kilobytes == 400:
        alfven("resume", kept)
        assert_same_end(kept, alfven.run(GENTLE, set=BUSY))
