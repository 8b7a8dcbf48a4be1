"""What a user writes a behaviour with."""

from dataclasses import dataclass
from typing import Any, ClassVar, NewType, Protocol

StrategyName = NewType("StrategyName", int)
StrategyName.__doc__ = "The type of a key that is given as a strategy's name, and is its position."


class World(Protocol):
    """The population, as a `Behaviour` sees it. Agents and strategies count from 0."""

    size: int  # N
    strategies: int  # q
    beta: float
    time: int  # the updates so far

    def strategy(self, i: int) -> int:
        """Agent i's, as its position in the game."""

    def switch(self, i: int, s: int) -> None:
        """Give agent i the strategy s, unless it is a zealot."""

    def count(self, s: int) -> int:
        """The agents with strategy s."""

    def payoff(self, s: int, t: int) -> float:
        """What strategy s earns against strategy t, in a two-player game."""

    def cooperation(self, s: int, t: int) -> float:
        """The share of the moves of strategy s against t that are C, in a two-player game."""

    def fitness(self, i: int) -> float:
        """Agent i's present payoffs, summed or averaged, and its bonus."""

    def degree(self, i: int) -> int:
        """The number of agent i's neighbours."""

    def neighbour(self, i: int, k: int) -> int:
        """Agent i's neighbour number k. Rewiring changes their order."""

    def weight(self, i: int, k: int) -> float:
        """That of the tie from agent i's neighbour number k."""

    def random_neighbour(self, i: int) -> int:
        """One of agent i's, by weight; or −1 if it has none."""

    def linked(self, i: int, j: int) -> bool:
        """Whether agent j is a neighbour of agent i."""

    def link(self, i: int, j: int) -> None:
        """Make two agents neighbours, if they are not. A new tie has the weight 1."""

    def unlink(self, i: int, j: int) -> None:
        """End the tie between two agents, if there is one."""

    def random(self) -> float:
        """Uniform in [0, 1), from the replicate's own stream."""

    def integer(self, n: int) -> int:
        """Uniform from 0 to n − 1."""

    def normal(self) -> float:
        """With mean 0 and variance 1."""


@dataclass(frozen=True)
class Trait:
    """A number that each agent has, as ``self.name[i]``; whole if it starts as a whole number.

    With a `shape` it is an array, as ``self.name[i, j, k]``. A size is a number, the name of a
    key, ``"strategies"`` or ``"size"``. Without one it is a name in `measures`, and its mean is a
    measure.
    """

    initial: float
    shape: tuple[int | str, ...] | int | str = ()

    def __get__(self, behaviour: object, owner: type) -> Any:
        """To a type checker: in a running behaviour, it is an array."""
        return self


class Shared(Trait):
    """One number for the whole population, as ``self.name[0]``; or one array of this `shape`."""


class Behaviour:
    """How agents change, in place of `rule` and `mutation`. Its methods are compiled with numba.

    An annotated attribute, such as ``patience: float = 3.0``, is the key ``behaviour.patience``.
    Its type is float, int, bool or `StrategyName`. What changes during a run is a `Trait`, or is
    `Shared`. docs/behaviours.md is the guide.
    """

    rewires: ClassVar[bool] = False  # it may call `link` and `unlink`
    absorbs: ClassVar[bool] = False  # a run ends once all agents have one strategy

    def update(self, world: World, i: int) -> None:
        """One update of agent i."""
        raise NotImplementedError

    def start(self, world: World) -> None:
        """Once in each replicate, after the strategies are drawn."""

    def generation(self, world: World) -> None:
        """After every N updates."""

    def cooperation(self, world: World, i: int) -> float:
        """Agent i's, from 0 to 1. If a class defines it, it takes the place of the game's."""
        return 0.0
