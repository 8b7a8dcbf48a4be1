"""The typed schema: one point's config, checked, with every default resolved."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, TypeVar

from pydantic import Field

from guilt.checked import Checked, Whole
from guilt.errors import InputError, suggestion
from guilt.game.group import Group
from guilt.game.iterated import Encounter
from guilt.game.matrix import Matrix, strategy_name
from guilt.game.parameters import Parameters
from guilt.game.roles import Roles
from guilt.game.stage import DonationGame, PrisonersDilemma, StageGame
from guilt.game.strategy import Strategy
from guilt.methods import auto
from guilt.methods.catalogue import METHODS
from guilt.methods.method import Method
from guilt.planning.functions import TARGET
from guilt.planning.samples import Sampling
from guilt.planning.values import Config, with_value
from guilt.plots.names import FigureKeys, PictureChoice
from guilt.population.edges import Ties
from guilt.population.topologies import TOPOLOGIES, Topology, WellMixed
from guilt.process.process import Process
from guilt.process.protocol import Protocol
from guilt.process.zealots import Zealots

Section = TypeVar("Section", bound=Checked)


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


@dataclass(frozen=True)
class Settings:
    topology: Topology
    ties: Ties
    strategies: dict[str, Strategy]
    payoff: PayoffSettings
    parameters: Parameters
    bonus: Config | None  # as written, as are the roles' sizes and the measures
    sizes: Config | None
    measures: Any
    own: dict[str, Config]  # by group, the keys of the user's code
    method: Method
    encounter: Encounter
    process: Process
    protocol: Protocol
    output: Output

    @property
    def has_strategies(self) -> bool:
        """False if a matrix takes the place of the strategies and their encounter."""
        return isinstance(self.payoff, DonationGame | StageGame)

    def resolved(self) -> Config:
        config: Config = {
            group: getattr(self, group).model_dump(mode="json")
            for group in ("topology", "payoff", "method")
        }
        for name, definition in self.parameters.used.items():
            if isinstance(definition, str) or name not in config["payoff"]:
                config["payoff"][name] = definition
        config["topology"] |= self.own["topology"]
        if self.bonus:
            config["payoff"]["bonus"] = self.bonus
        if self.sizes:
            config["payoff"]["sizes"] = self.sizes
        config["measures"] = self.measures
        if self.has_strategies:
            config["strategies"] = {
                name: strategy.model_dump(mode="json", exclude_none=True)
                for name, strategy in self.strategies.items()
            }
            config |= self.encounter.model_dump()
            if self.encounter.continuation is not None:
                del config["rounds"]
        for part in (self.ties, self.process, self.protocol, self.output):
            config |= part.model_dump(mode="json")
        return config


def check(config: Config, *, given_matrix: bool = False, given_graph: bool = False) -> Settings:
    """Check a composed config, and that its method can honour it."""
    for key in config:
        if key not in KEYS:
            raise InputError(f"{key} is not a key. {suggestion(str(key), KEYS)}")
    own = {group: own_keys(config, group) for group in ("topology", "payoff", BEHAVIOUR)}
    if config.get(BEHAVIOUR) is not None and not own[BEHAVIOUR]:
        raise InputError("behaviour is a group. Choose an option, such as behaviour=aspiration.")
    topology = Topology(name="given") if given_graph else _group(config, "topology", TOPOLOGIES)
    well_mixed = isinstance(topology, WellMixed)
    by_label = {key: _by_label(config.get(key), key) for key in ("start", "zealots")}
    process = _part({**config, **by_label}, Process)
    fitness = "mean" if process.averages_payoffs(well_mixed) else "sum"
    process = process.model_copy(update={"fitness": fitness})
    if config.get("replicates") is None:
        config = {**config, "replicates": topology.default_replicates}
    protocol = _part(config, Protocol)
    written = config.get("method")
    if isinstance(written, dict) and written.get("name") == auto.NAME:
        chosen = auto.choose(process, well_mixed, bool(own[BEHAVIOUR]))
        config = {**config, "method": written | {"name": chosen}}
    method = _group(config, "method", METHODS)
    payoff, parameters, bonus, sizes = check_payoff(config, given_matrix)
    measures = _without_nulls(config.get("measures"))
    further = {"payoff.bonus": bonus, "measures": measures, BEHAVIOUR: own[BEHAVIOUR]}
    further = {key: value for key, value in further.items() if value}
    _require_honoured(method, topology, process.departures(well_mixed) | further)
    return Settings(
        topology,
        _part(config, Ties),
        check_strategies(config.get("strategies")),
        payoff,
        parameters,
        bonus,
        sizes,
        measures,
        own,
        method,
        _part(config, Encounter),
        process,
        protocol.model_copy(update={"window": protocol.averaged_steps}),
        _part(config, Output),
    )


def check_strategies(entries: Any) -> dict[str, Strategy]:
    example = "Write each as in  DGCS: {first_move: D, emotional: true}"
    if not isinstance(entries, dict):
        raise InputError(f"strategies must map names to traits. {example}")
    if list(entries) == ["strategies"]:
        raise InputError(f"strategies: remove the file's line 'strategies:'. {example}")
    strategies = {}
    for key, traits in entries.items():
        name = strategy_name(key, "strategies")
        if not isinstance(traits, dict):
            raise InputError(f"strategies.{name} has no traits. {example}")
        try:
            strategies[name] = Strategy(**{str(trait): traits[trait] for trait in traits})
        except InputError as error:
            raise InputError(f"strategies.{name}.{error}") from None
    return strategies


def _part(config: Config, part: type[Section]) -> Section:
    return part(**{key: config[key] for key in part.model_fields if key in config})


def _group(config: Config, group: str, options: Mapping[str, type[Section]]) -> Section:
    section, values = _section(config, group, options)
    values = {key: values[key] for key in values if key not in own_keys(config, group)}
    for key in values.keys() - section.model_fields.keys():
        if any(key in other.model_fields for other in options.values()):
            raise InputError(
                f"{group}.{key} is not a key of {group}={values['name']}. "
                f"If an experiment file sets it, drop it with '~{group}.{key}'."
            )
    return section(**values)


def check_payoff(
    config: Config, given_matrix: bool
) -> tuple[PayoffSettings, Parameters, Config | None, Config | None]:
    """With the parameters, which include a stage game's payoffs; the bonuses; and roles' sizes."""
    section, values = _section(config, "payoff", PAYOFFS)
    # A number or a formula under one of these names is a parameter.
    bonus, sizes = (
        _without_nulls(_by_label(values.pop(key), key))
        if isinstance(values.get(key), dict)
        else None
        for key in ("bonus", "sizes")
    )
    if section is Roles and values.pop("sizes", None) is not None:
        raise InputError("payoff.sizes must give each role its agents, as in {buyer:50,seller:10}.")
    definitions = {key: value for key, value in values.items() if is_parameter(f"payoff.{key}")}
    if given_matrix:
        return GivenMatrix(name="given"), Parameters(definitions), bonus, sizes
    strategies = values.get("earns") or config.get("strategies")
    names = list(map(str, strategies)) if isinstance(strategies, dict) else []
    parameters = Parameters(definitions, names)
    of_others = {*definitions, *own_keys(config, "payoff")}
    own = {key: value for key, value in values.items() if key not in of_others}
    own |= {key: parameters.number(key) for key in section.model_fields if key in definitions}
    return section(**own), parameters, bonus, sizes


def _by_label(written: Any, key: str) -> Any:
    """start.buyer.Trust=0.8 nests a role's strategies under it. Here each has its whole label."""
    if not isinstance(written, dict):
        return written
    joined: Config = {}
    for name, value in written.items():
        is_role = isinstance(value, dict) and bool(value)
        if key == "zealots" and is_role:
            is_role = is_section(key, value) and value.keys().isdisjoint(Zealots.model_fields)
        entries = {f"{name}.{own}": value[own] for own in value} if is_role else {name: value}
        joined = with_value({key: joined}, key, entries)[key]
    return joined


def _without_nulls(formulas: Any) -> Any:
    """A null leaves out a formula that a file has."""
    if not isinstance(formulas, dict):
        return formulas
    return {name: text for name, text in formulas.items() if text is not None} or None


def _section(
    config: Config, group: str, options: Mapping[str, type[Section]]
) -> tuple[type[Section], Config]:
    values = config.get(group)
    if not isinstance(values, dict) or "name" not in values:
        names = ", ".join(options)
        raise InputError(
            f"{group} has no name. Choose an option in the defaults, with - override /{group}: ...,"
            f" or begin its file with name: and one of {names}."
        )
    name = str(values["name"])
    if name not in options:
        raise InputError(f"{group}.name={name} is not an option. {suggestion(name, options)}")
    return options[name], {str(key): value for key, value in values.items()}


def _require_honoured(method: Method, topology: Topology, settings: Config) -> None:
    well_mixed = isinstance(topology, WellMixed)
    if not (well_mixed or method.on_graphs):
        able = " or ".join(name for name, other in METHODS.items() if other.on_graphs)
        raise InputError(
            f"method={method.name} is for well-mixed populations and cannot honour "
            f"topology={topology.name}. Use topology=well-mixed, or method={able}."
        )
    for key, value in settings.items():
        if key not in method.process_keys:
            setting = key if isinstance(value, dict) else f"{key}={value}"
            able = " or ".join(name for name, other in METHODS.items() if key in other.process_keys)
            raise InputError(
                f"method={method.name} cannot honour {setting}. "
                f"Leave it out, which for a key in a file is '~{key}', or use method={able}."
            )
