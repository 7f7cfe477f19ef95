"""What the program says about a case's text."""

import pytest

CASE = """{
  "title": "%s",
  "domain": {"size": [1, 1], "grid": 16},
  "fluid": {"viscosity": 0.01, "resistivity": 0.01},
  "time": {"end": 1, "speed": 1}
}"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_western_title_survives(alfven, encoding):
    title = "Reconexão “à la” Alfvén"
    (alfven.folder / "mon été.json").write_text(CASE % title, encoding=encoding, newline="\r\n")
    result = alfven("check", "mon été.json", env={"LC_ALL": "C"})
    assert title in result.stdout
    assert "code page" not in result.stderr


@pytest.mark.parametrize(("title", "encoding"), [("Вихрь", "cp1251"), ("磁场", "gbk")])
def test_another_code_page_draws_a_warning(alfven, title, encoding):
    (alfven.folder / "case.json").write_text(CASE % title, encoding=encoding)
    assert "case.json, line 2: this is not UTF-8" in alfven("check", "case.json").stderr
