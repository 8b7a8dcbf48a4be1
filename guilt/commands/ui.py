"""`guilt ui`: open the runs in MLflow."""

from collections.abc import Sequence
from typing import Any

from guilt.commands import terminal
from guilt.tracking.server import Server, serve


def ui(words: Sequence[str]) -> None:
    settings: dict[str, Any] = {}
    for word in words:
        key, _, value = word.partition("=")
        settings[key] = value
    serve(Server(**settings), terminal.say)
