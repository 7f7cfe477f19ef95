"""Random mixtures of features keep their symmetries and balances: see tools/mixer.py."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

MIXER = Path(__file__).parents[2] / "tools/mixer.py"


@pytest.mark.parametrize(
    ("seeds", "checks"),
    [
        ("6", "turned si ranks resume balances"),
        ("20", "turned"),  # a solid that spins, on a stretched grid
        # Two moving walls that meet, and heat from a solid.
        pytest.param("209", "turned balances", marks=pytest.mark.full),
        ("221", "balances"),  # blended, with an insulator
        # Faces that meet and read their node; a stencil's links that tie, or cross a periodic face.
        pytest.param("30 53 44 95", "turned si", marks=pytest.mark.full),
        pytest.param("165", "turned", marks=pytest.mark.full),  # two pairs of open faces
        pytest.param("1-6", "turned si node ranks resume balances", marks=pytest.mark.full),
    ],
)
def test_mixtures_pass(seeds, checks):
    command = [sys.executable, "-B", MIXER, *seeds.split(), "--checks", *checks.split()]
    command += ["--alfven", os.environ["ALFVEN"]]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "refused" not in done.stdout and "warned" not in done.stdout
