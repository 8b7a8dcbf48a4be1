"""Progress for a call from Python: a line that rewrites itself.

rich's bar would need widgets in a notebook, and importing rich draws from the caller's `random`.
"""

import builtins
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

FIRST_LINE, NEXT_LINES = 3.0, 60.0  # seconds between lines of progress in a log file
_PATIENCE, _REFRESH = 1.0, 0.25  # seconds before the line appears, and is renewed
_BAR = 24  # characters


@contextmanager
def progress_line() -> Iterator[Callable[[float], None]]:
    """Yield a function that takes the share done. Quick work shows nothing."""
    in_notebook = hasattr(getattr(builtins, "get_ipython", lambda: None)(), "kernel")
    stream = sys.stdout if in_notebook else sys.stderr
    is_live = in_notebook or (stream is not None and stream.isatty())
    began = time.monotonic()
    next_time, is_shown = began + (_PATIENCE if is_live else FIRST_LINE), False

    def write(share: float, remark: str) -> None:
        bar = ("#" * int(share * _BAR)).ljust(_BAR, "-")
        line = f"guilt: [{bar}] {share:4.0%} {remark:<24}"
        print(
            f"\r{line}" if is_live else line.rstrip(),
            end="" if is_live else "\n",
            file=stream,
            flush=True,
        )

    def show(share: float) -> None:
        nonlocal next_time, is_shown
        now = time.monotonic()
        if now >= next_time and share < 1:
            write(share, remaining(now - began, share) if share else "starting")
            next_time, is_shown = now + (_REFRESH if is_live else NEXT_LINES), True

    try:
        yield show
        if is_shown:
            write(1, f"in {timedelta(seconds=round(time.monotonic() - began))}")
    finally:
        if is_shown and is_live:
            print(file=stream)


def remaining(elapsed: float, share: float) -> str:
    seconds = min(elapsed * (1 - share) / share, 1e12)
    return f"{timedelta(seconds=round(seconds))} remaining"
