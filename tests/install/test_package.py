"""The .deb, unpacked into a temporary folder. from-clone covers `cmake --install`."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

SOURCE = Path(__file__).parents[2]
BUILD = Path(os.environ["ALFVEN"]).resolve().parent

pytestmark = pytest.mark.skipif(not shutil.which("dpkg-deb"), reason="needs Debian or Ubuntu")


def output_of(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def deb(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cpack")
    output_of("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", folder)
    (package,) = folder.glob("alfven_*.deb")
    return package


@pytest.fixture(scope="module")
def usr(deb):
    output_of("dpkg-deb", "--extract", deb, deb.parent / "root")
    return deb.parent / "root/usr"


def test_it_depends_on_its_libraries_and_a_runtime(deb):
    depends = output_of("dpkg-deb", "--field", deb, "Depends")
    for name in ("clfft", "kissfft", "cjson", "hdf5", "png", "freetype", "opencl"):
        assert f"lib{name}" in depends
    assert "pocl-opencl-icd | opencl-icd" in depends
    assert "-dev" not in depends


def test_it_holds_the_notice_of_its_font(usr):
    (notices,) = usr.glob("share/doc/alfven/**/notices.md")
    assert "Bitstream, Inc." in notices.read_text(encoding="utf-8")


@pytest.mark.parametrize("folder", ["cases", "schema"])
def test_it_holds_the_data(usr, folder):
    def contents(root):
        return {path.name: path.read_bytes() for path in (root / folder).glob("*.json")}

    assert contents(usr / "share/alfven") == contents(SOURCE) != {}


def test_the_man_page_has_every_command_and_option(usr):
    (page,) = usr.glob("share/man/man1/alfven.1*")
    shown = subprocess.run(
        ["man", "--warnings", "--local-file", page],
        env={**os.environ, "MANWIDTH": "200", "LC_ALL": "C.UTF-8"},
        capture_output=True,
        encoding="utf-8",
        check=True,
    )
    assert shown.stderr == ""
    for command in ("run", "check", "resume", "cases", "devices", "bench", "validate"):
        for line in output_of(usr / "bin/alfven", command, "--help").splitlines():
            if line not in ("Options:", "Examples:") and "--help" not in line:
                words = line.removeprefix("Usage:").split()
                assert re.search(r"\s+".join(map(re.escape, words)), shown.stdout), line


def test_it_runs_a_bundled_case_in_an_empty_folder(usr, tmp_path):
    assert bytes(SOURCE) + b"/" not in (usr / "bin/alfven").read_bytes()
    output_of(usr / "bin/alfven", "run", "orszag-tang", "--set", "time.end=0.05", cwd=tmp_path)
    summary = json.loads((tmp_path / "out/orszag-tang/summary.json").read_text())
    assert summary["status"] == "finished"
    assert summary["time"] == pytest.approx(0.05)
