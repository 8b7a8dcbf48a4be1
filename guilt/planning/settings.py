"""One point's config, checked, with every default resolved."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from guilt.checked import Checked
from guilt.errors import InputError, suggestion
from guilt.game.iterated import Encounter
from guilt.game.matrix import strategy_name
from guilt.game.parameters import Parameters
from guilt.game.roles import Roles
from guilt.game.stage import DonationGame, StageGame
from guilt.game.strategy import Strategy
from guilt.methods import auto
from guilt.methods.catalogue import METHODS
from guilt.methods.method import Method
from guilt.planning.schema import (
    BEHAVIOUR,
    KEYS,
    PAYOFFS,
    GivenMatrix,
    Output,
    PayoffSettings,
    is_parameter,
    is_section,
    own_keys,
)
from guilt.planning.values import Config, with_value
from guilt.population.edges import Ties
from guilt.population.topologies import TOPOLOGIES, Topology, WellMixed
from guilt.process.process import Process
from guilt.process.protocol import Protocol
from guilt.process.zealots import Zealots

Section = TypeVar("Section", bound=Checked)
Known = TypeVar("Known")
_MOST_KNOWN = 4096  # sections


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


class Checker:
    """For one command. A sweep's points repeat most sections, so they share each one's check."""

    def __init__(self, given_matrix: bool, given_graph: bool) -> None:
        self._given_matrix, self._given_graph = given_matrix, given_graph
        self._known: dict[tuple[Any, str], Any] = {}
        self._dumps: dict[int, tuple[Any, Config]] = {}

    def check(self, config: Config) -> Settings:
        """Check a composed config, and that its method can honour it."""
        for key in config:
            if key not in KEYS:
                raise InputError(f"{key} is not a key. {suggestion(str(key), KEYS)}")
        own = {group: own_keys(config, group) for group in ("topology", "payoff", BEHAVIOUR)}
        if config.get(BEHAVIOUR) is not None and not own[BEHAVIOUR]:
            raise InputError(
                "behaviour is a group. Choose an option, such as behaviour=aspiration."
            )
        topology = self._once(_topology, config.get("topology"), self._given_graph)
        well_mixed = isinstance(topology, WellMixed)
        process, departures = self._once(_process, _own(config, Process), well_mixed)
        protocol = self._once(_protocol, _own(config, Protocol), topology.default_replicates)
        written = config.get("method")
        if isinstance(written, dict) and written.get("name") == auto.NAME:
            written = written | {"name": auto.choose(departures, well_mixed, bool(own[BEHAVIOUR]))}
        method = self._once(_method, written)
        payoff, parameters, bonus, sizes = check_payoff(config, self._given_matrix)
        measures = _without_nulls(config.get("measures"))
        further = {"payoff.bonus": bonus, "measures": measures, BEHAVIOUR: own[BEHAVIOUR]}
        further = {key: value for key, value in further.items() if value}
        _require_honoured(method, topology, departures | further)
        return Settings(
            topology,
            self._part(config, Ties),
            self._once(check_strategies, config.get("strategies")),
            payoff,
            parameters,
            bonus,
            sizes,
            measures,
            own,
            method,
            self._part(config, Encounter),
            process,
            protocol,
            self._part(config, Output),
        )

    def resolved(self, settings: Settings) -> Config:
        """Once the game is built, and has shown which parameters it uses."""
        payoff = settings.payoff.model_dump(mode="json")
        for name, definition in settings.parameters.used.items():
            if isinstance(definition, str) or name not in payoff:
                payoff[name] = definition
        if settings.bonus:
            payoff["bonus"] = settings.bonus
        if settings.sizes:
            payoff["sizes"] = settings.sizes
        config: Config = {
            "topology": self._dump(settings.topology) | settings.own["topology"],
            "payoff": payoff,
            "method": self._dump(settings.method),
            "measures": settings.measures,
        }
        if isinstance(settings.payoff, DonationGame | StageGame):  # or a matrix takes their place
            config["strategies"] = self._dump(settings.strategies)
            config |= self._dump(settings.encounter)
            if settings.encounter.continuation is not None:
                del config["rounds"]
        for part in (settings.ties, settings.process, settings.protocol, settings.output):
            config |= self._dump(part)
        return config

    def _part(self, config: Config, part: type[Section]) -> Section:
        return self._once(part, **_own(config, part))

    def _once(self, check: Callable[..., Known], /, *written: Any, **named: Any) -> Known:
        key = check, repr((written, named))
        if key not in self._known:
            if len(self._known) == _MOST_KNOWN:
                self._known.clear()
                self._dumps.clear()
            self._known[key] = check(*written, **named)
        known: Known = self._known[key]
        return known

    def _dump(self, section: Checked | dict[str, Strategy]) -> Config:
        if id(section) not in self._dumps:
            if isinstance(section, Checked):
                dump = section.model_dump(mode="json")
            else:
                dump = {
                    name: each.model_dump(mode="json", exclude_none=True)
                    for name, each in section.items()
                }
            self._dumps[id(section)] = section, dump  # held, so that no other takes its id
        return self._dumps[id(section)][1]


def _own(config: Config, part: type[Checked]) -> Config:
    return {key: config[key] for key in part.model_fields if key in config}


def _topology(written: Any, is_given: bool) -> Topology:
    return Topology(name="given") if is_given else _group(written, "topology", TOPOLOGIES)


def _method(written: Any) -> Method:
    return _group(written, "method", METHODS)


def _process(written: Config, well_mixed: bool) -> tuple[Process, Config]:
    """With the keys on which it departs from the paper's."""
    by_label = {key: _by_label(written.get(key), key) for key in ("start", "zealots")}
    process = Process(**written | by_label)
    fitness = "mean" if process.averages_payoffs(well_mixed) else "sum"
    process = process.model_copy(update={"fitness": fitness})
    return process, process.departures(well_mixed)


def _protocol(written: Config, default_replicates: int) -> Protocol:
    if written.get("replicates") is None:
        written = written | {"replicates": default_replicates}
    protocol = Protocol(**written)
    return protocol.model_copy(update={"window": protocol.averaged_steps})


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


def _group(written: Any, group: str, options: Mapping[str, type[Section]]) -> Section:
    config = {group: written}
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
