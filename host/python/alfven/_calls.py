"""Calls the library, and turns what it says into warnings, progress and exceptions."""

import logging
import os
import signal
import sys
import warnings
from collections.abc import Callable, Generator
from pathlib import Path
from typing import Any

from . import _library as c
from ._errors import CaseError, CaseWarning, DeviceError, Diverged
from ._progress import Progress

LOG = logging.getLogger("alfven")
ERRORS: dict[int, type[Exception]] = {
    c.NO_RESOURCE: DeviceError,
    c.DIVERGED: Diverged,
    c.IO: OSError,
}
# The program's messages name its own options.
HINTS = {
    "--force": "force=True",
    "--device": "device=",
    "--grids": "grids=[...]",
    "--set": "set={...}",
    "alfven resume": "alfven.resume()",
}

# The process that started OpenCL. A driver's threads do not survive a fork.
first_user: list[int] = []


def is_forked() -> bool:
    return bool(first_user) and first_user[0] != os.getpid()


def claim_drivers() -> None:
    if is_forked():
        raise DeviceError(
            "OpenCL does not work in a process that was forked after using it. Start workers "
            'with multiprocessing.get_context("spawn"), or use threads.'
        )
    first_user[:] = [os.getpid()]


def message() -> str:
    text = c.decode(c.lib.alfven_message())
    hints = [f"{ours} for {theirs}" for theirs, ours in HINTS.items() if theirs in text]
    return f"{text}\nIn Python, write {', '.join(hints)}." if hints else text


def warn(text: str) -> None:
    """Attributes the warning to the first caller outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and Path(frame.f_code.co_filename).parent == Path(__file__).parent:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, CaseWarning, stacklevel=level)


class Line:
    """The listener of one run or simulation, for one call at a time."""

    def __init__(self, progress: bool | None) -> None:
        self.progress = Progress(progress)
        self.texts: dict[int, bytes] = {}
        self.raised: list[BaseException] = []
        replies = listen(self.progress, self.texts, self.raised)
        next(replies)
        self.listener = c.Listener(replies.send)

    def call(
        self, function: Callable[..., int], *arguments: Any, invalid: type[Exception] = CaseError
    ) -> None:
        claim_drivers()
        try:
            status = function(*arguments)
        finally:
            self.progress.close()
            raised = self.raised.pop() if self.raised else None
            self.raised.clear()
        if raised:
            if status >= c.STOPPED and hasattr(raised, "add_note"):
                raised.add_note(message())
            raise raised
        if status >= c.STOPPED:
            raise KeyboardInterrupt(message())
        if status != c.OK:
            raise ERRORS.get(status, invalid)(message())


def hear(event: c.Event, progress: Progress, texts: dict[int, bytes]) -> None:
    if event.kind == c.PROGRESS:
        progress.may_end_sooner = bool(event.text)
        progress.update(event.step, event.last_step, event.share, event.time, event.mlups)
    elif event.kind == c.SETUP:
        progress.waited = True
    elif event.kind == c.WARNING:
        progress.close()
        warn(c.decode(event.text))
    elif event.kind == c.NOTE:
        LOG.info("%s", c.decode(event.text))
    else:
        texts[event.kind] = event.text


def listen(
    progress: Progress, texts: dict[int, bytes], raised: list[BaseException]
) -> Generator[int, Any, None]:
    """The listener is a generator's `send`, so that Python resumes inside a `try`. A function would
    get Ctrl-C's exception before its first line, and ctypes would drop it."""
    reply = c.GO_ON
    while True:
        try:
            while True:
                event = yield reply
                reply = c.GO_ON
                hear(event.contents, progress, texts)
        except GeneratorExit:
            return
        except BaseException as error:
            raised.append(error)
            reply = c.STOPPED + (signal.SIGINT if isinstance(error, KeyboardInterrupt) else 0)
