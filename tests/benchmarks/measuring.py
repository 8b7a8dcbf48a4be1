"""Figures and timers."""

import os
import time
from contextlib import contextmanager
from dataclasses import dataclass


@dataclass
class Figure:
    what: str
    value: float
    at_least: float | None = None
    at_most: float | None = None

    def __str__(self):
        line = f"{self.what:<66}{self.value:>9,.{2 if self.value < 100 else 0}f}"
        if self.at_least:
            return f"{line}   {_met(self.value >= self.at_least)}: at least {self.at_least:g}"
        if self.at_most:
            return f"{line}   {_met(self.value <= self.at_most)}: at most {self.at_most:g}"
        return line


def _met(met):
    return "met" if met else "MISSED"


def seconds(function, *arguments):
    """Of processor time, which waiting for a core does not inflate."""
    start = time.process_time()
    function(*arguments)
    return time.process_time() - start


@contextmanager
def one_core():
    """So that the contenders meet the same neighbours on a shared machine."""
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)
