"""`guilt ui`: open the runs in MLflow."""

from collections.abc import Sequence

from guilt.commands import terminal
from guilt.tracking.server import Server, serve


def ui(words: Sequence[str]) -> None:
    serve(Server.from_words(words), terminal.say)
