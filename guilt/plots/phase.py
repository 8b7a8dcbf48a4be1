"""Phase diagrams over two numeric keys: regions named by the strategies that survive in them."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import ListedColormap, to_hex, to_rgb
from matplotlib.figure import Figure
from scipy import ndimage

from guilt.plots import style, unsettled
from guilt.plots.maps import Map, draw_map, measure_maps
from guilt.plots.selection import holds_everyone, refusal
from guilt.plots.sweep import Panel, axis_label, columns_for, numeric_dims, panels, roles_of, shown

_SURVIVES = 0.01  # the least frequency
_NAMED = 4  # strategies in a region's name
_LONGEST = 24  # characters; a longer name is only in the legend
_CHARACTER = 0.065  # inches
_ROOM = 0.04  # of a panel, for a region to have its name written in it


def draw(dataset: xr.Dataset) -> Iterator[Figure]:
    along = numeric_dims(dataset)[:2]
    if len(along) < 2:
        return
    x, y = along
    tints: dict[str, str] = {}  # by the name of the phase
    phases = [(role, _phases(dataset, names, tints)) for role, names in roles_of(dataset).items()]
    maps = [(role, Map(level, -0.5, len(tints) - 0.5)) for role, level in phases]
    if "cooperation" in dataset:
        maps.append(("cooperation", Map(dataset["cooperation"], 0, 1)))
    maps += measure_maps(dataset).items()
    tiles = [
        Panel(", ".join(filter(None, (shown(name, 32), title))), data.assign_attrs(map=number))
        for title, data in panels(dataset, "frequency", along)[0]
        for number, (name, _) in enumerate(maps)
    ]
    for figure, page in style.pages(
        tiles,
        columns_for(len(maps)),
        [*style.swatches(tints), *unsettled.legend(dataset)],
        aspect=0.7,
        xlabel=axis_label(dataset, x),
        ylabel=axis_label(dataset, y),
    ):
        for axes, data in page:
            is_phase, (_, each) = data.attrs["map"] < len(phases), maps[data.attrs["map"]]
            colours = ListedColormap(list(tints.values())) if is_phase else "cividis"
            mesh = draw_map(axes, data, x, y, each, colours)
            if is_phase:
                _regions(axes, mesh, [*tints])
            else:
                figure.colorbar(mesh, ax=axes, aspect=14, pad=0.03)
        yield figure


def _phases(dataset: xr.Dataset, names: list[str], tints: dict[str, str]) -> xr.DataArray:
    """Each point's phase, as its position in `tints`, to which new ones are added."""
    frequency, palette = dataset["frequency"].sel(strategy=names), style.colours(dataset)
    if not holds_everyone(frequency):
        raise refusal("phase", "every strategy, to tell which survive")
    survives = frequency >= _SURVIVES
    rows = survives.transpose(..., "strategy").values.reshape(-1, len(names)).copy()
    is_neutral = np.zeros(len(rows), bool)
    if "role" not in dataset.coords and "payoff_matrix" in dataset and "group" not in dataset:
        is_neutral = _join_neutral_mixes(rows, dataset.sel(strategy=names))
    are_apart = _end_apart(dataset.sel(strategy=names)) & ~is_neutral
    mixes, mix_of_point = np.unique(np.column_stack([rows, are_apart]), axis=0, return_inverse=True)
    alone = {name: to_hex(tuple(0.3 + 0.7 * np.array(to_rgb(palette[name])))) for name in names}
    positions = []
    for *mix, is_apart in mixes:
        own = [name for name, is_in in zip(names, mix, strict=True) if is_in]
        label = _name(own, names, is_apart)
        if own and label not in tints:
            taken = [*alone.values(), *tints.values()]
            tints[label] = alone[own[0]] if len(own) == 1 else _unlike(taken)
        positions.append([*tints].index(label) if own else np.nan)
    level = survives.any("strategy")
    return level.copy(data=np.take(positions, mix_of_point).reshape(level.shape))


def _end_apart(dataset: xr.Dataset) -> np.ndarray:
    """For each point, whether most of its runs are left with one strategy."""
    points = dataset["frequency"].isel(strategy=0)
    if "replicate_frequency" not in dataset:
        return np.zeros(points.size, bool)
    survivors = (dataset["replicate_frequency"] >= _SURVIVES).sum("strategy")
    runs = [dim for dim in survivors.dims if dim not in points.dims]
    are_apart = (survivors == 1).sum(runs) > (survivors > 1).sum(runs)
    return np.ravel(are_apart.transpose(*points.dims))


def _name(survivors: list[str], names: list[str], is_apart: bool) -> str:
    if len(survivors) <= _NAMED:
        return (" or " if is_apart else " + ").join(survivors)
    lost = [name for name in names if name not in survivors]
    many = f"{len(survivors)} strategies"
    if len(lost) <= 2:
        many = f"all but {', '.join(lost)}" if lost else "all"
    return f"one of {many}" if is_apart else many


def _unlike(taken: list[str]) -> str:
    """The light colour that lies furthest from those `taken`."""
    light = np.array([*colormaps["Set3"](range(12)), *colormaps["Set2"](range(8))])[:, :3]
    distances = np.linalg.norm(light[:, None] - [to_rgb(each) for each in taken], axis=-1)
    return to_hex(light[distances.min(axis=1).argmax()])


def _join_neutral_mixes(rows: np.ndarray, dataset: xr.Dataset) -> np.ndarray:
    """Where the survivors all earn alike, chance sets their shares, and may lose one of them.

    Such a point gets the largest neutral mix of the sweep that holds its survivors, if it is
    neutral there too. `rows` says for each point which strategies survive. Return whether
    each has such a mix.
    """
    joined = np.zeros(len(rows), bool)
    if not {*dataset["strategy"].values} <= {*dataset["opponent"].values}:
        return joined
    payoffs = dataset["payoff_matrix"].sel(opponent=dataset["strategy"].values)
    payoffs = payoffs + dataset["bonus"] if "bonus" in dataset else payoffs
    matrices = payoffs.transpose(..., "strategy", "opponent").values
    matrices = matrices.reshape(len(rows), *matrices.shape[-2:])

    def is_neutral(mix: np.ndarray) -> np.ndarray:
        among = matrices[:, mix][:, :, mix]
        return np.asarray(np.isclose(among, among[:, :1]).all(axis=(1, 2)))

    mixes = [mix for mix in np.unique(rows, axis=0) if mix.sum() > 1]
    seen = [mix for mix in mixes if (is_neutral(mix) & (rows == mix).all(axis=1)).any()]
    for mix in sorted([*seen, *(a | b for a, b in combinations(seen, 2))], key=sum):
        within = is_neutral(mix) & rows.any(axis=1) & (rows <= mix).all(axis=1)
        rows[within], joined[within] = mix, True
    return joined


def _regions(axes: Axes, mesh: QuadMesh, names: list[str]) -> None:
    """Draw the boundaries between tiles, and name each large region where it is widest."""
    corners = np.asarray(mesh.get_coordinates())
    phases: np.ndarray = np.ma.array(mesh.get_array()).filled(-1)
    x, y = corners[0, :, 0], corners[:, 0, 1]
    row, column = np.nonzero(np.diff(phases, axis=1))
    axes.vlines(x[column + 1], y[row], y[row + 1], color="black", linewidth=0.6)
    row, column = np.nonzero(np.diff(phases, axis=0))
    axes.hlines(y[row + 1], x[column], x[column + 1], color="black", linewidth=0.6)
    for number, name in enumerate(names):
        regions, count = ndimage.label(phases == number)
        for region in range(1, count + 1):
            if (is_in := regions == region).mean() < _ROOM or len(name) > _LONGEST:
                continue
            depth = ndimage.distance_transform_edt(np.pad(is_in, 1), 1 / np.array(is_in.shape))
            deepest = np.argwhere(depth == depth.max()) - 1
            row, column = deepest[len(deepest) // 2]
            centre = x[column : column + 2].mean(), y[row : row + 2].mean()
            is_narrow = 3 * is_in[row].mean() < min(0.15 * len(name), is_in[:, column].mean())
            inches = axes.bbox.width / axes.figure.dpi
            reach = 0 if is_narrow else min(_CHARACTER * len(name) / inches, 1) / 2 * np.ptp(x)
            across = np.clip(centre[0], x[0] + reach, x[-1] - reach)  # to stay on the panel
            axes.text(
                across, centre[1], name, ha="center", va="center", size=7, rotation=90 * is_narrow
            )
