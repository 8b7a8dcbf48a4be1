"""What a command prints: notes, progress and tables. Users' text is never read as markup."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta

from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.table import Table

_FIRST_LINE, _NEXT_LINES = 3.0, 60.0  # seconds between lines of progress in a log file


def _console(stderr: bool = False) -> Console:
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


_out, _err = _console(), _console(stderr=True)


def say(text: str) -> None:
    _out.print(text, soft_wrap=True)


def warn(text: str) -> None:
    _err.print(f"warning: {text}", soft_wrap=True, style="yellow")


def complain(text: str) -> None:
    _err.print(f"error: {text}", soft_wrap=True, style="red")


def format_table(
    header: Sequence[str], rows: Sequence[Sequence[str]], prose_width: int | None = None
) -> str:
    """Numbers are never cut to fit. With a `prose_width`, cells are sentences and wrap."""
    table = Table(
        box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, show_lines=bool(prose_width)
    )
    for title in header:
        table.add_column(title, justify="left" if prose_width else "right", overflow="fold")
    for row in rows:
        table.add_row(*row)
    console = Console(width=prose_width or 10_000, markup=False, emoji=False, color_system=None)
    with console.capture() as captured:
        console.print(table)
    return "\n".join(line.rstrip() for line in captured.get().splitlines())


def terminal_width() -> int:
    return _out.width if _out.is_terminal else 160


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float], None]]:
    """Yield a function that takes a description and the share done."""
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
    times = TimeElapsedColumn(), TextColumn("{task.fields[left]}")
    # Sending stdout through the bar's console would move it to stderr.
    with Progress(*columns, *times, console=_err, redirect_stdout=False) as bar:
        task = bar.add_task("", total=1, left="")
        began = time.monotonic()
        next_line = began + _FIRST_LINE

        def show(description: str, share: float) -> None:
            nonlocal began, next_line
            now, left = time.monotonic(), ""
            if share == 0:  # loading and queueing say nothing about the rate
                began = now
            elif share < 1:
                seconds = min((now - began) * (1 - share) / share, 1e12)
                left = f"{timedelta(seconds=round(seconds))} remaining"
            bar.update(task, description=description, completed=share, left=left)
            if left and not _err.is_terminal and now >= next_line and now - began > 1:
                _err.print(f"{description}: {share:.0%}, {left}", soft_wrap=True)
                next_line = now + _NEXT_LINES

        yield show
