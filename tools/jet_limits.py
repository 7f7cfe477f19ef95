#!/usr/bin/python3
"""Find the speeds, fields and diffusivities at which each collision fails on the magnetized jet.

Runs the bundled case kelvin-helmholtz-jet with a step of dx, so that its speeds are lattice
speeds, and bisects on one quantity at a time. A run is stable if it finishes and the energy of its
flow and its disturbed field never doubles. All figures are in lattice units.
"""

import argparse
import csv
import math
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

BOX = 8 * math.pi
DIVERGED = 4


@dataclass(frozen=True)
class Jet:
    speed: float
    field: float
    viscosity: float
    resistivity: float


@dataclass(frozen=True)
class Search:
    title: str
    jet: Callable[[float], Jet]
    mild: float
    harsh: float
    resolution: float  # the ratio of the bracket's ends at which bisection stops


def amplitude_searches(nu: float) -> list[Search]:
    jets: dict[str, Callable[[float], Jet]] = {
        "Largest U₀; B₀ = 0": lambda u: Jet(u, 0, nu, nu),
        "Largest U₀; B₀ = U₀": lambda u: Jet(u, u, nu, nu),
        "Largest B₀; U₀ = 0.05": lambda b: Jet(0.05, b, nu, nu),
    }
    return [Search(f"{name}, ν = η = {nu:g}", jet, 5e-4, 0.9, 1.07) for name, jet in jets.items()]


def diffusivity_searches() -> list[Search]:
    jets: dict[str, Callable[[float], Jet]] = {
        "Smallest ν; U₀ = 0.05, B₀ = 0": lambda nu: Jet(0.05, 0, nu, nu),
        "Smallest ν = η; U₀ = B₀ = 0.05": lambda nu: Jet(0.05, 0.05, nu, nu),
        "Smallest ν; U₀ = B₀ = 0.05, η = 0.01": lambda nu: Jet(0.05, 0.05, nu, 0.01),
        "Smallest η; U₀ = B₀ = 0.05, ν = 0.01": lambda eta: Jet(0.05, 0.05, 0.01, eta),
    }
    return [Search(name, jet, 0.05, 1e-7, 1.25) for name, jet in jets.items()]


def is_stable(jet: Jet, collision: str, options: argparse.Namespace) -> bool:
    dx = BOX / options.grid
    settings = {
        "parameters.u0": jet.speed,
        "parameters.b0": jet.field,
        "fluid.viscosity": jet.viscosity * dx,
        "fluid.resistivity": jet.resistivity * dx,
        "domain.grid": options.grid,
        "model.collision": collision,
        "model.magnetic_lattice": options.magnetic_lattice,
        "time": f'{{"steps": {options.steps}, "step": "dx"}}',
        **{f"output.{kind}_every": 0 for kind in ("fields", "images", "spectra", "checkpoint")},
    }
    with tempfile.TemporaryDirectory() as folder:
        command = [options.alfven, "run", "kelvin-helmholtz-jet", "-o", folder, "--quiet"]
        command += [f"--set={key}={value}" for key, value in settings.items()]
        run = subprocess.run(command, capture_output=True, text=True, check=False)
        if run.returncode == DIVERGED:
            return False
        if run.returncode != 0:
            sys.exit(run.stderr)
        with Path(folder, "diagnostics.csv").open(encoding="utf-8") as file:
            rows = list(csv.DictReader(file))
    kinetic = [float(row["kinetic_energy"]) for row in rows]
    magnetic = [float(row["magnetic_energy"]) for row in rows]
    return all(k + m - magnetic[0] < 2 * kinetic[0] for k, m in zip(kinetic, magnetic, strict=True))


def find_limit(search: Search, stable: Callable[[Jet], bool]) -> str:
    """The harshest value found stable."""
    if stable(search.jet(search.harsh)):
        return f"beyond {search.harsh:g}"
    mild, harsh = search.mild, search.harsh
    while abs(math.log(harsh / mild)) > math.log(search.resolution):
        middle = math.sqrt(mild * harsh)
        mild, harsh = (middle, harsh) if stable(search.jet(middle)) else (mild, middle)
    return "none found" if mild == search.mild else f"{mild:.2g}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--alfven", default=Path(__file__).parents[1] / "build/alfven", help="the program")
    add("--collisions", nargs="+", default=["bgk", "entropic", "blended"])
    add("--magnetic-lattice", default="d2q9", help="(%(default)s, as in the paper)")
    add("--grid", type=int, default=128, help="(%(default)s)")
    add("--steps", type=int, default=20000, help="(%(default)s)")
    options = parser.parse_args()

    print("| Limit |", " | ".join(f"`{name}`" for name in options.collisions), "|")
    print("| --- " * (len(options.collisions) + 1) + "|")
    for search in [*amplitude_searches(1e-3), *amplitude_searches(1e-4), *diffusivity_searches()]:
        limits = [
            find_limit(search, partial(is_stable, collision=name, options=options))
            for name in options.collisions
        ]
        print(f"| {search.title} |", " | ".join(limits), "|", flush=True)


if __name__ == "__main__":
    main()
