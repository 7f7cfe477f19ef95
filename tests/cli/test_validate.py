"""`alfven validate`: its command line, its table, and that a wrong answer fails it."""

import re

import pytest

DEFAULT = ("--scheme", "2D vector d2q9+d2q5 entropic")


def test_the_quick_physics_holds_for_the_default_scheme(alfven):
    output = alfven("validate", *DEFAULT).stdout
    assert re.search(r"measured +reference +tolerance", output)
    energy = re.search(r"magnetic energy, t = 1 +(\S+) +2\.447317 +0\.2 %.* ok", output)
    assert energy, output
    assert abs(float(energy[1]) / 2.447317 - 1) < 0.002
    assert "MISSED" not in output
    assert re.search(r"^\d+ figures within tolerance, 0 missed", output, re.MULTILINE)


@pytest.mark.full
def test_the_quick_physics_holds_for_a_flow(alfven):
    output = alfven("validate", "--scheme", "2D flow d2q9 entropic").stdout
    assert set(re.findall(r"^(\S+): 2D flow", output, re.M)) == {
        "decay",
        "conservation",
        "poiseuille",
        "womersley",
        "taylor-couette",
        "cylinder",
    }
    assert not re.search("resistivity|field|Ha =", output)


def test_a_miscompiled_kernel_fails(alfven):
    """PoCL adds this flag to every build, which stands in for a driver with a wrong built-in."""
    if "Portable Computing Language" not in alfven("devices").stdout:
        pytest.skip("needs PoCL")
    faulty = {"POCL_EXTRA_BUILD_FLAGS": "-D_cl_fabs=_cl_sqrt"}
    arguments = ("Divergence", "--scheme", "2D hybrid", "--device", "portable")
    process = alfven("validate", *arguments, env=faulty, status=1)
    assert re.search(r"div B.* MISSED", process.stdout)
    assert "validation failed in: divergence" in process.stderr


def test_the_list_names_every_check(alfven):
    """Listing fails if a row of a check matches no scheme."""
    listed = [line.split()[0] for line in alfven("validate", "--list").stdout.splitlines()]
    refusal = alfven("validate", "hartman", status=2).stderr
    assert {"orszag-tang", "hartmann", "shercliff-duct", "shock-1d"} <= set(listed)
    assert all(name in refusal for name in listed)


def test_a_choice_that_runs_nothing_is_not_a_pass(alfven):
    assert "--scheme" in alfven("validate", "decay", "--scheme", "spectral", status=2).stderr
