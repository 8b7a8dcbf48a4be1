"""The typed schema: one point's config, checked, with every default resolved."""

from dataclasses import dataclass
from typing import Any, ClassVar, Literal, TypeVar

from pydantic import Field

from guilt.checked import Checked, Real, Whole
from guilt.dynamics.process import MAX_REPLICATES, Process, Protocol
from guilt.errors import InputError, suggestion
from guilt.game.iterated import Encounter
from guilt.game.matrix_file import MatrixFile
from guilt.game.stage import DonationGame, PrisonersDilemma, StageGame
from guilt.game.strategy import Strategy
from guilt.plots.names import PictureChoice
from guilt.population.topologies import TOPOLOGIES, Topology, WellMixed

Section = TypeVar("Section", bound=Checked)
Config = dict[str, Any]


class Method(Checked):
    prefix: ClassVar[str] = "method."
    name: str


class Replicator(Method):
    time: Real = Field(gt=0, le=1e9)


class Fixation(Method):
    resident: str | None
    mutant: str | None
    trials: Whole = Field(ge=1, le=MAX_REPLICATES)


class Results(PictureChoice):
    """What a command keeps and shows. It is the same for all of its points."""

    baseline: bool
    animate: bool
    output: str = Field(min_length=1)
    track: bool
    plot: bool
    cache: bool


class GivenMatrix(Checked):
    """Stands for a matrix that was passed in from Python."""

    name: Literal["given"]


PAYOFFS: dict[str, type[DonationGame | StageGame | MatrixFile | GivenMatrix]] = {
    "donation": DonationGame,
    "pd": PrisonersDilemma,
    "general": StageGame,
    "matrix": MatrixFile,
}
METHODS: dict[str, type[Method]] = {
    "auto": Method,
    "markov": Method,
    "simulation": Method,
    "replicator": Replicator,
    "equilibria": Method,
    "fixation": Fixation,
}
GROUPS = ("topology", "strategies", "payoff", "method")
KEYS = (
    *GROUPS,
    *(key for part in (Encounter, Process, Protocol, Results) for key in part.model_fields),
)
INFINITE_METHODS = ("replicator", "equilibria")  # they have no population size

# The keys of the process that each method takes into account.
HONOURED = {
    "simulation": set(Process.model_fields),
    "fixation": {"beta", "rule", "schedule", "fitness"},
    "markov": {"beta", "fitness"},
    "replicator": {"start"},
    "equilibria": set[str](),
}


@dataclass(frozen=True)
class Settings:
    topology: Topology
    strategies: dict[str, Strategy]
    payoff: DonationGame | StageGame | MatrixFile | GivenMatrix
    method: Method
    encounter: Encounter
    process: Process
    protocol: Protocol
    results: Results

    @property
    def has_strategies(self) -> bool:
        """False if a matrix takes the place of the strategies and their encounter."""
        return isinstance(self.payoff, DonationGame | StageGame)

    def resolved(self) -> Config:
        config: Config = {
            group: getattr(self, group).model_dump(mode="json")
            for group in ("topology", "payoff", "method")
        }
        if self.has_strategies:
            config["strategies"] = {
                name: strategy.model_dump(exclude_none=True)
                for name, strategy in self.strategies.items()
            }
            config |= self.encounter.model_dump()
        for part in (self.process, self.protocol, self.results):
            config |= part.model_dump(mode="json")
        return config


def check(config: Config, *, given_matrix: bool = False, given_graph: bool = False) -> Settings:
    """Check a composed config, and that its method can honour it."""
    for key in config:
        if key not in KEYS:
            raise InputError(f"{key} is not a key. {suggestion(str(key), KEYS)}")
    topology = Topology(name="given") if given_graph else _group(config, "topology", TOPOLOGIES)
    well_mixed = isinstance(topology, WellMixed)
    process = _part(config, Process)
    fitness = "mean" if process.averages_payoffs(well_mixed) else "sum"
    process = process.model_copy(update={"fitness": fitness})
    if config.get("replicates") is None:
        config = {**config, "replicates": topology.default_replicates}
    protocol = _part(config, Protocol)
    method = _group(config, "method", METHODS)
    if method.name == "auto":
        papers = well_mixed and _departures(process, well_mixed).keys() <= {"beta"}
        method = Method(name="markov" if papers else "simulation")
    _require_honoured(method.name, topology, process)
    return Settings(
        topology,
        check_strategies(config.get("strategies")),
        GivenMatrix(name="given") if given_matrix else _group(config, "payoff", PAYOFFS),
        method,
        _part(config, Encounter),
        process,
        protocol.model_copy(update={"window": protocol.averaged_steps}),
        _part(config, Results),
    )


def check_strategies(entries: Any) -> dict[str, Strategy]:
    example = "Write each as in  DGCS: {first_move: D, emotional: true}"
    if not isinstance(entries, dict):
        raise InputError(f"strategies must map names to traits. {example}")
    if list(entries) == ["strategies"]:
        raise InputError(f"strategies: remove the file's line 'strategies:'. {example}")
    strategies = {}
    for name, traits in entries.items():
        if isinstance(name, bool):
            raise InputError("strategies: YAML reads a name like no or on as a boolean. Quote it.")
        if not isinstance(traits, dict):
            raise InputError(f"strategies.{name} has no traits. {example}")
        try:
            strategies[str(name)] = Strategy(**{str(key): traits[key] for key in traits})
        except InputError as error:
            raise InputError(f"strategies.{name}.{error}") from None
    return strategies


def _part(config: Config, part: type[Section]) -> Section:
    return part(**{key: config[key] for key in part.model_fields if key in config})


def _group(config: Config, group: str, options: dict[str, type[Section]]) -> Section:
    values = config.get(group)
    if not isinstance(values, dict) or "name" not in values:
        raise InputError(f"{group} has no name. In a config's defaults: - override /{group}: ...")
    name = str(values["name"])
    if name not in options:
        raise InputError(f"{group}.name={name} is not an option. {suggestion(name, options)}")
    return options[name](**{str(key): value for key, value in values.items()})


def _departures(process: Process, well_mixed: bool) -> Config:
    """The keys on which a process differs from the paper's."""
    papers = Process(fitness="mean" if well_mixed else "sum")
    return {key: value for key, value in process if value != getattr(papers, key)}


def _require_honoured(method: str, topology: Topology, process: Process) -> None:
    well_mixed = isinstance(topology, WellMixed)
    if method in ("markov", *INFINITE_METHODS) and not well_mixed:
        raise InputError(
            f"method={method} is for well-mixed populations and cannot honour "
            f"topology={topology.name}. Use topology=well-mixed, or method=simulation."
        )
    for key, value in _departures(process, well_mixed).items():
        if key not in HONOURED[method]:
            able = " or ".join(name for name, keys in HONOURED.items() if key in keys)
            raise InputError(
                f"method={method} cannot honour {key}={value}. "
                f"Leave {key} out, or use method={able}."
            )
