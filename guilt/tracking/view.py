"""The state in which MLflow's page of runs opens: its filter, its columns and its charts."""

from typing import Any

from guilt.planning.plan import Plan, dimension
from guilt.tracking.curves import Curves
from guilt.tracking.names import safe
from guilt.tracking.store import FOLDER_TAG

_MAX_COLUMNS = 7  # of results, and of swept keys
_MAX_CHARTS = 8


def view_of(plan: Plan, curves: Curves, along: str | None) -> dict[str, Any]:
    first = plan.grid[0]
    numeric = [key for key, value in first.swept.items() if isinstance(value, int | float)]
    swept = [safe(dimension(key)) for key in sorted(numeric, key=lambda key: -len(plan.axes[key]))]
    shown = [safe(name) for name in first.point.method.headline(first.point)[:_MAX_COLUMNS]]
    columns = [f"metrics.`{metric}`" for metric in (*swept[:_MAX_COLUMNS], *shown)]
    view = {
        # The page loads 100 runs, children included. They lack this tag.
        "searchFilter": f"tags.`{FOLDER_TAG}` LIKE '%'",
        "selectedColumns": columns,
        "columnOrder": columns,
        "columnWidths": dict.fromkeys(columns, 195),  # for all of 4.8e-12
        "runsHiddenMode": "SHOW_ALL",
    }
    return view | _charts(curves, safe(along)) if along else view


def _charts(curves: Curves, along: str) -> dict[str, Any]:
    axis = {"xAxisKey": "metric", "selectedXAxisMetricKey": along} if along in curves else {}
    metrics = sorted(curves.keys() - {along})  # cooperation before the frequencies
    charts = [
        {
            "uuid": f"chart-{number}",
            "type": "LINE",
            "metricSectionId": "sweep",
            "metricKey": metric,
            "selectedMetricKeys": [metric],
            "scaleType": "linear",
            "lineSmoothness": 0,
            "runsCountToCompare": 100,
            "xAxisKey": "step",
            "useGlobalXaxisKey": False,
            **axis,
        }
        for number, metric in enumerate(metrics[:_MAX_CHARTS])
    ]
    section = {"uuid": "sweep", "name": "Sweep", "display": True, "isReordered": False}
    return {"compareRunCharts": charts, "compareRunSections": [section]}
