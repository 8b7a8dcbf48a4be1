"""How long `guilt paper` has yet to go. Its further runs depend on results, so this is rough."""

import time

from guilt.commands.progress import remaining
from guilt.progress import Progress

# Each stage's share of the whole time, at the paper's protocol.
_SHARES = {"figures": 0.22, "close claims": 0.2, "long runs": 0.16, "close in long runs": 0.42}
_FIRST_ESTIMATE = 0.1  # before this share, compiling would weigh too much


class Timetable:
    def __init__(self) -> None:
        self._began, self._done = time.monotonic(), 0.0

    def stage(self, name: str) -> Progress:
        names = list(_SHARES)
        before = sum(_SHARES[earlier] for earlier in names[: names.index(name)])

        def hear(share: float) -> None:
            self._done = before + share * _SHARES[name]

        return hear

    def heading(self, text: str) -> str:
        if self._done < _FIRST_ESTIMATE:
            return text
        return f"{text} (in all, roughly {remaining(time.monotonic() - self._began, self._done)})"
