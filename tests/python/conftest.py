"""The package under test is the one that was built beside the program named by ALFVEN."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

PACKAGES = Path(os.environ["ALFVEN"]).resolve().parent / "python"
sys.path.insert(0, str(PACKAGES))


@pytest.fixture
def python(tmp_path):
    """Runs a script in a new interpreter, in an empty folder, and expects it to succeed."""

    def run(script, **variables):
        done = subprocess.run(
            [sys.executable, "-B", "-c", script],
            cwd=tmp_path,
            env={**os.environ, "PYTHONPATH": str(PACKAGES), **variables},
            capture_output=True,
            encoding="utf-8",
            timeout=600,
            check=False,
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done

    return run
