"""A command's messages on disk, for as long as MLflow does not have them all."""

import json
import uuid
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Self

_FOLDER = ".unsent"
_FOR_NAMED_STORE = "named"


@dataclass(frozen=True)
class Journal:
    """A line of JSON for each message, after one that names the experiment."""

    path: Path

    @classmethod
    def new(cls, output: Path, for_named_store: bool) -> Self:
        kind = _FOR_NAMED_STORE if for_named_store else "local"
        return cls(output / _FOLDER / f"{kind}-{uuid.uuid4().hex}.jsonl")

    @classmethod
    def all_in(cls, output: Path) -> list[Self]:
        """The oldest first."""
        paths = sorted((output / _FOLDER).glob("*.jsonl"), key=lambda path: path.stat().st_mtime)
        return [cls(path) for path in paths]

    @property
    def is_for_named_store(self) -> bool:
        return self.path.name.startswith(_FOR_NAMED_STORE)

    @property
    def lock(self) -> Path:
        """Whoever writes these messages holds it."""
        return self.path.with_suffix(".lock")

    def append(self, line: bytes) -> None:
        with suppress(OSError), self.path.open("ab") as file:  # a full disk need not end tracking
            file.write(line)

    def start(self, experiment: str) -> None:
        self.append(json.dumps({"experiment": experiment}).encode() + b"\n")

    def read(self) -> tuple[str | None, list[bytes]]:
        """The experiment, which version 0.2 did not record, and the messages."""
        lines = self.path.read_bytes().splitlines(keepends=True)
        if lines and lines[0].startswith(b'{"experiment"') and lines[0].endswith(b"\n"):
            return json.loads(lines[0])["experiment"], lines[1:]
        return None, lines

    def remove(self) -> None:
        self.path.unlink(missing_ok=True)
        with suppress(PermissionError):  # Windows keeps an open file; filelock removes it later
            self.lock.unlink(missing_ok=True)
