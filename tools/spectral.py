#!/usr/bin/python3
"""Solve a periodic case as incompressible MHD, by a dealiased pseudo-spectral method.

This is the reference for the program's results. It takes the case's grid, fields, force, end and
diagnostics interval, and prints diagnostics as CSV, with the program's column names and units.
The program reads the case: that named by ALFVEN, else build/alfven, else alfven on the PATH.
"""

import argparse
import csv
import math
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path

import h5py
import numpy as np
from scipy import fft
from spectral_case import Case, read_case
from spectral_solver import Array, Solver, Unsolvable

# The share of the mean square vorticity and current in the top tenth of the wavenumbers.
RESOLVED_TAIL = 1e-3
OF_THE_FIELD = ("magnetic", "current", "cross_helicity", "flux")


def is_reported(case: Case, name: str) -> bool:
    return case.has_field or not any(word in name for word in OF_THE_FIELD)


def diagnostics(case: Case, solver: Solver) -> dict[str, float]:
    fields, units, problem = solver.fields(), case.units, case.problem
    u, b = fields["velocity"], fields["magnetic"]
    uu, bb, ww, jj = ((vector**2).sum(axis=0) for vector in fields.values())
    power = (solver.modes.weights * solver.state[0].conj() * solver.force(solver.time)).sum().real
    row = {
        "step": solver.steps,
        "time": solver.time,
        "kinetic_energy": uu.mean() / 2,
        "magnetic_energy": bb.mean() / 2 * units.magnetic**2,
        "cross_helicity": (u * b).sum(axis=0).mean() * units.magnetic,
        "mean_square_vorticity": ww.mean(),
        "mean_square_current": jj.mean() * units.current**2,
        "dissipation": problem.viscosity * ww.mean() + problem.resistivity * jj.mean(),
        "max_vorticity": math.sqrt(ww.max()),
        "max_current": math.sqrt(jj.max()) * units.current,
        "mean_density": units.density,
        "total_energy": (uu.mean() + bb.mean()) / 2,
        "power": power,
    }
    for name, vector in ("momentum", u * units.density), ("magnetic", b * units.magnetic):
        row |= {f"mean_{name}_{axis}": c.mean() for axis, c in zip("xyz", vector, strict=False)}
    return {name: value for name, value in row.items() if is_reported(case, name)}


def snapshot(case: Case, solver: Solver) -> dict[str, Array]:
    """The datasets of the program's snapshots. The density is uniform."""
    units, modes = case.units, solver.modes
    flat = len(modes.shape) == 2
    data = dict(zip("xyz", case.positions, strict=False))
    data["density"] = np.full(modes.shape, float(units.density))
    scales = {"magnetic": units.magnetic, "current": units.current}
    for name, vector in solver.fields().items():
        scaled = vector * scales.get(name, 1)
        padding = [np.zeros(modes.shape)] * flat
        data[name] = scaled[0] if len(scaled) == 1 else np.stack([*scaled, *padding], axis=-1)
    if flat:
        periodic = modes.backward(-modes.curl(solver.field_modes())[0] * modes.inverse_k2)
        bx, by, _ = data["magnetic"].mean(axis=(0, 1))
        slope = by * data["x"] - bx * data["y"][:, None]
        data["flux"] = periodic * units.magnetic + slope - slope.mean()
    return {name: values for name, values in data.items() if is_reported(case, name)}


def write_snapshot(path: Path, case: Case, solver: Solver) -> None:
    with h5py.File(path, "w") as file:
        file.attrs.update(format_version=1, time=float(solver.time), step=solver.steps)
        file.update(snapshot(case, solver))


def tail(solver: Solver) -> float:
    modes = solver.modes
    outer = sum(abs(k) > 0.9 * abs(k).max() for k in modes.k) > 0
    gradients = solver.state * np.sqrt(modes.k2)
    impulse = modes.norm(solver.force_modes) * (solver.time - solver.problem.start)
    rounding = 1e-12 * (modes.norm(solver.state) + impulse) * math.sqrt(modes.k2.max())
    whole = modes.norm(gradients) + rounding
    return whole and (modes.norm(gradients * outer) / whole) ** 2


def history(case: Case, solver: Solver) -> Iterator[dict[str, float]]:
    """Runs to the end, and gives a row at the start, at each multiple of the interval and last."""
    start, every, times = solver.time, case.diagnostics_every, []
    if every > 0:
        multiples = range(math.floor(start / every + 1e-6) + 1, math.ceil(case.end / every - 1e-6))
        times = [i * every for i in multiples]
    worst = 0.0
    for time in sorted({start, *times, case.end}):
        solver.advance(time)
        worst = max(worst, tail(solver))
        yield diagnostics(case, solver)
    if worst > RESOLVED_TAIL:
        warnings.warn(
            f"under-resolved: the shortest waves held {100 * worst:.2g} % of the mean square "
            "vorticity and current. Raise domain.grid.",
            stacklevel=2,
        )


def positive(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise ValueError(text)
    return float(text)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("case", help="a case file, or the name of a bundled case")
    add("-s", "--set", action="append", default=[], metavar="KEY=VALUE", help="as for alfven run")
    add("-d", "--device", help="the device, with double precision, on which the program starts")
    add("--snapshot", type=Path, metavar="FILE", help="write the last state to this HDF5 file")
    add("--cfl", type=positive, default=0.8, help="the step over the longest stable one (0.8)")
    add("--tolerance", type=positive, default=1e-4, help="a step's error at second order (1e-4)")
    add("--threads", type=int, choices=range(1, 257), default=1, metavar="N", help="for FFTs (1)")
    options = parser.parse_args()
    if options.snapshot and not options.snapshot.parent.is_dir():
        parser.error(f"--snapshot: there is no folder {options.snapshot.parent}")
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"
    try:
        case = read_case(options.case, options.set, options.device)
        solver = Solver(case.problem, options.cfl, options.tolerance)
        table = csv.writer(sys.stdout, lineterminator="\n")
        with fft.set_workers(options.threads):
            for index, row in enumerate(history(case, solver)):
                if index == 0:
                    table.writerow(row)
                table.writerow(f"{value:.15g}" for value in row.values())
                sys.stdout.flush()
        if options.snapshot:
            write_snapshot(options.snapshot, case, solver)
    except (Unsolvable, OSError) as error:
        parser.exit(2, f"error: {error}\n")


if __name__ == "__main__":
    main()
