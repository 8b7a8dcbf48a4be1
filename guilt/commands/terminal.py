"""What a command prints: notes and progress. Users' text is never read as markup."""

import errno
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

_FIRST_LINE, _NEXT_LINES = 3.0, 60.0  # seconds between lines of progress in a log file
_PATIENCE, _REFRESH = 1.0, 0.25  # seconds before a line of progress appears, and is renewed
_BAR = 24  # characters


class _Stream:
    """Standard output or error. A terminal that has closed must not stop results being saved."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, attribute: str) -> Any:
        return getattr(getattr(sys, self._name), attribute)

    def write(self, text: str) -> None:
        stream = getattr(sys, self._name)
        try:
            stream.write(text)
            stream.flush()
        except OSError as error:
            if error.errno not in (errno.EIO, errno.EPIPE):
                raise
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _console(name: str) -> Console:
    stream: Any = _Stream(name)
    return Console(file=stream, markup=False, emoji=False, highlight=False)


_out, _err = _console("stdout"), _console("stderr")


def say(text: str) -> None:
    _out.print(text, soft_wrap=True)


def warn(text: str) -> None:
    _err.print(f"warning: {text}", soft_wrap=True, style="yellow")


def complain(text: str) -> None:
    _err.print(f"error: {text}", soft_wrap=True, style="red")


def terminal_width() -> int:
    return _out.width if _out.is_terminal else 160


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float], None]]:
    """Yield a function that takes a description and the share done."""
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
    times = TimeElapsedColumn(), TextColumn("{task.fields[left]}")
    # Sending stdout through the bar's console would move it to stderr.
    with Progress(
        *columns, *times, console=_err, redirect_stdout=False, redirect_stderr=False
    ) as bar:
        task = bar.add_task("", total=1, left="")
        began = time.monotonic()
        next_line = began + _FIRST_LINE

        def show(description: str, share: float) -> None:
            nonlocal began, next_line
            now, left = time.monotonic(), ""
            if share == 0:  # loading and queueing say nothing about the rate
                began = now
            elif share < 1:
                left = _remaining(now - began, share)
            bar.update(task, description=description, completed=share, left=left)
            if left and not _err.is_terminal and now >= next_line and now - began > 1:
                _err.print(f"{description}: {share:.0%}, {left}", soft_wrap=True)
                next_line = now + _NEXT_LINES

        yield show


@contextmanager
def progress_line() -> Iterator[Callable[[float], None]]:
    """For a call from Python: a line that rewrites itself, and only if the work takes a while.

    Notebooks show that without widgets, which rich's bar would need.
    """
    stream = sys.stdout if _out.is_jupyter else sys.stderr
    is_live = _out.is_jupyter or _err.is_terminal
    began = time.monotonic()
    next_time, is_shown = began + (_PATIENCE if is_live else _FIRST_LINE), False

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
            write(share, _remaining(now - began, share) if share else "starting")
            next_time, is_shown = now + (_REFRESH if is_live else _NEXT_LINES), True

    try:
        yield show
        if is_shown:
            write(1, f"in {timedelta(seconds=round(time.monotonic() - began))}")
    finally:
        if is_shown and is_live:
            print(file=stream)


def _remaining(elapsed: float, share: float) -> str:
    seconds = min(elapsed * (1 - share) / share, 1e12)
    return f"{timedelta(seconds=round(seconds))} remaining"
