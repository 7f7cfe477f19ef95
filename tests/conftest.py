"""Tests may import the scripts in tools/. Those marked `full` are left to `tools/test --full`."""

import os
import sys
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).parents[1] / "tools"))
pytest.register_assert_rewrite("known", "runs")


def pytest_configure(config):
    config.addinivalue_line("markers", "full: takes too long for CI")


def pytest_runtest_setup(item):
    if item.get_closest_marker("full") and "ALFVEN_TEST_FULL" not in os.environ:
        pytest.skip("run by tools/test --full")
