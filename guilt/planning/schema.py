"""The typed schema: one point's config, checked, with every default resolved."""

from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from pydantic import Field

from guilt.checked import Checked
from guilt.errors import InputError, suggestion
from guilt.game.iterated import Encounter
from guilt.game.matrix_file import MatrixFile
from guilt.game.stage import DonationGame, PrisonersDilemma, StageGame
from guilt.game.strategy import Strategy
from guilt.methods import auto
from guilt.methods.catalogue import METHODS
from guilt.methods.method import Method
from guilt.methods.process import Process, Protocol
from guilt.planning.values import Config
from guilt.plots.names import PictureChoice
from guilt.population.topologies import TOPOLOGIES, Topology, WellMixed

Section = TypeVar("Section", bound=Checked)


class Output(PictureChoice):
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
GROUPS = ("topology", "strategies", "payoff", "method")
KEYS = (
    *GROUPS,
    *(key for part in (Encounter, Process, Protocol, Output) for key in part.model_fields),
)
OPEN_GROUPS = ("strategies",)  # whose keys the user names
_TEXT_KEYS = {"hydra.run.dir", "hydra.sweep.dir"} | {
    section.prefix + name
    for section in (Output, *TOPOLOGIES.values(), *PAYOFFS.values(), *METHODS.values())
    for name, field in section.model_fields.items()
    if field.annotation in (str, str | None, tuple[str, ...] | None)
}


def is_text_key(key: str) -> bool:
    """Whether it holds paths or names, which stay as they are spelt even if they are digits."""
    return key in _TEXT_KEYS


@dataclass(frozen=True)
class Settings:
    topology: Topology
    strategies: dict[str, Strategy]
    payoff: DonationGame | StageGame | MatrixFile | GivenMatrix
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
        if self.has_strategies:
            config["strategies"] = {
                name: strategy.model_dump(exclude_none=True)
                for name, strategy in self.strategies.items()
            }
            config |= self.encounter.model_dump()
        for part in (self.process, self.protocol, self.output):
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
    written = config.get("method")
    if isinstance(written, dict) and written.get("name") == auto.NAME:
        config = {**config, "method": written | {"name": auto.choose(process, well_mixed)}}
    method = _group(config, "method", METHODS)
    _require_honoured(method, topology, process)
    return Settings(
        topology,
        check_strategies(config.get("strategies")),
        GivenMatrix(name="given") if given_matrix else _group(config, "payoff", PAYOFFS),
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


def _require_honoured(method: Method, topology: Topology, process: Process) -> None:
    well_mixed = isinstance(topology, WellMixed)
    if not (well_mixed or method.on_graphs):
        able = " or ".join(name for name, other in METHODS.items() if other.on_graphs)
        raise InputError(
            f"method={method.name} is for well-mixed populations and cannot honour "
            f"topology={topology.name}. Use topology=well-mixed, or method={able}."
        )
    for key, value in process.departures(well_mixed).items():
        if key not in method.process_keys:
            able = " or ".join(name for name, other in METHODS.items() if key in other.process_keys)
            raise InputError(
                f"method={method.name} cannot honour {key}={value}. "
                f"Leave {key} out, or use method={able}."
            )
