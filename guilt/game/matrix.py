"""A game given as a matrix: in the config's `rows`, or in a file."""

from collections.abc import Mapping
from typing import Any, ClassVar, Literal, NamedTuple, Self

from pydantic import model_validator

from guilt.checked import Checked
from guilt.errors import InputError, counted
from guilt.game.game import MAX_PAYOFF, Game, with_cooperators
from guilt.game.parameters import Parameters, cited


class Matrix(Checked):
    prefix: ClassVar[str] = "payoff."
    name: Literal["matrix"]
    path: str | None = None
    rows: Any = None
    cooperators: tuple[str, ...] | None = None
    encoding: str | None = None
    format: Literal["table", "pairs", "long"] | None = None
    header: bool | None = None
    decimal: Literal["point", "comma"] | None = None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if self.path is None and self.rows is None:
            raise ValueError("payoff.path needs a value. Set payoff.path=..., or give payoff.rows.")
        if self.path is not None and self.rows is not None:
            raise ValueError("payoff.path and payoff.rows both give a matrix. Set one to null.")
        return self


class Cell(NamedTuple):
    payoff: Any  # a number or a formula
    place: str  # for messages


class Cells(NamedTuple):
    """A square table of payoffs, before the parameters are filled in."""

    rows: list[list[Cell]]
    names: list[str] | None
    place: str


class RoleCells(NamedTuple):
    """A file's game between roles, as `payoff.earns` would list it."""

    earns: Mapping[str, Mapping[str, list[Cell]]]


def game_of(cells: Cells, parameters: Parameters, cooperators: tuple[str, ...] | None) -> Game:
    parameters.strategies = cells.names or [f"S{i + 1}" for i in range(len(cells.rows))]
    payoffs = [[cell_value(cell, parameters) for cell in row] for row in cells.rows]
    try:
        game = Game(payoffs, cells.names)
    except InputError as error:
        raise InputError(f"{cells.place}: {error}") from None
    return game if cooperators is None else with_cooperators(game, cooperators)


def cell_value(cell: Cell, parameters: Parameters) -> float:
    value = parameters.value(*cell)
    if abs(value) > MAX_PAYOFF:
        setting = parameters.setting(parameters.formula(*cell))
        where = f" at {setting}" if setting else ""
        raise InputError(
            f"{cited(cell.place, cell.payoff)} is beyond the limit of ±{MAX_PAYOFF:g}{where}. "
            "Rescale the game."
        )
    return value


def cells_of_rows(rows: Any) -> Cells:
    """`rows` maps each strategy to its payoffs, or only lists those."""
    if isinstance(rows, list):
        rows = {f"S{number}": row for number, row in enumerate(rows, start=1)}
    if not isinstance(rows, dict) or not all(isinstance(row, list) for row in rows.values()):
        raise InputError(
            "payoff.rows must give each strategy a list of payoffs, as in  Hawk: [-1, 2]"
        )
    names = [strategy_name(name, "payoff.rows") for name in rows]
    table = []
    for name, row in zip(names, map(rejoined, rows.values()), strict=True):
        if len(row) != len(names):
            raise InputError(
                f"payoff.rows.{name} has {counted(len(row), 'payoff')}. "
                f"Give one against each of {', '.join(names)}."
            )
        places = [f"payoff.rows: {name} against {opponent}" for opponent in names]
        table.append([Cell(*cell) for cell in zip(row, places, strict=True)])
    return Cells(table, names, "payoff.rows")


def strategy_name(key: Any, place: str) -> str:
    if isinstance(key, bool):
        raise InputError(f"{place}: YAML reads a name like no or on as a boolean. Quote it.")
    return str(key)


def rejoined(row: list[Any]) -> list[Any]:
    """YAML splits [max(a, b), 0] at both commas."""
    cells: list[Any] = []
    for cell in row:
        if cells and isinstance(cells[-1], str) and cells[-1].count("(") > cells[-1].count(")"):
            cells[-1] += f", {cell}"
        else:
            cells.append(cell)
    return cells
