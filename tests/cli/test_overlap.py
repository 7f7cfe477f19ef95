"""Stepping goes on while files are written. tests/disk holds one file up until it is told."""

import contextlib
import os
import pty
import re
import select
import signal
from pathlib import Path

import h5py
import pytest
from runs import FOREVER, GENTLE, NO_OUTPUT, summary, table, wait_for

OUTPUT = {**FOREVER, **NO_OUTPUT, "output.diagnostics_every": 100}
OUTPUT |= {"output.fields_every": 1e9, "output.images_every": 1e9}


class HeldRun:
    """An endless run, whose messages and progress bar go to a terminal."""

    def __init__(self, process, terminal):
        self.process, self.terminal, self.shown = process, terminal, ""

    def read(self):
        with contextlib.suppress(OSError):  # the run has ended
            while select.select([self.terminal], [], [], 0)[0]:
                self.shown += os.read(self.terminal, 65536).decode(errors="replace")
        return self.shown

    def wait_for_steps(self):
        def times():
            return set(re.findall(r"t = (\S+) .*? MLUPS", self.read()))

        before = times()
        wait_for(lambda: len(times() - before) >= 2, self.process)


def slow_disk(alfven, name):
    library = Path(alfven.binary).parent / "tests" / "libslow_disk.so"
    assert library.exists(), "build the target slow_disk"
    sanitizer = os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
    return {"LD_PRELOAD": str(library), "SLOW_FILE": name, "ASAN_OPTIONS": sanitizer}


@contextlib.contextmanager
def held_run(alfven, name):
    terminal, stderr = pty.openpty()
    env = {**slow_disk(alfven, name), "TERM": "xterm"}
    case = alfven.write_case(GENTLE)
    process = alfven.start("run", case, "-o", "out", set=OUTPUT, env=env, stderr=stderr)
    try:
        yield HeldRun(process, terminal)
    finally:
        process.kill()
        process.communicate()
        os.close(stderr)
        os.close(terminal)


@pytest.mark.parametrize("name", ["fields/000000.h5", "images/current_000000.png"])
def test_a_stop_waits_for_a_slow_file_but_stepping_does_not(alfven, name):
    out = alfven.folder / "out"
    with held_run(alfven, name) as run:
        wait_for((alfven.folder / "held").exists, run.process)
        run.process.send_signal(signal.SIGUSR1)
        run.wait_for_steps()
        assert not (out / name).exists()
        assert not (out / "checkpoint.h5").exists()
        run.process.send_signal(signal.SIGINT)
        (alfven.folder / "go").touch()
        alfven.finish(run.process, 128 + signal.SIGINT)
    steps = summary(out)["steps"]
    with h5py.File(out / "checkpoint.h5") as file:
        assert file.attrs["step"] == steps
    assert (out / name).exists()
    assert len(table(out)) == 1 + steps // 2000


def test_a_checkpoint_is_announced_only_when_it_is_on_the_disk(alfven):
    out = alfven.folder / "out"
    with held_run(alfven, "checkpoint.h5") as run:
        wait_for((out / "diagnostics.csv").exists, run.process)
        run.process.send_signal(signal.SIGUSR1)
        wait_for((alfven.folder / "held").exists, run.process)
        run.wait_for_steps()
        assert "Wrote a checkpoint" not in run.read()
        (alfven.folder / "go").touch()
        wait_for(lambda: "Wrote a checkpoint" in run.read(), run.process)
    with h5py.File(out / "checkpoint.h5") as file:
        assert f"(step {file.attrs['step']})" in run.shown


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_failed_write_stops_a_run_that_has_nothing_more_to_write(alfven, ranks):
    (alfven.folder / "full").touch()
    name, settings = "fields/000000.h5", {**FOREVER, **NO_OUTPUT, "output.fields_every": 1e9}
    command = ["run", alfven.write_case(GENTLE), "-o", "out"]
    result = alfven(*command, set=settings, env=slow_disk(alfven, name), ranks=ranks, status=5)
    assert result.stderr.count(f"cannot write out/{name}: No space left") == 1
    assert not list((alfven.folder / "out" / "fields").iterdir())


def test_a_checkpoint_that_failed_is_not_offered(alfven):
    (alfven.folder / "full").touch()
    command = ["run", alfven.write_case(GENTLE), "-o", "out"]
    message = alfven(*command, env=slow_disk(alfven, "checkpoint.h5"), status=5).stderr
    assert "cannot write out/checkpoint.h5: No space left" in message
    assert "resume" not in message
    assert not (alfven.folder / "out" / "summary.json").exists()
