"""The tables that a command prints: one row for each point."""

import io
import math
from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd
import xarray as xr
from rich import box
from rich.console import Console
from rich.table import Table

from guilt.errors import value_label
from guilt.methods.quantities import measure_names
from guilt.methods.variables import PAIR
from guilt.planning.samples import SAMPLE
from guilt.plots.sweep import sampled_keys, set_apart, swept_dims, unmarked
from guilt.results.summary import tables

_MAX_ROWS, _MAX_STRATEGIES = 50, 24
_QUANTILES = (0.05, 0.5, 0.95)
_ROWS = {"fixation": PAIR, "absorption": PAIR, "equilibrium": ("point",)}
_EIGENVALUES = "Eigenvalues are real parts: first the growth of each absent strategy, in order."
_SLOPES = "Under each strategy: the slope of its frequency in β. Weak selection favours it above 0."
_INTERVALS = "In brackets: 95% intervals. Those of the frequencies are in summary.csv."
_WIDEST = "±: the furthest that a 95% interval reaches. The intervals are in summary.csv."


def results_table(dataset: xr.Dataset) -> str:
    dataset = set_apart(dataset)
    swept, measures, parts = swept_dims(dataset), measure_names(dataset), []
    for kind, table in tables(dataset).items():
        if kind == "state":
            parts.append("The time in each combined state is in summary.csv.")
            continue
        if kind == "absorption" and dataset.sizes["mutant"] > 2:
            parts.append("What becomes of one mutant is in summary.csv, for each pair.")
            continue
        if kind == "frequency" and sampled_keys(dataset):
            parts += [_distribution(dataset), "Over the samples, each of which is in summary.csv."]
            continue
        keys = [*swept, *sampled_keys(dataset), *_ROWS.get(kind, ())]
        groups = table.groupby(keys, sort=False) if keys else [((), table)]
        strategies = list(dataset["strategy"].values) if "strategy" in table else []
        if len(strategies) > _MAX_STRATEGIES:
            peaks = table.groupby("strategy", sort=False)[kind].max()
            strategies = list(peaks.nlargest(_MAX_STRATEGIES // 2).index)
            parts.append(
                f"The {len(strategies)} highest of {len(peaks):,}; all are in summary.csv."
            )
        header: list[str] = []
        rows: list[list[str]] = []
        for values, group in groups:
            if len(rows) == _MAX_ROWS:
                break
            extras = _extras(kind, group.iloc[0]) | _measures(group.iloc[0], measures)
            if "frequency_low" in table and "cooperation" not in table:
                extras = {"±": _widest(group), **extras}
            if "settled" in table and (table["settled"] == 0).any():
                extras["settled"] = {0: "no", 1: "yes"}.get(group["settled"].iloc[0], "")
            header = [*map(unmarked, keys), *strategies, *extras]
            rows.append(
                [*map(value_label, values), *_shares(kind, group, strategies), *extras.values()]
            )
        if rows:
            parts.append(format_table(header, rows))
        if len(groups) > len(rows):
            parts.append(f"and {len(groups) - len(rows):,} more rows, in summary.csv")
    if "eigenvalues" in dataset:
        parts.append(_EIGENVALUES)
    if "frequency_slope" in dataset:
        parts.append(_SLOPES)
    if "frequency_low" in dataset and not sampled_keys(dataset):
        parts.append(_INTERVALS if "cooperation" in dataset else _WIDEST)
        if measures and "cooperation" not in dataset:
            parts.append("In brackets: 95% intervals.")
    return "\n".join(parts)


def _distribution(dataset: xr.Dataset) -> str:
    """Of each result over the samples, for each combination of the other swept keys."""
    frequency = dataset["frequency"]
    ranked = frequency.mean(swept_dims(dataset)).to_series().nlargest(_MAX_STRATEGIES).index
    levels = {
        name: frequency.sel(strategy=name)
        for name in frequency["strategy"].values
        if name in ranked
    }
    levels |= {"cooperation": dataset["cooperation"]} if "cooperation" in dataset else {}
    levels |= {name: dataset["measure"].sel(quantity=name) for name in measure_names(dataset)}
    table = pd.DataFrame({name: level.to_series() for name, level in levels.items()})
    others = [dim for dim in swept_dims(dataset) if dim != SAMPLE]
    rows = []
    for values, group in table.groupby(others, sort=False) if others else [((), table)]:
        figures = {"mean": group.mean()} | {f"{p:.0%}": group.quantile(p) for p in _QUANTILES}
        for name, own in figures.items():
            rows.append([*map(value_label, values), name, *(_figure(x) for x in own)])
    most = _MAX_ROWS - _MAX_ROWS % len(figures)
    text = format_table([*map(unmarked, others), "", *levels], rows[:most])
    if len(ranked) < dataset.sizes["strategy"]:
        text += f"\nThe {len(ranked)} highest of {dataset.sizes['strategy']:,} strategies."
    if len(rows) > most:
        text += f"\nand {(len(rows) - most) // len(figures):,} more settings of the swept keys"
    return text


def format_table(
    header: Sequence[str], rows: Sequence[Sequence[str]], prose_width: int | None = None
) -> str:
    """Numbers are never cut to fit. With a `prose_width`, cells are sentences and wrap."""
    table = Table(
        box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, show_lines=bool(prose_width)
    )
    for title in header:
        table.add_column(title, justify="left" if prose_width else "right", overflow="fold")
    for row in rows:
        table.add_row(*row)
    text = io.StringIO()
    width = prose_width or 10_000
    Console(file=text, width=width, markup=False, emoji=False, color_system=None).print(table)
    return "\n".join(line.rstrip() for line in text.getvalue().splitlines())


def _shares(kind: str, group: pd.DataFrame, strategies: Sequence[str]) -> list[str]:
    shares = dict(zip(group["strategy"], group[kind], strict=True)) if strategies else {}
    style = "+.4g" if kind == "frequency_slope" else ".3f"
    return [format(shares[name], style) if name in shares else "" for name in strategies]


def _extras(kind: str, row: Any) -> dict[str, str]:
    if kind == "equilibrium":
        found = row.filter(regex=r"^eigenvalue_\d+$").dropna()
        listed = ", ".join(f"{each:.4g}" for each in found)
        eigenvalues = {"eigenvalues": listed} if listed else {}
        return {"component": str(row["component"]), **eigenvalues, "stability": row["stability"]}
    if kind == "frequency_slope":
        return {"critical b/c": f"{row['critical_ratio']:.7g}", "σ": f"{row['sigma']:.7g}"}
    if kind == "absorption":
        return {"fixation": _figure(row["fixation"]), "mean time": _figure(row["fixation_time"])}
    if kind == "fixation":
        return {
            "fixation": f"{row['fixation']:.4g}",
            "95% interval": f"{row['fixation_low']:.4g} to {row['fixation_high']:.4g}",
            "mean time": _with_error(row, "fixation_time", ",.1f"),
            **{end: f"{row[f'trials_{end}']:,}" for end in ("fixed", "lost", "unfinished")},
        }
    extras = {}
    for name, title in (("cooperation", "cooperation"), ("baseline_cooperation", "baseline")):
        if name in row:
            extras[title] = f"{row[name]:.3f}{_interval(row, name, '{:.3f}'.format)}"
    if "precise" in row:
        extras["runs"] = f"{row['runs']:,}" if row["runs"] > 0 else ""
    return extras


def _measures(row: Any, names: Sequence[str]) -> dict[str, str]:
    cells = {}
    for name in names:
        for ending in ("", "_total", "_until_absorbed"):
            if (column := name + ending) in row:
                title = name + ending.replace("_", " ")
                cells[title] = _figure(row[column]) + _interval(row, column, _figure)
    return cells


def _figure(number: float) -> str:
    """To four digits, or as a whole number."""
    if math.isnan(number):
        return ""
    return f"{number:,.0f}" if 1e3 <= abs(number) < 1e9 else f"{number:.4g}"


def _widest(group: pd.DataFrame) -> str:
    below = group["frequency"] - group["frequency_low"]
    reach = max(below.max(), (group["frequency_high"] - group["frequency"]).max())
    return "" if math.isnan(reach) else f"{reach:.3f}"


def _interval(row: Any, name: str, shown: Callable[[float], str]) -> str:
    if math.isnan(row.get(f"{name}_low", math.nan)):
        return ""
    return f" ({shown(row[f'{name}_low'])} to {shown(row[f'{name}_high'])})"


def _with_error(row: Any, name: str, style: str) -> str:
    numbers = row[name], row.get(f"{name}_sem", math.nan)
    return " ± ".join(format(number, style) for number in numbers if not math.isnan(number))
