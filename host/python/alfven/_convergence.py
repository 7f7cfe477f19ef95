"""The folder of `converge`."""

from __future__ import annotations

import html
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from pathlib import Path

from ._options import PathLike
from ._results import Result, Snapshot, read_json

RECORD = "convergence.json"


def is_study(folder: Path) -> bool:
    """A run's folder may hold a user's file of the record's name."""
    return (folder / RECORD).is_file() and b'"alfven convergence"' in (folder / RECORD).read_bytes()


@dataclass(frozen=True)
class Estimate:
    """A diagnostic at the last time.

    Attributes:
        values: On each grid, from coarse to fine.
        extrapolated: Its limit; or the finest grid's value, where nothing converges.
        error: A bound on the error of `extrapolated`, or None where nothing converges.
        order: The power of the cell size that its changes follow, or None.
        verdict: "converges", "first order", "uneven", "round-off" or "not converging".
        text: The value with its error bar, rounded; empty without one.
        kind: "result"; or "zero" or "setting", which printing a `Convergence` leaves out.
    """

    __module__ = "alfven"

    values: list[float]
    extrapolated: float
    error: float | None
    order: float | None
    verdict: str
    text: str
    kind: str = "result"

    @property
    def finest(self) -> float:
        """The finest grid's value."""
        return self.values[-1]

    def __str__(self) -> str:
        return self.text or self.verdict


class Convergence(Mapping[str, Estimate]):
    """What `converge` found: an `Estimate` for each column of the diagnostics, by name.

    Attributes:
        folder: Where it is.
        time: At which the runs ended.
        grids: Their nodes along the first axis that is refined, from coarse to fine.
        runs: A `Result` for each.
        extrapolated: `extrapolated.h5`, a snapshot on the finest grid.
        remarks: What limits the results, and what to try.
    """

    __module__ = "alfven"
    __eq__ = object.__eq__
    __hash__ = object.__hash__

    def __init__(self, folder: PathLike) -> None:
        self.folder = Path(folder).absolute()
        record = read_json(self.folder / RECORD)
        if "quantities" not in record:
            raise FileNotFoundError(
                f"{folder} holds no finished study. To continue one, call alfven.resume."
            )
        self.time: float = record["time"]
        self.grids: list[int] = record["grids"]
        self.runs = [Result(self.folder / run["folder"]) for run in record["runs"]]
        self.extrapolated = Snapshot(self.folder / "extrapolated.h5")
        self.remarks: list[str] = record["remarks"]
        known = {field.name for field in fields(Estimate)}
        self._estimates = {
            name: Estimate(**{key: facts[key] for key in facts.keys() & known})
            for name, facts in record["quantities"].items()
        }

    def __getitem__(self, name: str) -> Estimate:
        if name not in self._estimates:
            raise KeyError(f"there is no quantity {name!r}, only {', '.join(self)}")
        return self._estimates[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._estimates)

    def __len__(self) -> int:
        return len(self._estimates)

    def __repr__(self) -> str:
        return f"<alfven.Convergence in {self.folder}: grids {self.grids}, at t = {self.time:.6g}>"

    def __str__(self) -> str:
        width = max(map(len, self))
        lines = [f"{name:{width}}  {e}" for name, e in self.items() if e.kind == "result"]
        return "\n".join([*lines, *self.remarks])

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"
