"""The progress line of scripts/reproduce."""

import shutil
import sys
import time


class Status:
    """Counts finished cells. On a terminal it redraws one line; a log gets only what is said."""

    def __init__(self, cells: int) -> None:
        self.cells = max(cells, 1)
        self.finished = 0
        self.running: dict[str, str] = {}
        self.start = time.monotonic()
        self.live = sys.stderr.isatty()

    def draw(self) -> None:
        if not self.live:
            return
        fraction = self.finished / self.cells
        line = f"[{'#' * int(24 * fraction):-<24}] {fraction:.0%}"
        if fraction > 0.1:
            line += f", {(time.monotonic() - self.start) * (1 - fraction) / fraction:.0f} s left"
        line += "".join(f"  {name} {cell}" for name, cell in self.running.items())
        print(
            f"\r\x1b[K{line[: shutil.get_terminal_size().columns - 1]}", end="", file=sys.stderr, flush=True
        )

    def say(self, text: str, error: bool = False) -> None:
        if self.live:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
        print(text, file=sys.stderr if error else sys.stdout, flush=True)
