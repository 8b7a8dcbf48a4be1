"""The typed schema: the keys of a config, and what kind of value each holds."""

import re
from collections.abc import Mapping
from typing import Any, ClassVar, Literal

from pydantic import Field

from guilt.checked import Checked, Whole
from guilt.game.group import Group
from guilt.game.iterated import Encounter
from guilt.game.matrix import Matrix
from guilt.game.roles import Roles
from guilt.game.stage import DonationGame, PrisonersDilemma, StageGame
from guilt.methods.catalogue import METHODS
from guilt.planning.functions import TARGET
from guilt.planning.samples import Sampling
from guilt.planning.values import Config
from guilt.plots.names import FigureKeys, PictureChoice
from guilt.population.edges import Ties
from guilt.population.topologies import TOPOLOGIES
from guilt.process.process import Process
from guilt.process.protocol import Protocol


class Output(PictureChoice, Sampling):
    """What a command keeps and shows. It is the same for all of its points."""

    figure: FigureKeys | None = None
    baseline: bool
    animate: bool
    output: str = Field(min_length=1)
    track: bool
    max_children: Whole = Field(default=300, ge=0)
    plot: bool
    cache: bool


class GivenMatrix(Checked):
    """Stands for a matrix that was passed in from Python."""

    name: Literal["given"]


class PayoffFunction(Checked):
    """Beside these it has `_target_`, and the function's own keys."""

    prefix: ClassVar[str] = "payoff."
    name: Literal["function"]
    cooperators: tuple[str, ...] | None = None


PayoffSettings = DonationGame | StageGame | Matrix | Group | Roles | PayoffFunction | GivenMatrix
PAYOFFS: dict[str, type[PayoffSettings]] = {
    "donation": DonationGame,
    "pd": PrisonersDilemma,
    "general": StageGame,
    "matrix": Matrix,
    "group": Group,
    "roles": Roles,
    "function": PayoffFunction,
}
GROUPS = ("topology", "strategies", "payoff", "method")
BEHAVIOUR = "behaviour"  # a group too, of which no option need be chosen
KEYS = (
    *GROUPS,
    *(key for part in (Ties, Encounter, Process, Protocol, Output) for key in part.model_fields),
    "measures",
    BEHAVIOUR,
)
# A key that a release did not have stays the user's own if an interpolation uses it.
NEW_KEYS = frozenset({"zealots", "measures", "figure", "samples", BEHAVIOUR, *Ties.model_fields})
PAYOFF_SECTIONS = ("payoff.bonus.", "payoff.sizes.")  # beside any kind of payoff
_SECTIONS: dict[str, Mapping[str, type[Checked]]] = {
    "topology": TOPOLOGIES,
    "payoff": PAYOFFS,
    "method": METHODS,
}
_NO_PARAMETERS = {*Matrix.model_fields, *Group.model_fields, TARGET} - {
    "size"
}  # keys of the payoff group
_TEXT_KEYS = {"hydra.run.dir", "hydra.sweep.dir"} | {
    section.prefix + name
    for section in (Output, *TOPOLOGIES.values(), *PAYOFFS.values(), *METHODS.values())
    for name, field in section.model_fields.items()
    if field.annotation in (str, str | None, tuple[str, ...] | None, str | tuple[str, ...] | None)
}
_NEXT_STATES = re.compile(r"strategies\..+\.states\..+\.next(\.\d+)?")
_FORMULAS = re.compile(
    r"payoff\.(rows|earns|bonus)(\..+)?|measures\..+"
    r"|strategies\..+\.(first_move|after(\.\d+)?|move|cost|next\..+)"
)


def is_section(key: str, value: Any) -> bool:
    """Whether one of the `NEW_KEYS` holds further keys, as guilt's own key of that name would."""
    if not isinstance(value, dict):
        return False
    if key == "zealots":
        return all(isinstance(each, dict | None) for each in value.values())
    if key == "figure":
        return value.keys() <= FigureKeys.model_fields.keys()
    return key == "measures" or (key == BEHAVIOUR and TARGET in value)


def is_text_key(key: str) -> bool:
    """Whether it holds paths or names, which stay as they are spelt even if they are digits."""
    return key in _TEXT_KEYS or _NEXT_STATES.fullmatch(key) is not None


def is_parameter(key: str) -> bool:
    """Whether it holds a number or a formula in the payoff group."""
    group, _, name = key.partition(".")
    return group == "payoff" and name.isidentifier() and name not in _NO_PARAMETERS


def is_formula_key(key: str) -> bool:
    """Whether it holds a formula, or a list of them."""
    return is_parameter(key) or _FORMULAS.fullmatch(key) is not None


def takes_any_key(config: Config, group: str) -> bool:
    """Whether the chosen option is the user's own code, which alone knows its keys."""
    written = config.get(group)
    if not isinstance(written, dict):
        return group == BEHAVIOUR
    return written.get("name") in ("function", "own") or (
        group == BEHAVIOUR and "name" not in written
    )


def own_keys(config: Config, group: str) -> Config:
    """Those of a group that are for the user's code, with its `_target_`."""
    written = config.get(group)
    if not isinstance(written, dict) or not (group == BEHAVIOUR or takes_any_key(config, group)):
        return {}
    section = _SECTIONS.get(group, {}).get("function")
    ours = {"name", *(section.model_fields if section else ())}
    ours |= {"bonus", "sizes"} & {key for key in written if isinstance(written[key], dict)}
    return {TARGET: None} | {str(key): written[key] for key in written if key not in ours}


def keys_of(config: Config, group: str) -> list[str]:
    """Those that the chosen option has, whether its file spells them out or not."""
    written = config.get(group)
    if not isinstance(written, dict):
        return []
    section = _SECTIONS.get(group, {}).get(str(written.get("name")))
    keys = [*map(str, written), *(section.model_fields if section else ())]
    return [key for key in dict.fromkeys(keys) if key != "name"]
