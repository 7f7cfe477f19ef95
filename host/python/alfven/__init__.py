"""A lattice Boltzmann solver for magnetohydrodynamics.

    result = alfven.run("orszag-tang", set={"domain.grid": 256}, out="out/ot")
    result.diagnostics["kinetic_energy"], result.snapshots[-1]["current"]

    with alfven.Simulation(case) as sim:
        sim.set(velocity=u, magnetic=b)
        sim.advance(until=0.5)

A case is a bundled name, the path of a JSON file, or a dict.
"""

from ._commands import check, resume, run
from ._errors import CaseError, CaseWarning, DeviceError, Diverged
from ._library import version as _version
from ._results import Result, Snapshot, load
from ._simulation import Simulation

__version__ = _version()

__all__ = [
    "CaseError",
    "CaseWarning",
    "DeviceError",
    "Diverged",
    "Result",
    "Simulation",
    "Snapshot",
    "check",
    "load",
    "resume",
    "run",
]
