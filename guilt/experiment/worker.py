"""A worker: it takes points from the board and writes each one's file. It is Hydra's task."""

import signal
import threading
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count, islice

import psutil

from guilt.experiment.board import Board
from guilt.experiment.cache import Cache
from guilt.experiment.point import Point, compute
from guilt.population import igraph_loader

_BEAT = 0.2  # seconds


class _Stopped(Exception):
    pass


@dataclass(frozen=True)
class Worker:
    board: Board
    cache: Cache
    threads: int | None  # for a point that does not set its own
    quota: int | None  # the most points that one job takes
    launcher_pid: int | None  # if on this machine, so as not to outlive it

    def __call__(self, _config: object = None) -> None:
        if threading.current_thread() is threading.main_thread():
            # Ctrl-C reaches the whole process group, and the launching process answers it.
            signal.signal(signal.SIGINT, signal.SIG_IGN)
            igraph_loader.skip_matplotlib = True
        for ticket, point in islice(self.board.claim(), self.quota):
            try:
                self.board.finish(ticket, self._attempt(ticket, point))
            except _Stopped:
                return
            if not self._is_wanted():
                return

    def _attempt(self, ticket: int, point: Point) -> str:
        """Compute and store a point. Return the cause if that fails."""
        threads = point.protocol.threads or self.threads
        sized = replace(point, protocol=point.protocol.model_copy(update={"threads": threads}))
        share, wanted, over = 0.0, True, threading.Event()

        def progress(done: float) -> None:
            nonlocal share
            share = done
            if not wanted:
                raise _Stopped

        def heartbeat() -> None:
            nonlocal wanted
            for beat in count():
                if over.wait(_BEAT):
                    return
                wanted = self._is_wanted()
                with suppress(OSError):
                    self.board.report(ticket, f"{share} {beat}")

        heart = threading.Thread(target=heartbeat, daemon=True)
        heart.start()
        try:
            self.cache.put(point.key, compute(sized, progress))
        except _Stopped:
            raise
        except OSError as error:
            return f"cannot write to {self.cache.folder}: {error.strerror}. Free some space there."
        except Exception as error:  # one point's failure must not cost the others
            return f"{type(error).__name__}: {error}"
        finally:
            over.set()
            heart.join()
        return ""

    def _is_wanted(self) -> bool:
        return self.board.is_open and (self.launcher_pid is None or _is_alive(self.launcher_pid))


def _is_alive(pid: int) -> bool:
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
