"""What a job tells the command: two small files, which need only a shared disk."""

import json
from contextlib import suppress
from pathlib import Path


class JobLog:
    """The job appends a line for each point that has finished, and overwrites its progress."""

    def __init__(self, folder: Path, job: int) -> None:
        self._points = folder / f"job-{job}.jsonl"
        self._progress = folder / f"job-{job}.progress"
        self._bytes_read = 0

    def add(self, key: str, failure: str) -> None:
        # The line break comes first too, in case a kill cut the last line short.
        with self._points.open("a", encoding="utf-8") as file:
            file.write(f"\n{json.dumps([key, failure])}\n")

    def new_entries(self) -> dict[str, str]:
        """By point key, the cause of its failure or '', for the lines not read before."""
        try:
            with self._points.open("rb") as file:
                file.seek(self._bytes_read)
                whole_lines, line_break, _ = file.read().rpartition(b"\n")
        except OSError:
            return {}
        self._bytes_read += len(whole_lines + line_break)
        entries = {}
        for line in whole_lines.split(b"\n"):
            with suppress(ValueError):
                key, failure = json.loads(line)
                entries[key] = failure
        return entries

    def set_progress(self, keys: list[str], share: float) -> None:
        # Over the first line, as emptying the file would cost more than a quick point does.
        with suppress(OSError):
            mode = "r+b" if self._progress.exists() else "wb"
            with self._progress.open(mode) as file:
                file.write(f"{json.dumps([keys, share])}\n".encode())

    def progress(self) -> dict[str, float]:
        """The share that is done of each point in hand; nothing if caught in mid-write."""
        try:
            keys, share = json.loads(self._progress.read_bytes().partition(b"\n")[0])
        except (OSError, ValueError):
            return {}
        return dict.fromkeys(keys, share)
