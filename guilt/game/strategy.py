"""A strategy of the iterated game: one that may feel guilt, or one that reacts to moves."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from guilt.checked import Checked, Whole
from guilt.errors import InputError, suggestion

MAX_THRESHOLD = 1000
MAX_STATES = 50
PAPER_STRATEGIES = ("C", "D", "DGDN", "DGCN", "DGDS", "DGCS")


def _move(value: Any) -> Any:
    if value in ("C", "D"):
        return value
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value <= 1:
        raise ValueError("is not an option. Use C, D or a chance of C, as a decimal from 0 to 1")
    return float(value)


def _four(value: Any) -> Any:
    if isinstance(value, str) or not hasattr(value, "__len__") or len(value) != 4:
        raise ValueError("must list four entries: for after CC, CD, DC and DD")
    return tuple(value)


Move = Annotated[Literal["C", "D"] | float, BeforeValidator(_move)]


def chance_of_c(move: Move) -> float:
    if isinstance(move, str):
        return 1.0 if move == "C" else 0.0
    return move


class State(Checked):
    move: Move
    next: Annotated[tuple[str, ...], BeforeValidator(_four)]


class Strategy(Checked):
    """A first move with the traits of guilt; a memory-one strategy; or a finite automaton.

    A move is "C", "D" or a chance of C. Outcomes go in the order CC, CD, DC, DD, own move first.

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
        It starts in the first.
    """

    first_move: Move | None = None
    emotional: bool = False
    adaptive: bool = False
    social: bool = False
    threshold: Whole | None = Field(default=None, ge=0, le=MAX_THRESHOLD)
    after: Annotated[tuple[Move, ...], BeforeValidator(_four)] | None = None
    states: dict[str, State] | None = None

    def __hash__(self) -> int:
        return hash(self.model_dump_json())

    def __eq__(self, other: object) -> bool:
        """The order of the states counts, since the first is the start."""
        return isinstance(other, Strategy) and self.model_dump_json() == other.model_dump_json()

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
        if isinstance(self.first_move, float) and self.after is None:
            raise ValueError(
                f"first_move={self.first_move:g} is a chance, which needs after. "
                "Add after, or use C or D."
            )
        return self

    @model_validator(mode="after")
    def _next_states_exist(self) -> Self:
        states = self.states or {}
        for name, state in states.items():
            for successor in state.next:
                if successor not in states:
                    hint = suggestion(successor, states)
                    raise ValueError(f"states.{name}.next: there is no state {successor}. {hint}")
        return self

    @property
    def reacts(self) -> bool:
        return self.after is not None or self.states is not None


def _state(name: str, state: Any) -> State:
    if isinstance(state, State):
        return state
    if not isinstance(state, dict):
        raise InputError(f"states.{name} must be written as {{move: C, next: [a, b, a, b]}}.")
    try:
        return State(**{str(key): value for key, value in state.items()})
    except InputError as error:
        raise InputError(f"states.{name}.{error}") from None
