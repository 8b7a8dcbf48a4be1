"""Ctrl-C and SIGTERM as a request to stop, so that what is finished can be saved first."""

import signal
import time
from types import FrameType
from typing import Self

_SIGNALS = (signal.SIGINT, signal.SIGTERM)


class Interruption:
    """Notes the first signal. A second one ends the process at once."""

    def __init__(self) -> None:
        self.signal = 0
        self._since = 0.0

    def came(self) -> bool:
        return bool(self.signal)

    def __enter__(self) -> Self:
        self._previous = {number: signal.signal(number, self._note) for number in _SIGNALS}
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._previous.items():
            signal.signal(number, handler)

    def _note(self, number: int, _frame: FrameType | None) -> None:
        # Wrappers such as uv and timeout pass on a signal that the whole group has also had.
        now = time.monotonic()
        if not self.signal:
            self.signal, self._since = number, now
        elif now - self._since > 1:
            signal.signal(number, signal.SIG_DFL)
            signal.raise_signal(number)
