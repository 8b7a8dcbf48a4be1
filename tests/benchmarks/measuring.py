"""Figures and timers."""

import os
import threading
import time
from contextlib import contextmanager
from dataclasses import dataclass

from guilt.methods.replicates import threads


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
    start = time.perf_counter()
    function(*arguments)
    return time.perf_counter() - start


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


class KernelMeter:
    """Counts the processor time inside the kernel, which waiting for a core does not inflate."""

    def __enter__(self):
        self.seconds, self._records, lock = 0.0, {}, threading.Lock()
        self._kernel = kernel = threads.run_on_graph

        def metered(graph, mixed, dynamics, clock, tally, record, key):
            start = time.thread_time()
            kernel(graph, mixed, dynamics, clock, tally, record, key)
            with lock:
                self.seconds += time.thread_time() - start
                self._records[id(record.duration)] = record.duration

        threads.run_on_graph = metered
        return self

    def __exit__(self, *_):
        threads.run_on_graph = self._kernel

    @property
    def updates(self):
        """Those really executed: none after fixation."""
        return sum(int(duration.sum()) for duration in self._records.values())
