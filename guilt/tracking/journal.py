"""A command's messages on disk, for as long as MLflow does not have them all."""

import uuid
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Self

_FOLDER = ".unsent"
_FOR_NAMED_STORE = "named"


@dataclass(frozen=True)
class Journal:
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

    def lines(self) -> list[bytes]:
        return self.path.read_bytes().splitlines(keepends=True)

    def remove(self) -> None:
        self.path.unlink(missing_ok=True)
        self.lock.unlink(missing_ok=True)
