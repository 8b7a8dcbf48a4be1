"""Calls to a tracking server, repeated until it answers or there is no point in waiting."""

import threading
import time
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")

_WORRY = 5.0  # seconds without an answer, after which the user is told
_PATIENCE = 10.0  # seconds of failures, after which a command that has ended gives up
_FIRST_PAUSE, _LONGEST_PAUSE = 0.1, 0.5


class Retries:
    """While the command still computes, an outage may last for any length of time."""

    def __init__(self, has_ended: threading.Event, on_delay: Callable[[], None]) -> None:
        self._has_ended, self._on_delay = has_ended, on_delay

    def __call__(self, attempt: Callable[[], Result]) -> Result:
        """`attempt` must do no harm if it is repeated."""
        began, pause = time.monotonic(), _FIRST_PAUSE
        worry = threading.Timer(_WORRY, self._on_delay)
        worry.start()
        try:
            while True:
                try:
                    return attempt()
                except Exception as error:
                    is_late = self._has_ended.is_set() and time.monotonic() - began > _PATIENCE
                    if is_late or not may_pass(error):
                        raise
                time.sleep(pause)
                pause = min(2 * pause, _LONGEST_PAUSE)
        finally:
            worry.cancel()


def may_pass(error: Exception) -> bool:
    """An outage does. A refusal, such as of a password, does not."""
    status = http_status(error)
    return status is not None and (status >= 500 or status in (408, 429))


def http_status(error: Exception) -> int | None:
    """500 for a failure to connect, and None for an error that is not a request's."""
    from mlflow.exceptions import MlflowException

    if isinstance(error, MlflowException):
        return int(error.get_http_status_code())
    if hasattr(error, "response"):  # from requests or a cloud's client, which upload artifacts
        return 500 if error.response is None else getattr(error.response, "status_code", None)
    return None
