"""Ctrl-C, SIGTERM and SIGHUP as a request to stop, so that what is finished can be saved first."""

import signal
import time
from types import FrameType
from typing import Any, Self

_SIGNALS = [
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)
]


class Interruption:
    """Notes the first signal. A second one ends the process at once."""

    def __init__(self) -> None:
        self.signal = 0
        self._since = 0.0
        self._previous: dict[int, Any] = {}

    def came(self) -> bool:
        return bool(self.signal)

    def __enter__(self) -> Self:
        for number in _SIGNALS:
            under_nohup = number.name == "SIGHUP" and signal.getsignal(number) == signal.SIG_IGN
            if not under_nohup:
                self._previous[number] = signal.signal(number, self._note)
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._previous.items():
            signal.signal(number, handler)

    def _note(self, number: int, _frame: FrameType | None) -> None:
        # Wrappers such as uv and timeout pass on a signal that the whole group has also had,
        # and a terminal that closes may hang up more than once.
        now = time.monotonic()
        if not self.signal:
            self.signal, self._since = number, now
        elif now - self._since > 1 and signal.Signals(number).name != "SIGHUP":
            signal.signal(number, signal.SIG_DFL)
            signal.raise_signal(number)


def ignore_ctrl_c() -> None:
    """For a job's process. Ctrl-C reaches the whole process group, and the command answers it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def keep_hang_up_from_children() -> None:
    """The same for SIGHUP, and for every process that the calling thread starts."""
    if hasattr(signal, "SIGHUP"):
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGHUP])
