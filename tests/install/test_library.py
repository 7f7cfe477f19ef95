"""The installed library, and examples/c built against it."""

import os
import re
import subprocess
from pathlib import Path

import pytest

SOURCE = Path(__file__).parents[2]
BUILD = Path(os.environ["ALFVEN"]).resolve().parent
EXAMPLE = SOURCE / "examples/c"


def output_of(*command, **variables):
    env = {**os.environ, **{name: str(value) for name, value in variables.items()}}
    done = subprocess.run(command, capture_output=True, text=True, check=False, env=env)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def lib(tmp_path_factory):
    """The folder of libraries, in an installation that has been moved."""
    folder = tmp_path_factory.mktemp("library")
    output_of("cmake", "--install", BUILD, "--prefix", folder / "first")
    (archive,) = (folder / "first").rename(folder / "prefix").rglob("libalfven.a")
    return archive.parent


def assert_runs(program, **variables):
    energies = re.findall(r"energy (\S+)", output_of(program, **variables))
    # ½<u²> of the vortex, which at first gives energy to the field.
    assert float(energies[0]) == pytest.approx(2, rel=1e-5)
    assert energies == sorted(set(energies), reverse=True) and len(energies) == 4


def test_the_example_builds_with_cmake(lib, tmp_path):
    output_of("cmake", "-S", EXAMPLE, "-B", tmp_path, "-GNinja", CMAKE_PREFIX_PATH=lib.parent)
    output_of("cmake", "--build", tmp_path)
    assert_runs(tmp_path / "example")
    assert_runs(tmp_path / "example_static")
    assert "libalfven" not in output_of("ldd", tmp_path / "example_static")


@pytest.mark.parametrize("static", [False, True])
def test_the_example_builds_with_pkg_config(lib, tmp_path, static):
    query = ["pkg-config", "--cflags", "--libs", *["--static"] * static, "alfven"]
    flags = output_of(*query, PKG_CONFIG_PATH=lib / "pkgconfig")
    flags = flags.replace("-lalfven", "-l:libalfven.a") if static else flags
    strict = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror"]
    output_of("cc", *strict, EXAMPLE / "example.c", "-o", tmp_path / "example", *flags.split())
    assert_runs(tmp_path / "example", LD_LIBRARY_PATH="" if static else lib)


def symbols(path, *options):
    listed = output_of("nm", "--format=just-symbols", "--without-symbol-versions", *options, path)
    return {name for name in listed.split() if not name.endswith(":")}


def test_both_libraries_export_the_header_and_no_more(lib):
    header = (SOURCE / "host/include/alfven.h").read_text(encoding="utf-8")
    declared = set(re.findall(r"^ALFVEN_API [^(]*\b(\w+)\(", header, re.MULTILINE))
    assert symbols(lib / "libalfven.so", "--dynamic", "--defined-only") == declared
    assert symbols(lib / "libalfven.a", "--extern-only", "--defined-only") == declared


def test_the_library_leaves_the_process_to_its_caller(lib):
    used = symbols(lib / "libalfven.so", "--dynamic", "--undefined-only")
    banned = "exit _exit _Exit atexit stdout stderr printf puts getenv environ setlocale signal"
    assert "clBuildProgram" in used and not used & set(banned.split())
    assert not any(name.startswith("MPI_") for name in used)


def test_a_missing_library_is_named(tmp_path):
    command = ["cmake", "-S", SOURCE, "-B", tmp_path, "-DCMAKE_DISABLE_FIND_PACKAGE_HDF5=ON"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode != 0 and "apt-get install libhdf5-dev\n" in done.stderr
