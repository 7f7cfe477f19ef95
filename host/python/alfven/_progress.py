"""Shows how a long call is getting on: in a notebook, on a terminal, or as plain lines."""

import datetime
import shutil
import sys
import time
from typing import Any

QUIET_SECONDS = 1.0
BAR_WIDTH = 20


def in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return hasattr(ipython and ipython.get_ipython(), "kernel")


class Progress:
    """`wanted` is None to show it only where somebody is watching."""

    def __init__(self, wanted: bool | None) -> None:
        self.wanted = wanted
        self.first: tuple[int, float, float] | None = (
            None  # the step and the clock, after compiling
        )
        self.may_end_sooner = False
        self.waited = False  # for the compiler, since the last update
        self.due = 0.0
        self.drawn = False
        self.cell: Any = None

    def update(
        self, step: int, last_step: int, done: float, simulated: float, mlups: float
    ) -> None:
        now = time.monotonic()
        if self.first is None:
            self.first, self.due = (step, done, now), now + QUIET_SECONDS
        elif self.waited:
            self.first, self.due = (step, self.first[1], now), now + QUIET_SECONDS
        self.waited = False
        if now < self.due or self.wanted is False:
            return
        first_step, first_done, started = self.first
        share = (done - first_done) / max(1 - first_done, 1e-9)
        seconds = (now - started) * (last_step - step) / max(step - first_step, 1)
        left = "at most " * self.may_end_sooner + str(datetime.timedelta(seconds=round(seconds)))
        words = f"{int(100 * share):3d} %  t = {simulated:<9.4g} {mlups:.0f} MLUPS  {left} left"
        self.due = now + 0.2
        if in_notebook():
            self.show(f'<progress value="{share:.3f}"></progress> <code>{words}</code>', words)
        elif sys.stderr and sys.stderr.isatty():
            line = f"[{'#' * round(share * BAR_WIDTH):.<{BAR_WIDTH}}] {words}"
            self.drawn = True
            width = shutil.get_terminal_size().columns - 1
            print(f"\r{line[-width:]}\033[K", end="", file=sys.stderr, flush=True)
        elif self.wanted:
            print(words, file=sys.stderr, flush=True)
            self.due = now + 10

    def show(self, html: str, words: str) -> None:
        bundle = {"text/html": html, "text/plain": words}
        if self.cell is None:
            self.cell = sys.modules["IPython.display"].display(bundle, raw=True, display_id=True)
        else:
            self.cell.update(bundle, raw=True)

    def close(self) -> None:
        """Takes it off the screen."""
        if self.drawn:
            print("\r\033[K", end="", file=sys.stderr, flush=True)
        if self.cell is not None:
            self.show("", "")
        self.first, self.drawn, self.cell = None, False, None
