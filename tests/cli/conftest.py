"""The `alfven` fixture: the program named by the variable ALFVEN, run in an empty folder."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

TIMEOUT = 300

# Shared memory between the ranks, and loopback for the launcher's own channel.
MPIRUN = [
    "mpirun",
    *("--mca", "btl", "self,vader"),
    *("--mca", "pml", "ob1"),
    *("--mca", "oob_tcp_if_include", "lo"),
    *("--mca", "btl_vader_single_copy_mechanism", "none"),
    *("--oversubscribe", "--allow-run-as-root"),
    *("--bind-to", "none"),
]


class Alfven:
    """Starts the program. `set` is a dict of dotted keys, and `env` adds to the environment."""

    def __init__(self, folder):
        self.binary = str(Path(os.environ["ALFVEN"]).resolve())
        self.folder = folder

    def start(self, *arguments, set=None, env=None, ranks=1, wrapper=(), **popen):
        """The running process, with its output piped as text. `wrapper` precedes the program."""
        command = [*wrapper, self.binary, *map(str, arguments)]
        for key, value in (set or {}).items():
            command += ["--set", f"{key}={json.dumps(value)}"]
        if ranks > 1:
            if not shutil.which("mpirun"):
                pytest.skip("mpirun is not installed")
            command = [*MPIRUN, "-n", str(ranks), *command]
        popen = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **popen}
        return subprocess.Popen(
            command,
            cwd=self.folder,
            env={**os.environ, **(env or {})},
            stdin=subprocess.DEVNULL,
            encoding="utf-8",
            errors="replace",
            **popen,
        )

    @staticmethod
    def finish(process, status=0):
        """Waits for the process, and asserts its exit status unless `status` is None."""
        try:
            stdout, stderr = process.communicate(timeout=TIMEOUT)
        finally:
            # Not SIGKILL, which would leave a launcher's ranks behind.
            process.terminate()
        assert status in (None, process.returncode), f"status {process.returncode}\n{stderr}"
        return subprocess.CompletedProcess(process.args, process.returncode, stdout, stderr)

    def __call__(self, *arguments, status=0, **options):
        return self.finish(self.start(*arguments, **options), status)

    def write_case(self, case, name="case"):
        path = self.folder / f"{name}.json"
        path.write_text(json.dumps(case), encoding="utf-8")
        return path

    def run(self, case, *arguments, out="out", **options):
        """Runs a case (a dict, a path or a bundled name), and returns the results folder."""
        source = self.write_case(case) if isinstance(case, dict) else case
        self("run", source, "-o", out, *arguments, **options)
        return self.folder / out


class MockGpu(Alfven):
    """The program on the driver in tests/mock. `mock` and `mock2` set its two vendors' variables:
    `mock={"lost_after": 9}` is MOCK_LOST_AFTER=9."""

    def __init__(self, folder, counts_folder):
        super().__init__(folder)
        self.counts_folder = counts_folder
        self.driver = Path(self.binary).parent / "tests" / "libmock_gpu.so"
        assert self.driver.exists(), "build the target mock_gpu"

    def start(self, *arguments, mock=None, mock2=None, env=None, **options):
        for stale in self.counts_folder.iterdir():
            stale.unlink()
        variables = {"OCL_ICD_VENDORS": str(self.driver), "MOCK_COUNTS": str(self.counts_folder)}
        variables["OCL_ICD_PLATFORM_SORT"] = "none"
        for prefix, settings in (("MOCK", mock), ("MOCK2", mock2)):
            for name, value in (settings or {}).items():
                variables[f"{prefix}_{name.upper()}"] = str(value)
        return super().start(*arguments, env={**variables, **(env or {})}, **options)

    def counts(self, rank=0):
        """What the last command asked of the driver. tests/mock/counts.c has the keys."""
        return json.loads((self.counts_folder / f"{rank}.json").read_text(encoding="utf-8"))


@pytest.fixture
def gpu(tmp_path, tmp_path_factory):
    return MockGpu(tmp_path, tmp_path_factory.mktemp("counts"))


@pytest.fixture(scope="module")
def module_gpu(tmp_path_factory):
    return MockGpu(tmp_path_factory.mktemp("module"), tmp_path_factory.mktemp("counts"))


@pytest.fixture
def alfven(tmp_path):
    return Alfven(tmp_path)


@pytest.fixture(scope="module")
def module_alfven(tmp_path_factory):
    """For a run that the tests of one file share."""
    return Alfven(tmp_path_factory.mktemp("module"))
