"""What is asked of the kernel."""

from collections.abc import Sequence
from dataclasses import dataclass

from guilt.game.game import Game
from guilt.kernel.state import Floats, Integers
from guilt.methods.process import Process, Protocol


@dataclass(frozen=True)
class Ensemble:
    """Replicates of a process, and what to keep of them. Times are in the protocol's steps."""

    game: Game
    process: Process
    protocol: Protocol
    start: Floats  # (q,) frequencies
    placements: Sequence[Integers]  # for each network, rows of a node and its strategy
    replicates: range
    window: int
    samples: Integers
    frames: Integers
    whole_game: Game | None = None  # if `game` is a part; its payoffs scale the proportional rule
    random_mutant: bool = False  # one agent of strategy 1, at a random node
