"""The ways to install with pip that from-clone leaves out, from the last commit."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.full

SOURCE = Path(__file__).parents[2]
USE = """
import {}
import {}
result = alfven.run("orszag-tang", {{"domain.grid": 64, "time.end": 0.1}}, force=True)
with h5py.File("start.h5", "w") as file:
    file["velocity"] = result.snapshots[-1]["velocity"]
changes = {{"domain.grid": 64, "initial": {{"file": "start.h5"}}}}
with alfven.Simulation("orszag-tang", changes) as sim:
    assert abs(sim["velocity"] - result.snapshots[-1]["velocity"]).max() < 1e-5
print(open("/proc/self/maps").read())
"""


def output_of(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def environment(folder, *requirements):
    output_of(sys.executable, "-m", "venv", folder)
    output_of(folder / "bin/pip", "install", "--no-compile", *requirements)
    return folder / "bin"


def use(programs, folder):
    """Returns what the package had loaded."""
    output_of(programs / "alfven", "run", "hartmann", cwd=folder)
    assert list(programs.parent.glob("lib/*/site-packages/alfven/py.typed"))
    for order in (("alfven", "h5py"), ("h5py", "alfven")):
        loaded = output_of(programs / "python", "-c", USE.format(*order), cwd=folder)
    return loaded


@pytest.fixture
def clone(tmp_path):
    """With a history of its own: pip's partial clone of a shallow repository never ends."""
    folder = tmp_path / "clone"
    output_of("git", "-C", SOURCE, "archive", "--output", tmp_path / "source.tar", "HEAD")
    shutil.unpack_archive(tmp_path / "source.tar", folder)
    author = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
    for command in (("init",), ("add", "--all"), (*author, "commit", "--message=All")):
        output_of("git", *command, cwd=folder)
    return folder


def test_from_a_git_url(clone, tmp_path):
    programs = environment(tmp_path / "venv", f"git+{clone.as_uri()}")
    shutil.rmtree(clone)
    use(programs, tmp_path)


def test_a_wheel_with_and_without_its_libraries(clone, tmp_path):
    tools = environment(tmp_path / "tools", "build", "auditwheel", "patchelf")
    output_of(tools / "python", "-m", "build", clone, "--outdir", tmp_path / "plain")
    shutil.rmtree(clone)
    (plain,) = tmp_path.glob("plain/*.whl")
    use(environment(tmp_path / "venv", plain), tmp_path)

    env = {**os.environ, "PATH": f"{tools}{os.pathsep}{os.environ['PATH']}"}
    output_of(tools / "auditwheel", "repair", plain, "--wheel-dir", tmp_path / "whole", env=env)
    (whole,) = tmp_path.glob("whole/*manylinux*.whl")
    shutil.rmtree(tmp_path / "out")
    loaded = use(environment(tmp_path / "other", whole), tmp_path)
    for name in ("hdf5", "OpenCL", "clFFT", "kissfft", "cjson", "freetype", "png"):
        assert f"alfven.libs/lib{name}" in loaded
    assert "h5py.libs/libhdf5" in loaded
