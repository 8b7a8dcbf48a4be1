"""A strategy of the iterated game: one that may feel guilt, or one that reacts to moves."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from guilt.checked import Checked, Whole
from guilt.errors import InputError, suggestion, value_label
from guilt.game.amounts import CHANCE, COST, ROUNDING
from guilt.game.matrix import rejoined
from guilt.game.parameters import Parameters

MAX_THRESHOLD = 1000
MAX_STATES = 50
PAPER_STRATEGIES = ("C", "D", "DGDN", "DGCN", "DGDS", "DGCS")
_MOVE = replace(CHANCE, meaning="C, D or a chance of C from 0 to 1")


def _move(value: Any) -> Any:
    if value in ("C", "D"):
        return value
    if value in ("c", "d"):
        raise ValueError(
            f"could be a move or a parameter. Write {value.upper()} for the move, or ({value})"
        )
    return _MOVE.checked(value)


def _successor(value: Any) -> Any:
    """A state's name, or the chances of several."""
    if not isinstance(value, Mapping):
        if isinstance(value, bool) or not isinstance(value, str | int | float):
            raise ValueError(
                "must be a state's name, in quotes, or chances such as {a: 0.9, b: 0.1}"
            )
        return str(value)
    chances = {}
    for name, chance in value.items():
        try:
            chances[str(name)] = CHANCE.checked(chance)
        except ValueError as error:
            raise InputError(f"next: the chance of {name}, {chance}, {error}.") from None
    numbers = [chance for chance in chances.values() if not isinstance(chance, str)]
    if len(numbers) == len(chances) and abs(sum(numbers) - 1) > ROUNDING:
        raise InputError(
            f"next: the chances of {', '.join(chances) or 'no state'} sum to {sum(numbers):.13g}. "
            "Make them sum to 1; a third can be written as 1/3."
        )
    return chances


def _four(value: Any) -> Any:
    is_list = hasattr(value, "__len__") and not isinstance(value, str | Mapping)
    entries = rejoined(list(value)) if is_list else []
    if len(entries) != 4:
        raise ValueError("must list four entries: for after CC, CD, DC and DD")
    return tuple(entries)


Move = Annotated[float | str, BeforeValidator(_move)]  # "C", "D", a chance of C or its formula
Successor = Annotated[str | dict[str, float | str], BeforeValidator(_successor)]


def chance_of_c(move: Move) -> float:
    return {"C": 1.0, "D": 0.0}[move] if isinstance(move, str) else move


def _move_at(move: Move, parameters: Parameters, place: str) -> Move:
    return move if move in ("C", "D") else CHANCE.value(move, parameters, place)


class State(Checked):
    move: Move
    next: Annotated[tuple[Successor, ...], BeforeValidator(_four)]
    cost: Annotated[float | str, BeforeValidator(COST.checked)] | None = None

    @property
    def chances_of_next(self) -> list[dict[str, Any]]:
        """After each outcome, by the states' names."""
        return [{entry: 1.0} if isinstance(entry, str) else entry for entry in self.next]


class Strategy(Checked):
    """A first move with the traits of guilt; a memory-one strategy; or a finite automaton.

    A move is "C", "D" or a chance of C. Outcomes go in the order CC, CD, DC, DD, own move first.
    Every chance and cost may be a formula over the payoff's parameters, such as ``"1 - c/b"``.

    Attributes
    ----------
    first_move : move
        What it intends until guilt or `after` changes its mind.
    emotional : bool
        Counts its defections, and pays γ for each one beyond the threshold G.
    adaptive : bool
        Intends C from the first time it pays γ.
    social : bool
        Pays γ_s at each defection to watch its partner, and counts no wrongdoing against one
        who defects and is unemotional.
    threshold : int, optional
        Its own G, in place of the game's.
    after : four moves, optional
        What it intends after each outcome. Tit for tat has [1, 0, 1, 0].
    states : dict, optional
        In place of `first_move`: each state's ``move``, and the ``next`` state after each outcome.
        It starts in the first. An entry of ``next`` may be chances of states, such as
        ``{"calm": 0.9, "wary": 0.1}``. A state's ``cost`` is paid in each round that begins there.
    """

    first_move: Move | None = None
    emotional: bool = False
    adaptive: bool = False
    social: bool = False
    threshold: Whole | None = Field(default=None, ge=0, le=MAX_THRESHOLD)
    after: Annotated[tuple[Move, ...], BeforeValidator(_four)] | None = None
    states: dict[str, State] | None = None

    def __hash__(self) -> int:
        if self.states:
            return hash(self.model_dump_json())
        return hash((self.first_move, self.emotional, self.adaptive, self.social, self.after))

    def __eq__(self, other: object) -> bool:
        """The order of the states counts, since the first is the start."""
        return isinstance(other, Strategy) and self._traits() == other._traits()

    def _traits(self) -> Any:
        return self.model_dump_json() if self.states else vars(self)

    @field_validator("states", mode="before")
    @classmethod
    def _name_the_faulty_state(cls, states: Any) -> Any:
        if states is None:
            return None
        if not isinstance(states, dict) or not 1 <= len(states) <= MAX_STATES:
            raise ValueError(f"must map 1 to {MAX_STATES} names to a move and the next states")
        return {str(name): _state(str(name), state) for name, state in states.items()}

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        if not self.emotional and (self.adaptive or self.social or self.threshold is not None):
            raise ValueError(
                "emotional is false, so adaptive, social and threshold would do nothing. "
                "Set emotional: true, or remove them."
            )
        if self.states is None and self.first_move is None:
            raise ValueError("first_move needs a value. Set it to C or D, or give states.")
        if self.states is not None and (self.first_move is not None or self.after is not None):
            raise ValueError("states gives every move. Remove first_move and after.")
        if self.emotional and self.reacts:
            raise ValueError("emotional has no meaning beside after or states. Remove one of them.")
        if self.first_move not in ("C", "D", None) and self.after is None:
            raise ValueError(
                f"first_move={value_label(self.first_move)} is not an option here, as a chance "
                "needs after. Use C or D, or add after."
            )
        return self

    @model_validator(mode="after")
    def _next_states_exist(self) -> Self:
        states = self.states or {}
        for name, state in states.items():
            for successor in (each for chances in state.chances_of_next for each in chances):
                if successor not in states:
                    hint = suggestion(successor, states)
                    raise ValueError(f"states.{name}.next: there is no state {successor}. {hint}")
        return self

    @property
    def reacts(self) -> bool:
        return self.after is not None or self.states is not None


def evaluated(strategies: Mapping[str, Strategy], parameters: Parameters) -> dict[str, Strategy]:
    """With a number in place of each formula."""
    return {
        name: _strategy_at(strategy, parameters, f"strategies.{name}")
        for name, strategy in strategies.items()
    }


def _strategy_at(strategy: Strategy, parameters: Parameters, place: str) -> Strategy:
    if strategy.states is not None:
        states = {
            name: _state_at(state, parameters, f"{place}.states.{name}")
            for name, state in strategy.states.items()
        }
        return strategy.model_copy(update={"states": states})
    if strategy.after is None or strategy.first_move is None:
        return strategy
    first_move = _move_at(strategy.first_move, parameters, f"{place}.first_move")
    after = tuple(_move_at(move, parameters, f"{place}.after") for move in strategy.after)
    return strategy.model_copy(update={"first_move": first_move, "after": after})


def _state_at(state: State, parameters: Parameters, place: str) -> State:
    move = _move_at(state.move, parameters, f"{place}.move")
    cost = COST.value(state.cost or 0.0, parameters, f"{place}.cost")
    successors = []
    for written in state.chances_of_next:
        chances = {
            name: CHANCE.value(chance, parameters, f"{place}.next.{name}")
            for name, chance in written.items()
        }
        if abs((total := sum(chances.values())) - 1) > ROUNDING:
            formulas = [parameters.formula(chance, place) for chance in written.values()]
            settings = " ".join(map(parameters.setting, formulas)).split()
            raise InputError(
                f"{place}.next: the chances of {', '.join(chances)} sum to {total:.13g} at "
                f"{' '.join(dict.fromkeys(settings))}. Make them sum to 1."
            )
        successors.append(chances)
    return state.model_copy(update={"move": move, "next": tuple(successors), "cost": cost})


def _state(name: str, state: Any) -> State:
    if isinstance(state, State):
        return state
    if not isinstance(state, dict):
        raise InputError(f"states.{name} must be written as {{move: C, next: [a, b, a, b]}}.")
    try:
        return State(**{str(key): value for key, value in state.items()})
    except InputError as error:
        raise InputError(f"states.{name}.{error}") from None
