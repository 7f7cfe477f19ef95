"""A case on a device, stepped from Python."""

from __future__ import annotations

import ctypes
import itertools
import operator
import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _library as c
from ._calls import Line, is_forked
from ._options import Case, Device, Overrides, prepare

LARGEST_STEP = 2**63 - 1


def release(handle: ctypes.c_void_p) -> None:
    if not is_forked():
        c.lib.alfven_close(handle)


def shape_of(field: c.Field) -> tuple[int, ...]:
    return tuple(field.shape[: field.rank])


def as_values(name: str, given: ArrayLike, shape: tuple[int, ...]) -> NDArray[np.float64]:
    try:
        array = np.asarray(given)
    except ValueError as error:
        raise ValueError(f"{name} is no array of the shape {shape}: {error}") from None
    if array.dtype.kind not in "biuf":
        raise ValueError(f"{name} must hold real numbers, not {array.dtype}")
    if array.shape != shape:
        raise ValueError(f"{name} must have the shape {shape}, not {array.shape}")
    if np.ma.is_masked(given):
        raise ValueError(f"{name} has masked values; fill them")
    return np.require(array, np.float64, ("C", "A"))


class Simulation:
    """A case at step 0, which writes no files. Close it, or use `with`, to free its memory.

    `sim["velocity"]` is a copy of a field, as a snapshot would hold it, and `sim["x"]` gives the
    nodes' positions. The arguments are those of `run`. Threads that share one take turns.
    """

    __module__ = "alfven"

    def __init__(
        self,
        case: Case,
        set: Overrides = None,
        *,
        device: Device = None,
        progress: bool | None = None,
    ) -> None:
        source, options = prepare(case, set, device)
        self._line = Line(progress)
        self._lock = threading.RLock()
        self._busy = False
        self._handle = ctypes.c_void_p()
        self._release = weakref.finalize(self, release, self._handle)
        # At exit a daemon thread may still be stepping.
        self._release.atexit = False
        options.listener = self._line.listener
        try:
            self._line.call(c.lib.alfven_create, source, options, ctypes.byref(self._handle))
        except BaseException:
            self._release()
            raise

    @contextmanager
    def _turn(self) -> Iterator[ctypes.c_void_p]:
        with self._lock:
            if not self._release.alive:
                raise ValueError("the simulation is closed")
            if self._busy:
                raise RuntimeError("the simulation is busy with a call that this one interrupted")
            try:
                self._busy = True
                yield self._handle
            finally:
                self._busy = False

    def _ask(self, function: Any) -> Any:
        with self._turn() as handle:
            return function(handle)

    def close(self) -> None:
        """Free the device's memory. Any later use raises ValueError; closing again does nothing."""
        with self._lock:
            if self._release.alive:
                with self._turn():
                    self._release()

    def __enter__(self) -> Simulation:
        with self._turn():
            return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Simulation cannot be copied or pickled; pass its case and its arrays")

    def __repr__(self) -> str:
        if not self._release.alive:
            return "<alfven.Simulation, closed>"
        return f"<alfven.Simulation at t = {self.time:.6g}, step {self.step}>"

    @property
    def time(self) -> float:
        """The simulated time."""
        return self._ask(c.lib.alfven_time)

    @property
    def step(self) -> int:
        """The number of steps taken."""
        return self._ask(c.lib.alfven_step)

    @property
    def dt(self) -> float:
        """The time step."""
        return self._ask(c.lib.alfven_time_step)

    @property
    def plan(self) -> str:
        """The plan, as `alfven check` prints it."""
        return c.decode(self._ask(c.lib.alfven_plan))

    def advance(self, *, until: float | None = None, steps: int | None = None) -> None:
        """Step to the time nearest to `until`, or by `steps`; with neither, to the case's end.

        Other threads run meanwhile. Ctrl-C stops it between two steps, and it can then go on.

        Raises:
            Diverged: The state has diverged. A call of under 16 steps may leave that to a later
                one, or to the next reading.
        """
        if until is not None and steps is not None:
            raise ValueError("give until or steps, not both")
        with self._turn() as handle:
            if steps is not None:
                count = max(-LARGEST_STEP, min(operator.index(steps), LARGEST_STEP))
                self._line.call(c.lib.alfven_advance, handle, count, invalid=ValueError)
            else:
                time = c.lib.alfven_end_time(handle) if until is None else float(until)
                self._line.call(c.lib.alfven_advance_to, handle, time, invalid=ValueError)

    def _fields(self) -> dict[str, c.Field]:
        found = (c.lib.alfven_field_at(self._handle, index) for index in itertools.count())
        return {c.decode(f.contents.name): f.contents for f in itertools.takewhile(bool, found)}

    def keys(self) -> list[str]:
        """The names that `sim[name]` takes."""
        with self._turn():
            return list(self._fields())

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def __getitem__(self, name: str) -> NDArray[Any]:
        with self._turn() as handle:
            fields = self._fields()
            if name not in fields:
                raise KeyError(f"there is no field {name!r}, only {', '.join(fields)}")
            field = fields[name]
            values = np.empty(shape_of(field))
            self._line.call(c.lib.alfven_get, handle, field.name, values.ctypes.data, values.size)
            return values.astype(f"f{field.value_bytes}", copy=False)

    def set(self, **fields: ArrayLike) -> None:
        """Replace fields, such as `velocity`, `magnetic` and `density`, and keep the others.

        The arrays have a snapshot's shapes and units: `(ny, nx, 3)` for a vector in 2D. They may be
        of any real type and layout. At step 0 they are the initial state, and can shorten `dt`.

        Raises:
            ValueError: A name, a shape or a value is wrong. Nothing has then changed.
        """
        with self._turn() as handle:
            known = {name: field for name, field in self._fields().items() if field.settable}
            for name in fields.keys() - known.keys():
                raise ValueError(f"{name} cannot be set; these can: {', '.join(known)}")
            values = {name: as_values(name, fields[name], shape_of(known[name])) for name in fields}
            arrays = (c.Array * len(values))(
                *(c.Array(known[name].name, v.ctypes.data, v.size) for name, v in values.items())
            )
            self._line.call(c.lib.alfven_set, handle, arrays, len(arrays), invalid=ValueError)

    def diagnostics(self) -> dict[str, float]:
        """The row that `diagnostics.csv` would have now, by column."""
        with self._turn() as handle:
            row = {"step": c.lib.alfven_step(handle), "time": c.lib.alfven_time(handle)}
            value = ctypes.c_double()
            names = (c.lib.alfven_diagnostic_name(handle, index) for index in itertools.count())
            for name in itertools.takewhile(bool, names):
                self._line.call(c.lib.alfven_diagnostic, handle, name, ctypes.byref(value))
                row[c.decode(name)] = value.value
            return row
