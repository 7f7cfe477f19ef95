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


@pytest.mark.parametrize(
    ("title", "encoding"),
    [
        ("Вихрь", "cp1251"),
        ("磁场", "gbk"),
        ("β = 1", "shift_jis"),
        ("渦 2D", "shift_jis"),
        ("能n", "shift_jis"),
    ],
)
def test_another_code_page_draws_a_warning(alfven, title, encoding):
    (alfven.folder / "case.json").write_text(CASE % title, encoding=encoding)
    assert "case.json, line 2: this is not UTF-8" in alfven("check", "case.json").stderr


def check_title(alfven, title, encoding="utf-8", status=0):
    (alfven.folder / "case.json").write_text(CASE % title, encoding=encoding)
    return alfven("check", "case.json", status=status)


# In Shift-JIS, the second byte of 表 and of ソ is that of a backslash.
@pytest.mark.parametrize(
    ("title", "encoding", "name"),
    [
        ("磁場の表示", "shift_jis", "Shift-JIS"),
        ("ソレノイドの表", "shift_jis", "Shift-JIS"),
        ("あの磁場", "iso2022_jp", "ISO-2022-JP"),
    ],
)
def test_a_japanese_title_is_read_and_its_encoding_named(alfven, title, encoding, name):
    result = check_title(alfven, title, encoding)
    assert title in result.stdout
    assert name in result.stderr


@pytest.mark.parametrize(
    ("title", "encoding", "name"),
    [
        ("表", "shift_jis", "Shift-JIS"),
        ("表 1", "shift_jis", "Shift-JIS"),
        ("功率", "big5", "Big5"),
    ],
)
def test_a_backslash_inside_a_character_names_the_encoding(alfven, title, encoding, name):
    said = check_title(alfven, title, encoding, status=2).stderr
    assert all(words in said for words in ("line 2", name, "UTF-8"))


@pytest.mark.parametrize("title", ["’”", "“é” …", "a—“b”—“c”", "“…”–“…”"])
def test_western_punctuation_is_not_japanese(alfven, title):
    assert title in check_title(alfven, title, "cp1252").stdout


@pytest.mark.parametrize(
    "title", [r"\beta = 1, \nu = 0.1", r"\nu = 1", r"$\tau$", r"\rho", r"\frac12", r"C:\temp"]
)
def test_a_backslash_that_json_swallows_draws_a_warning(alfven, title):
    said = check_title(alfven, title).stderr
    assert all(words in said for words in ("warning", "line 2", "backslash twice"))


@pytest.mark.parametrize("title", [r"\\beta = 1, \\nu = 0.1", r"two\nlines", r"a\tb", r"\"a\""])
def test_a_deliberate_escape_draws_no_warning(alfven, title):
    assert "backslash" not in check_title(alfven, title).stderr


@pytest.mark.parametrize("title", [r"\alpha", r"\upsilon", "folder\\"])
def test_a_backslash_that_json_rejects_is_named(alfven, title):
    assert "backslash twice" in check_title(alfven, title, status=2).stderr


@pytest.mark.parametrize(
    ("formula", "warns"), [("max(x, 0,5)", True), ("max(x,0,y)", False), ("max(x, 0, 5)", False)]
)
def test_a_decimal_comma_among_arguments_draws_a_warning(alfven, formula, warns):
    (alfven.folder / "case.json").write_text(CASE % "")
    said = alfven("check", "case.json", set={"force": [formula, 0]}).stderr
    assert ("decimal comma" in said) == warns
