from pathlib import Path

import pytest
from check_layers import cycles, violations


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


def module(name: str, includes: str = "", calls: str = "") -> dict[str, str]:
    lines = [f'#include "base/{other}.h"' for other in name + includes]
    body = "".join(f"    {other}_run();\n" for other in calls)
    source = "\n".join([*lines, f"void {name}_run(void) {{\n{body}}}\n"])
    return {f"{name}.c": source, f"{name}.h": f"void {name}_run(void);\n"}


SHARED = {"a.h": "void a_run(void);\nvoid b_run(void);\n"}
INLINE = {"a.h": "static inline int c_run(void) {\n    return 1;\n}\n"}


@pytest.mark.parametrize(
    ("files", "cyclic"),
    [
        (module("a", "b", "b") | module("b", "c") | module("c"), False),
        (module("a", "b") | module("b", "a"), True),
        (module("a", "b") | module("b", "c") | module("c", "a"), True),
        (module("a", calls="b") | module("b", "a") | SHARED, False),
        (module("a", calls="b") | module("b", "a", "a") | SHARED, True),
        (module("a", "b") | module("b", calls="c") | INLINE, True),
        (module("a", "b") | module("b") | {"b.c": '/* a_run() */ char *s = "a_run()";'}, False),
        ({"a.h": '#include "base/b.h"\n', "b.h": '#include "base/a.h"\n'}, True),
    ],
)
def test_modules_form_no_cycle(tmp_path, monkeypatch, files, cyclic):
    monkeypatch.chdir(tmp_path)
    folder = Path("host/base")
    folder.mkdir(parents=True)
    for name, text in files.items():
        (folder / name).write_text(text)
    assert bool(list(cycles([folder / "a.h"]))) == cyclic
