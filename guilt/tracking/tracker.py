"""A command's line to the writer. Sending never blocks or fails: tracking costs no results."""

import json
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from guilt.children import start_module
from guilt.tracking.messages import Message
from guilt.tracking.store import Store

_PATIENCE = 2.0  # seconds


class Receipt(NamedTuple):
    failure: str = ""
    link: str = ""  # to the runs, if they are on a server


class Tracker:
    def __init__(self, output: Path, warn: Callable[[str], None]) -> None:
        self.place = Store(output).place
        self._outbox = ThreadPoolExecutor(1)
        self._writer = start_module("guilt.tracking.writer", str(output))
        self._receipt = ThreadPoolExecutor(1).submit(self._listen, warn)

    def send(self, message: Message) -> None:
        self._outbox.submit(self._write, message)

    def close(self, on_delay: Callable[[], None]) -> Receipt:
        """Wait until all is written."""
        self._outbox.submit(self._end_input)
        try:
            return self._receipt.result(_PATIENCE)
        except TimeoutError:
            on_delay()
            return self._receipt.result()

    def _write(self, message: Message) -> None:
        assert self._writer.stdin
        with suppress(BrokenPipeError):  # its answer will say why
            self._writer.stdin.write(json.dumps(message).encode() + b"\n")
            self._writer.stdin.flush()

    def _end_input(self) -> None:
        assert self._writer.stdin
        with suppress(BrokenPipeError):
            self._writer.stdin.close()

    def _listen(self, warn: Callable[[str], None]) -> Receipt:
        assert self._writer.stdout
        receipt, has_warned = Receipt(failure="its process died."), False
        with self._writer.stdout as answers:
            for answer in map(json.loads, answers):
                if "warning" in answer:
                    warn(answer["warning"])
                elif "delay" not in answer:
                    receipt = Receipt(**answer)
                elif not has_warned:
                    has_warned = True
                    warn(f"The server at {self.place} does not answer yet. The results are safe.")
        self._writer.wait()
        return receipt
