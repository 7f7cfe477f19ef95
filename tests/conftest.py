"""Tests marked `full` are left to `tools/test --full`."""

import os

import pytest


def pytest_configure(config):
    config.addinivalue_line("markers", "full: takes too long for CI")


def pytest_runtest_setup(item):
    if item.get_closest_marker("full") and "ALFVEN_TEST_FULL" not in os.environ:
        pytest.skip("run by tools/test --full")
