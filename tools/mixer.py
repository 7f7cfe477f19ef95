#!/usr/bin/python3
"""Run random mixtures of features, and check what must hold for each one that is not refused.

The answer must be the same with the axes permuted and mirrored (turned), in SI units away from the
origin (si), and on the other execution path (node); and the same to the bit on two ranks (ranks)
and across a resume (resume). Mass, heat and energy must balance (balances). Exits with 1 if any
check fails, unless the run itself has warned of it. A seed always gives the same case.
"""

import argparse
import json
import os
import random
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from mixer_cases import Array, Frame, Mixture, draw, write

MPIRUN = ["mpirun", "-n", "2", "--oversubscribe", "--allow-run-as-root", "--bind-to", "none"]
MPIRUN += ["--mca", "btl", "self,vader", "--mca", "pml", "ob1", "--mca", "oob_tcp_if_include", "lo"]
MPIRUN += ["--mca", "btl_vader_single_copy_mechanism", "none", "--mca", "mpi_yield_when_idle", "1"]
EACH_STEP = ["--set", "output.diagnostics_every=1e-9"]
REFUSED = 2
WARNING = "Energy balance lost"
# Of fields whose size is about 1. Half storage rounds by chance, and differently at each node.
ROUNDING = {"double": 1e-9, "single": 1e-4, "half": 2e-2}
POTENTIAL_TOLERANCE = 1e-3
# A cut cell's conductivity comes from some hundreds of points, which do not turn with the axes.
CUT_CELLS = 2e-3
# The margin within which a node counts as on a surface differs a little from axis to axis.
SURFACE_MARGIN = 1e-4
# The weights of a face's links are in single precision, whatever the run's.
LINK_SHARES = 1e-7

Fields = dict[str, Array]
# What is wrong, if anything.
Faults = Iterator[str]


class RunError(Exception):
    def __init__(self, status: int, message: str) -> None:
        super().__init__(f"exit {status}: {message.split('alfven: ')[-1].strip()}")
        self.status = status


def finish(process: subprocess.Popen[str], expected: int = 0) -> None:
    message = process.communicate()[1]
    if process.returncode != expected:
        raise RunError(process.returncode, message)


@dataclass
class Trial:
    seed: int
    mixture: Mixture
    folder: Path
    alfven: Path

    @property
    def plain(self) -> Frame:
        count = self.mixture.dimensions
        return Frame(tuple(range(count)), (1,) * count)

    def launch(self, words: list[str], path: str = "vector") -> subprocess.Popen[str]:
        env = os.environ | {"ALFVEN_PATH": path}
        return subprocess.Popen(
            [*words, "--quiet"], cwd=self.folder, env=env, stderr=subprocess.PIPE, text=True
        )

    def command(self, name: str, frame: Frame) -> list[str]:
        """Writes the case too."""
        case = json.dumps(write(self.mixture, frame), indent=1)
        (self.folder / f"{name}.json").write_text(case, encoding="utf-8")
        return [str(self.alfven), "run", f"{name}.json", "-o", name, "--force"]

    def run(self, name: str, frame: Frame, path: str = "vector") -> None:
        finish(self.launch(self.command(name, frame), path))

    def snapshot(self, name: str) -> Any:
        return h5py.File(max((self.folder / name / "fields").glob("*.h5")))

    def fluid_volume(self) -> float:
        """Of the cells whose nodes are in the fluid. The solid touches no face."""
        if not self.mixture.solid:
            return 1
        with self.snapshot("plain") as file:
            taken = file["solid"][()]
            for axis in "xyz"[: self.mixture.dimensions]:
                taken = taken @ np.gradient(file[axis][()])
        return float(1 - taken)

    def fields(self, name: str, frame: Frame) -> Fields:
        """The last snapshot in the mixture's own frame."""
        units = {"velocity": frame.speed, "magnetic": frame.field, "density": frame.density}
        units["temperature"] = 1
        with self.snapshot(name) as file:
            found = {
                key: frame.restore(
                    (file[key][()].astype(float) - frame.warmth * (key == "temperature")) / unit,
                    self.mixture.periodic,
                    key in ("velocity", "magnetic"),
                )
                for key, unit in units.items()
                if key in file
            }
        return found

    def compare(self, name: str, frame: Frame, exact: bool = False) -> Faults:
        model = self.mixture.model
        allowed = ROUNDING[model["precision"]]
        if model["name"] == "inductionless":
            allowed = max(allowed, POTENTIAL_TOLERANCE)
        if self.mixture.solid and frame.axes != self.plain.axes:
            allowed = max(allowed, SURFACE_MARGIN if model["name"] == "flow" else CUT_CELLS)
        for key, gap in self.gaps(name, frame).items():
            if not gap <= (0 if exact else allowed) and (exact or not gap <= self.noise(key)):
                yield f"{key} differs by {gap:.2g}"

    def gaps(self, name: str, frame: Frame) -> dict[str, float]:
        others = self.fields(name, frame)
        own = self.fields("plain", self.plain)
        return {key: float(np.abs(values - others[key]).max()) for key, values in own.items()}

    def noise(self, key: str) -> float:
        """Five times what the entropic collision makes of a change at the level of rounding."""
        model = self.mixture.model
        if model.get("collision") != "entropic":
            return 0
        nudge = 1e-15 if model["precision"] == "double" else 1e-7
        speed = write(self.mixture, self.plain)["initial"]["velocity"][0]
        nudged = ["--set", f"initial.velocity.0=(1 + {nudge})*{speed}"]
        finish(self.launch(self.command("nudged", self.plain) + nudged))
        return 5 * self.gaps("nudged", self.plain)[key]

    def table(self, name: str) -> Any:
        return np.genfromtxt(self.folder / name / "diagnostics.csv", delimiter=",", names=True)


def turned(trial: Trial) -> Faults:
    chance, count = random.Random(trial.seed), trial.mixture.dimensions
    frame = trial.plain
    while frame == trial.plain:
        signs = tuple(chance.choices((1, -1), k=count))
        frame = Frame(tuple(chance.sample(range(count), count)), signs)
    trial.run("turned", frame)
    yield from trial.compare("turned", frame)


def si(trial: Trial) -> Faults:
    frame = Frame(trial.plain.axes, trial.plain.signs, si=True)
    trial.run("si", frame)
    yield from trial.compare("si", frame)


def node(trial: Trial) -> Faults:
    trial.run("node", trial.plain, path="node")
    yield from trial.compare("node", trial.plain)


def ranks(trial: Trial) -> Faults:
    finish(trial.launch(MPIRUN + trial.command("ranks", trial.plain)))
    yield from trial.compare("ranks", trial.plain, exact=True)


def resume(trial: Trial) -> Faults:
    """Ctrl-C stops the run at some early step, while a checkpoint at every step holds it back."""
    shutil.rmtree(trial.folder / "resumed", ignore_errors=True)
    slowly = [*EACH_STEP, "--set", "output.checkpoint_every=1e-9"]
    process = trial.launch(trial.command("resumed", trial.plain) + slowly)
    table = trial.folder / "resumed/diagnostics.csv"
    while process.poll() is None and not (table.exists() and table.read_bytes().count(b"\n") > 20):
        time.sleep(0.002)
    process.send_signal(signal.SIGINT)
    finish(process, 128 + signal.SIGINT)
    finish(
        trial.launch([str(trial.alfven), "resume", "resumed", "--set", "output.checkpoint_every=0"])
    )
    yield from trial.compare("resumed", trial.plain, exact=True)


def balances(trial: Trial) -> Faults:
    """In the unit box. The table has a row for each step, and a flux is that of the last step."""
    mixture = trial.mixture
    rows = trial.table("plain")
    steps, surfaces = np.diff(rows["time"]), ("min", "max", "body")

    def gained(*prefixes: str) -> float:
        names = [n for n in rows.dtype.names if n.startswith(prefixes) and n.endswith(surfaces)]
        return float(sum(rows[name][1:] @ steps for name in names))

    def change(name: str) -> float:
        return float(rows[name][-1] - rows[name][0])

    allowed = max(ROUNDING[mixture.model["precision"]] / 10, LINK_SHARES * bool(mixture.faces))
    allowed = max(allowed, 2e-3 * bool(mixture.solid))  # its links leak, and pay that back later
    volume = trial.fluid_volume()
    mass = volume * change("mean_density") - gained("flow_rate_")
    if not abs(mass) <= allowed:
        yield f"mass is out by {mass:.2g}"
    if "heat" in mixture.features:
        heat = volume * change("mean_temperature") - gained(
            "heat_flux_", "heat_carried_", "heat_flow_"
        )
        if not abs(heat) <= allowed:
            yield f"heat is out by {heat:.2g}"
    if all(mixture.periodic) and not mixture.solid:
        rate = rows["power"] - rows["dissipation"]
        energy = change("total_energy") - (rate[1:] + rate[:-1]) @ steps / 2
        # On so coarse a grid, a few per cent of the dissipation is the scheme's error.
        if not abs(energy) <= 0.1 * (rows["dissipation"][1:] @ steps):
            yield f"energy is out by {energy:.2g}"
    else:
        # The table lacks the work of the faces, which the program's own verdict counts.
        summary = json.loads((trial.folder / "plain/summary.json").read_text(encoding="utf-8"))
        yield from (text for text in summary["warnings"] if text.startswith(WARNING))


CHECKS: dict[str, Callable[[Trial], Faults]] = {
    check.__name__: check for check in (turned, si, node, ranks, resume, balances)
}


def try_seed(trial: Trial, checks: list[str]) -> tuple[str, str]:
    """The verdict, and its reason."""
    try:
        finish(trial.launch(trial.command("plain", trial.plain) + EACH_STEP))
    except RunError as error:
        return "refused" if error.status == REFUSED else "failed", str(error)
    faults = []
    for name in checks:
        try:
            faults += [f"{name}: {fault}" for fault in CHECKS[name](trial)]
        except RunError as error:
            faults.append(f"{name}: {error}")
    silent = any(WARNING not in fault for fault in faults)
    return "failed" if silent else "warned" if faults else "passed", "; ".join(faults)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("seeds", nargs="+", help="whole numbers, or ranges such as 1-300")
    add("--checks", nargs="+", choices=CHECKS, default=list(CHECKS))
    add("--keep", type=Path, help="a folder for the cases and their results")
    add("--alfven", type=Path, default=Path("build/alfven"), help="the program (%(default)s)")
    options = parser.parse_args()
    ranges = [[int(end) for end in text.split("-")] for text in options.seeds]

    counts: Counter[str] = Counter()
    print("| Seed | Model | Verdict | Reason |\n" + "| --- " * 4 + "|")
    for seed in (seed for ends in ranges for seed in range(ends[0], ends[-1] + 1)):
        with tempfile.TemporaryDirectory() as scratch:
            folder = (options.keep or Path(scratch)) / str(seed)
            folder.mkdir(parents=True, exist_ok=True)
            trial = Trial(seed, draw(seed), folder, options.alfven.resolve())
            verdict, reason = try_seed(trial, options.checks)
        counts[verdict] += 1
        model = " ".join([f"{trial.mixture.dimensions}D", *trial.mixture.model.values()])
        print(f"| {seed} | {model} | {verdict} | {' '.join(reason.split())} |", flush=True)
    print("\n" + ", ".join(f"{count} {verdict}" for verdict, count in counts.items()))
    sys.exit(counts["failed"] > 0)


if __name__ == "__main__":
    main()
