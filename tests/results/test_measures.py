"""The user's measures in the table, the CSV, the metrics and the pictures."""

import pandas as pd
import pytest

import guilt
from guilt.plots.pictures import suitable
from guilt.results.summary import write_summary
from guilt.results.table import results_table
from guilt.tracking import curves, messages
from tests.plans import plan, result_of

DILEMMA = "strategies=classic", "rounds=1", "topology=wm", "topology.size=10"
LINE = *DILEMMA, "payoff.bonus.C=theta", "measures.cost=N*bonus", "measures.welfare=N*payoff"
SIMULATED = "mutation=0.1", "steps=2000", "replicates=4"


def test_a_simulated_measure_is_a_column_a_metric_and_a_curve(tmp_path):
    results = guilt.sweep(*LINE, *SIMULATED, "+payoff.theta=1,2")
    last = results.sel(payoff_theta=2)
    cost = last.sel(quantity="cost")
    assert f"{cost.measure.item():.4g} ({cost.measure_low.item():.4g} to" in results_table(results)
    write_summary(results, tmp_path / "summary.csv")
    row = pd.read_csv(tmp_path / "summary.csv").iloc[-1]
    assert row.cost_total_high == pytest.approx(cost.measure_total_high.item())
    assert curves.curves_of(results)["cost"][-1] == (2000, cost.measure.item())
    grid_point = plan(" ".join([*LINE, *SIMULATED, "+payoff.theta=1,2"])).grid[-1]
    metrics = messages.point(grid_point, result_of(grid_point), "")["metrics"]
    assert metrics["cost_sem"] == cost.measure_sem.item()
    assert set(grid_point.point.method.headline(grid_point.point)) <= metrics.keys()


def test_each_pair_has_a_row_for_its_measures_until_absorption(tmp_path):
    results = guilt.run(*LINE, "+payoff.theta=1")
    write_summary(results, tmp_path / "summary.csv")
    rows = pd.read_csv(tmp_path / "summary.csv").dropna(subset="mutant").set_index("mutant")
    expected = results.measure_until_absorbed.sel(resident="D", mutant="C", quantity="cost")
    assert len(rows) == 2
    assert rows.cost_until_absorbed["C"] == pytest.approx(expected.item())
    assert "cost until absorbed" in results_table(results)


def test_the_pictures_draw_the_measures_own_values():
    results = guilt.sweep(*LINE, "+payoff.theta=0.5,1,2", "beta=0.1,1")
    welfare, cost = (results.measure.sel(quantity=name).values for name in ("welfare", "cost"))
    assert {"trade-off", "fixation"} <= {*suitable(results)}
    line = guilt.plot(results, "trade-off").axes[0].lines[1]
    assert line.get_xydata().T.tolist() == [cost[:, 1].tolist(), welfare[:, 1].tolist()]
    axes = guilt.plot(results, "frequency").axes[5]
    assert axes.get_ylabel() == "welfare"
    assert axes.lines[0].get_ydata().tolist() == welfare[:, 1].tolist()
    for name in ("heatmap", "phase"):
        (axes,) = (each for each in guilt.plot(results, name).axes if each.get_title() == "cost")
        assert axes.collections[0].get_array().tolist() == cost.T.tolist()


def test_a_flow_is_drawn_with_a_constant_bonus_and_refused_with_any_other():
    results = guilt.run("method=replicator", "payoff.bonus.S1=0.5", matrix=[[-1, 2], [0, 1]])
    marks = [each.get_xdata()[0] for each in guilt.plot(results, "gradient").axes[0].lines[2:]]
    assert sorted(marks) == pytest.approx([0, 0.75, 1])
    results = guilt.run("method=replicator", "payoff.bonus.S1=share(S2)", matrix=[[0, 0], [0, 1]])
    with pytest.raises(guilt.InputError, match="bonus that depends on the state"):
        guilt.plot(results, "gradient")


@pytest.mark.parametrize("name", ["cooperation", "C", "cost_total", "beta"])
def test_a_measure_may_not_share_a_column(name):
    with pytest.raises(guilt.InputError, match="could not tell them apart"):
        plan(" ".join([*LINE, "+payoff.theta=1", "beta=1,2", f"measures.{name}=1"]))
