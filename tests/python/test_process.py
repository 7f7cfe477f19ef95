"""The library as a guest in Python's process: threads, signals, the locale and memory."""

import gc
import json
import os
import shutil
import signal
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import alfven
import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::alfven.CaseWarning")

SMALL = {"domain.grid": 64, "time.end": 0.1}
FULL = "ALFVEN_TEST_FULL" in os.environ


def vortex(viscosity=0.02, **options):
    return alfven.Simulation("orszag-tang", SMALL | {"fluid.viscosity": viscosity}, **options)


def outcome(viscosity):
    with vortex(viscosity) as sim:
        sim.advance(steps=200)
        return sim["velocity"]


def test_simulations_share_a_process_and_its_threads(tmp_path):
    viscosities = [0.02, 0.05] * 4
    alone = {nu: outcome(nu) for nu in viscosities[:2]}
    assert not np.array_equal(*alone.values())
    with vortex(0.02) as one, vortex(0.05) as other:
        for _ in range(8):
            one.advance(steps=25)
            other.advance(steps=25)
        assert np.array_equal(one["velocity"], alone[0.02])
        assert np.array_equal(other["velocity"], alone[0.05])
    with ThreadPoolExecutor(2) as pool:
        for nu, velocity in zip(viscosities, pool.map(outcome, viscosities), strict=True):
            assert np.array_equal(velocity, alone[nu])
        a, b = pool.map(lambda name: alfven.run("orszag-tang", SMALL, tmp_path / name), "ab")
    assert a.snapshots[-1].path.read_bytes() == b.snapshots[-1].path.read_bytes()


def test_a_closed_simulation_raises():
    sim = vortex()
    sim.close()
    sim.close()
    for use in (sim.advance, sim.diagnostics, sim.set, lambda: sim.time, lambda: sim["x"]):
        with pytest.raises(ValueError, match="closed"):
            use()


def resident_megabytes():
    gc.collect()
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def test_many_simulations_leave_the_memory_flat():
    def churn(count):
        for i in range(count):
            sim = vortex()
            sim.advance(steps=1)
            if i % 2:
                sim.close()
        return resident_megabytes(), len(os.listdir("/proc/self/fd"))

    before, after = churn(20), churn(1000 if FULL else 60)
    assert after[0] - before[0] < 4 and after[1] == before[1]


def interrupt_when(is_ready):
    """From another thread, which can run only if the call has released the GIL."""

    def wait_and_send():
        while not is_ready():
            time.sleep(0.05)
        os.kill(os.getpid(), signal.SIGINT)

    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=wait_and_send, daemon=True).start()


def test_ctrl_c_interrupts_and_leaves_the_simulation_usable(capsys):
    with vortex(progress=True) as sim, vortex() as undisturbed:
        interrupt_when(lambda: "MLUPS" in capsys.readouterr().err)
        with pytest.raises(KeyboardInterrupt):
            sim.advance(steps=10**12)
        sim.advance(steps=3)
        undisturbed.advance(steps=sim.step)
        assert sim.step > 3 and np.array_equal(sim["velocity"], undisturbed["velocity"])


def test_ctrl_c_leaves_a_run_with_a_checkpoint(tmp_path):
    interrupt_when((tmp_path / "diagnostics.csv").exists)
    with pytest.raises(KeyboardInterrupt):
        alfven.run("orszag-tang", SMALL | {"time.end": 1e6}, tmp_path)
    stopped = alfven.load(tmp_path).summary
    assert (stopped["status"], stopped["reason"]) == ("interrupted", "SIGINT")
    steps = stopped["steps"] + 10
    assert alfven.resume(tmp_path, {"time.steps": steps}).summary["steps"] == steps


def test_a_terminal_shows_progress(python):
    python(f"""
import alfven, os, pty, signal, threading
ours, theirs = pty.openpty()
errors = os.dup(2)
os.dup2(theirs, 2)
shown = []
def watch():
    while b"left" not in b"".join(shown):
        shown.append(os.read(ours, 999))
    os.kill(os.getpid(), signal.SIGINT)
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Thread(target=watch, daemon=True).start()
try:
    alfven.Simulation("orszag-tang", {SMALL}).advance(steps=10**12)
except KeyboardInterrupt:
    os.dup2(errors, 2)
assert b"\\r[..." in b"".join(shown), shown
""")


def test_handlers_stay_and_nothing_is_printed(python, tmp_path):
    cold = {"POCL_CACHE_DIR": str(tmp_path / "cache")} if FULL else {}
    done = python(
        f"""
import alfven, ctypes
def handlers():
    found = [(ctypes.c_void_p * 32)() for _ in range(32)]
    for number, action in enumerate(found):
        ctypes.CDLL(None).sigaction(number, None, action)
    return [action[0] for action in found]
before = handlers()
alfven.run("orszag-tang", {SMALL})
assert handlers() == before, (before, handlers())
""",
        **cold,
    )
    assert done.stdout + done.stderr == ""


def test_a_decimal_comma_changes_nothing(python, tmp_path):
    if not shutil.which("localedef"):
        pytest.skip("needs glibc's localedef")
    subprocess.run(["localedef", "-i", "de_DE", "-f", "ISO-8859-1", tmp_path / "de"], check=True)
    python(
        f"""
import alfven, locale
locale.setlocale(locale.LC_ALL, "de")
alfven.run("orszag-tang", {SMALL}, "comma")
open("plan", "w", encoding="utf-8").write(alfven.check("hartmann"))
assert locale.localeconv()["decimal_point"] == ","
""",
        LOCPATH=str(tmp_path),
    )
    point = alfven.run("orszag-tang", SMALL, tmp_path / "point").folder
    assert (tmp_path / "plan").read_text(encoding="utf-8") == alfven.check("hartmann")
    for path in point.rglob("*.*"):
        if path.name not in ("summary.json", "report.html", "checkpoint.h5"):
            assert path.read_bytes() == (tmp_path / "comma" / path.relative_to(point)).read_bytes()


def test_a_scan_compiles_once(python, tmp_path):
    driver = Path(os.environ["ALFVEN"]).resolve().parent / "tests/libmock_gpu.so"
    script = f"""
import alfven
for nu in range(1, COUNT + 1):
    alfven.Simulation("orszag-tang", {SMALL} | {{"fluid.viscosity": nu / 50}}).close()
"""
    counts = []
    for count in (1, 5):
        variables = {"OCL_ICD_VENDORS": str(driver), "MOCK_COUNTS": str(tmp_path)}
        python(script.replace("COUNT", str(count)), **variables)
        counts.append(json.loads((tmp_path / "0.json").read_text())["builds"])
    assert counts[0] == counts[1] > 0


def test_without_a_driver_the_error_names_the_fix(python, tmp_path):
    script = """
import alfven, pytest
with pytest.raises(alfven.DeviceError, match="apt install pocl-opencl-icd"):
    alfven.Simulation("hartmann")
"""
    python(script, OCL_ICD_VENDORS=str(tmp_path))


def test_a_missing_system_library_is_named(python, tmp_path):
    package = shutil.copytree(Path(alfven.__file__).parent, tmp_path / "alfven")
    library = package / "libalfven.so"
    library.write_bytes(library.read_bytes().replace(b"libcjson.so.1\0", b"libcjson.so.9\0"))
    python("""
import pytest
with pytest.raises(ImportError, match="libcjson.so.9.*apt install libcjson1"):
    import alfven
""")


def test_the_variables_of_the_program_work(monkeypatch):
    monkeypatch.setenv("ALFVEN_PATH", "sideways")
    with pytest.raises(alfven.CaseError, match="ALFVEN_PATH"):
        vortex()


def test_a_forked_process_is_told_to_spawn():
    with vortex() as sim:
        child = os.fork()
        if child == 0:
            try:
                sim.advance(steps=1)
            except alfven.DeviceError as error:
                os._exit("spawn" not in str(error))
            finally:
                os._exit(1)
        assert os.waitpid(child, 0)[1] == 0
