"""The charts that overlay sweeps: one for each quantity along each key that was swept."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from guilt.tracking.store import AXIS_TAG

if TYPE_CHECKING:
    from mlflow.entities import Run

_COLOUR_TAG = "mlflow.runColor"
# A legend lists single points too, so theirs are pale: none is taken for a sweep's line.
_COLOURS = {
    "sweep": "#0072b2 #d55e00 #009e73 #cc79a7 #e69f00 #56b4e9 #7b3294 #8c510a #707070 #b2182b "
    "#84b500 #1a237e #e7298a #00555a #8f7cff #7f7a00",
    "point": "#c6dbef #fdd0a2 #c7e9c0 #fbd3e6 #f3eaa0 #dadaeb #d9d9d9 #b8ebe6 #e5cfbd #fcbba1",
}


class Chart(NamedTuple):
    quantity: str
    axis: str  # a metric, which only the sweeps along that key have
    panels: tuple[str, ...]  # curves of sweeps over further keys, as cooperation/payoff_b_4


def charts_of(sweeps: Sequence["Run"]) -> list[Chart]:
    """Cooperation first, then whatever the most sweeps share, then the order of `sweeps`.

    MLflow's legend pairs every run with every metric of a chart, so a sweep over further keys
    has a chart of its own, on which the sweeps over one key appear too.
    """
    charts = Counter[Chart]()
    for sweep in sweeps:
        if axis := sweep.data.tags.get(AXIS_TAG):
            curves: dict[str, list[str]] = {}
            for metric in sorted(sweep.data.metrics.keys() - {axis}):
                curves.setdefault(metric.partition("/")[0], []).append(metric)
            charts.update(
                Chart(quantity, axis, tuple(each for each in metrics if each != quantity))
                for quantity, metrics in curves.items()
            )
    return sorted(
        charts,
        key=lambda chart: (
            chart.quantity != "cooperation",
            chart.quantity.startswith("frequency_"),
            bool(chart.panels),
            -charts[chart],
        ),
    )


def layout(charts: Sequence[Chart]) -> dict[str, Any]:
    """The part of a view that holds these charts. Those of the first quantity are wide."""
    if not charts:
        return {}
    plain = {(chart.quantity, chart.axis) for chart in charts if not chart.panels}
    cards = []
    for number, (quantity, axis, panels) in enumerate(charts):
        # MLflow dashes a run's lines in the order of those that it has, and the legend in this one.
        metrics = [*panels, quantity] if (quantity, axis) in plain else list(panels)
        cards.append(
            {
                "uuid": str(number),
                "type": "LINE",
                "metricSectionId": "first" if quantity == charts[0].quantity else "further",
                "metricKey": metrics[0],
                "selectedMetricKeys": metrics,
                "scaleType": "linear",
                "useGlobalXaxisKey": False,
                **_along(axis),
            }
        )
    sections = [
        _section("first", f"Sweeps: {charts[0].quantity}", columns=1),
        _section("further", "Sweeps: further results", columns=2),
        _section("rest", "Model metrics", columns=3),  # MLflow fills a section of this name
    ]
    return {
        "compareRunCharts": cards,
        "compareRunSections": sections,
        "isAccordionReordered": True,  # or MLflow sorts the sections by name
        "globalLineChartConfig": _along(charts[0].axis),
    }


def colour_tag(kind: str, earlier: Sequence["Run"]) -> dict[str, str]:
    """The colour that is longest unused, given runs from the newest on. MLflow's own may repeat."""
    used = [run.data.tags.get(_COLOUR_TAG) for run in earlier]
    colours = _COLOURS[kind].split()
    colour = max(colours, key=lambda each: used.index(each) if each in used else len(used))
    return {_COLOUR_TAG: colour}


def _along(axis: str) -> dict[str, Any]:
    return {"xAxisKey": "metric", "selectedXAxisMetricKey": axis, "lineSmoothness": 0}


def _section(uuid: str, name: str, columns: int) -> dict[str, Any]:
    return {"uuid": uuid, "name": name, "columns": columns, "display": True, "isReordered": True}
