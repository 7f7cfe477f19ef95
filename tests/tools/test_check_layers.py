from pathlib import Path

import pytest
from check_layers import violations


@pytest.mark.parametrize(
    ("file", "included", "allowed"),
    [
        ("host/validate/a.c", '"solver/solver.h"', True),
        ("host/solver/a.c", '"models/scheme.h"', True),
        ("host/base/a.c", "<sys/stat.h>", True),
        ("tests/unit/base/a.c", '"run/run.h"', True),
        ("host/base/a.c", '"device/device.h"', False),
        ("host/case/a.h", '"output/csv.h"', False),
        ("host/case/a.c", "<host/solver/solver.h>", False),
        ("host/case/a.c", '"../run/run.h"', False),
        ("models/vector/a.c", '"solver/solver.h"', False),
        ("host/new/a.c", "<stdio.h>", False),
    ],
)
def test_includes_point_down(tmp_path, monkeypatch, file, included, allowed):
    monkeypatch.chdir(tmp_path)
    Path(file).parent.mkdir(parents=True)
    Path(file).write_text(f"#include {included}\n")
    assert len(list(violations(Path(file)))) == (0 if allowed else 1)
