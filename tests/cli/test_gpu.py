"""The program on a mock of a discrete GPU."""

import re

import pytest
from runs import GENTLE, assert_same_end, contents, summary

CLOVER = {"platform": "Clover", "name": "Radeon", "version": "1.1", "vendor_id": 0x1002}
SECOND = {"platform": "Second vendor", "name": "Second GPU"}


def default_device(gpu, **options):
    (name,) = re.findall(r"\* \d  (.*) \(default\)", gpu("devices", **options).stdout)
    return name


def test_a_gpu_takes_the_node_path(gpu, alfven):
    out = gpu.run(GENTLE)
    counts = gpu.counts()
    assert summary(out)["device"] == "Mock GPU"
    assert "step_tiles" not in counts["kernels"]
    assert counts["launches"] == sum(kernel["launches"] for kernel in counts["kernels"].values())
    assert counts["to_host"] > (out / "checkpoint.h5").stat().st_size / 2
    assert_same_end(out, alfven.run(GENTLE, out="cpu", env={"ALFVEN_PATH": "node"}))


@pytest.mark.parametrize(
    ("mock", "cause", "driver"),
    [
        (CLOVER, "offers OpenCL 1.1", "RUSTICL_ENABLE=radeonsi"),
        ({"c_version": "1.1", "vendor_id": 0x10DE}, "offers OpenCL C 1.1", "NVIDIA's own"),
        ({"compiler": 0, "vendor_id": 0x8086}, "no compiler", "intel-opencl-icd"),
        ({"available": 0}, "not available", "the device's maker"),
        ({"profile": "EMBEDDED_PROFILE"}, "no 64-bit integers", "the device's maker"),
    ],
)
def test_a_device_that_cannot_serve_is_refused_with_the_driver_to_install(gpu, mock, cause, driver):
    listed = gpu("devices", mock=mock, status=3).stdout
    refused = gpu("run", gpu.write_case(GENTLE), "-o", "out", mock=mock, status=3).stderr
    for text in (listed, refused):
        assert cause in text
        assert driver in text
    assert "(default)" not in listed
    assert not (gpu.folder / "out").exists()


def test_an_old_driver_is_passed_over_with_a_warning(gpu):
    both = {"mock": CLOVER, "mock2": {**SECOND, "kind": "integrated"}}
    assert default_device(gpu, **both) == "Second GPU"
    done = gpu("run", gpu.write_case(GENTLE), "-o", "out", "--quiet", **both)
    assert "using Second GPU, since Radeon cannot be used" in done.stderr
    assert summary(gpu.folder / "out")["device"] == "Second GPU"
    assert "1.2 or later" in gpu("check", "case.json", "--device", 0, status=3, **both).stderr


def test_a_name_finds_the_driver_that_works(gpu):
    both = {"mock": CLOVER, "mock2": {"platform": "rusticl", "name": "Radeon"}}
    assert "cannot be used" not in gpu("check", "orszag-tang", "-d", "radeon", **both).stderr


@pytest.mark.parametrize(
    ("first", "second", "best"),
    [
        ({}, {"memory": 8.5e9}, "Mock GPU"),
        ({"memory": 0.5e9}, {}, "Second GPU"),
        ({"kind": "integrated", "memory": 32e9}, {}, "Second GPU"),
        ({"platform": "OpenCLOn12"}, {"kind": "integrated"}, "Second GPU"),
        ({"kind": "cpu"}, {"platform": "OpenCLOn12", "kind": "integrated"}, "Second GPU"),
        ({"platform": "OpenCLOn12", "vendor_id": 0x1414}, {"kind": "cpu"}, "Second GPU"),
    ],
)
def test_the_better_of_two_vendors_is_the_default(gpu, first, second, best):
    assert default_device(gpu, mock=first, mock2={**SECOND, **second}) == best


def test_a_device_without_double_precision_refuses_only_that(gpu):
    both = {"mock": {"double": 0}, "mock2": SECOND}
    double = {"model.precision": "double"}
    case = gpu.write_case(GENTLE)
    refused = gpu("run", case, "-o", "out", set=double, status=3, **both)
    assert "Mock GPU has no double precision" in refused.stderr
    gpu("check", case, "--device", "second vendor", set=double, **both)
    assert summary(gpu.run(GENTLE, **both))["device"] == "Mock GPU"


@pytest.mark.parametrize(
    ("log", "code", "words"),
    [("x.cl:1: error: no luck", -11, "x.cl:1: error: no luck"), ("", -43, "says nothing")],
)
def test_a_failed_build_is_explained_and_loses_nothing(gpu, log, code, words):
    before = contents(gpu.run(GENTLE))
    mock = {"build_log": log, "build_error": code}
    failed = gpu("run", "case.json", "-o", "out", "--force", mock=mock, status=3).stderr
    assert f"compiler of Mock GPU failed (Mock platform, driver 1.0, error {code})" in failed
    assert words in failed
    assert contents(gpu.folder / "out") == before
