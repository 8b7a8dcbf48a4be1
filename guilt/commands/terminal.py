"""What a command prints: notes and progress. Users' text is never read as markup."""

import errno
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

from guilt.commands.progress import FIRST_LINE, NEXT_LINES, remaining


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
        next_line = began + FIRST_LINE

        def show(description: str, share: float) -> None:
            nonlocal began, next_line
            now, left = time.monotonic(), ""
            if share == 0:  # loading and queueing say nothing about the rate
                began = now
            elif share < 1:
                left = remaining(now - began, share)
            bar.update(task, description=description, completed=share, left=left)
            if left and not _err.is_terminal and now >= next_line and now - began > 1:
                _err.print(f"{description}: {share:.0%}, {left}", soft_wrap=True)
                next_line = now + NEXT_LINES

        yield show
