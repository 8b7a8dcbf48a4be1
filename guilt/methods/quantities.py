"""The user's measures under their own names, as tables and metrics list them."""

from collections.abc import Collection

import xarray as xr

from guilt.errors import InputError

# What follows `measure` in the name of a variable, and follows a measure's own name in a table.
_ERRORS = ("", "_sem", "_low", "_high")
_ENDINGS = (*_ERRORS, *(f"_total{error}" for error in _ERRORS), "_until_absorbed")


def measure_names(results: xr.Dataset) -> list[str]:
    return results["quantity"].values.tolist() if "quantity" in results.dims else []


def by_name(results: xr.Dataset) -> dict[str, xr.DataArray]:
    """For a measure called cost: `measure` as cost, `measure_total` as cost_total, and so on."""
    return {
        name + ending: results[f"measure{ending}"].sel(quantity=name, drop=True)
        for name in measure_names(results)
        for ending in _ENDINGS
        if f"measure{ending}" in results.data_vars
    }


def require_free_names(measures: Collection[str], taken: Collection[str]) -> None:
    """Refuse a measure that would share a column with another, or with one of those `taken`."""
    columns = set(taken)
    for name in measures:
        for column in (name + ending for ending in _ENDINGS):
            if column in columns:
                raise InputError(
                    f"measures.{name}: the results have another {column}, so the table could not "
                    "tell them apart. Rename the measure."
                )
            columns.add(column)
