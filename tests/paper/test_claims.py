import numpy as np
import pytest
import xarray as xr

import guilt
from guilt.paper.claims import CLAIMS
from guilt.paper.figures import CAPTIONS
from guilt.paper.measures import estimate, lead
from guilt.paper.verdict import FAILS, HOLDS, IN_PART, UNDECIDED, UNTESTED, Claim, above

BY_NAME = {claim.name: claim for claim in CLAIMS}
# The exact figures are whole; the simulated ones are small, but long enough to mix.
REDUCED = {"fig5": ["steps=5e4", "replicates=4"], "noise": ["steps=500", "replicates=2"]} | {
    name: ["steps=500", "replicates=2", "gamma=0,1,2,6"]
    for name in ("fig4", "fig6", "figS2", "figS3")
}


@pytest.fixture(scope="module")
def figures():
    names = [*CAPTIONS, "noise"]
    return {name: guilt.sweep(f"experiment={name}", *REDUCED.get(name, [])) for name in names}


def test_every_experiment_runs(figures):
    assert set(figures) == {*CAPTIONS, "noise"}
    assert all(figure.attrs["missing_points"] == 0 for figure in figures.values())
    assert "baseline_cooperation" in figures["fig6"]


def test_every_claim_gets_a_verdict(figures):
    assert len(BY_NAME) == len(CLAIMS)
    assert [claim.name for claim in CLAIMS if claim.judge(figures).verdict == UNTESTED] == []


def test_verdicts_on_the_exact_figures(figures):
    exact = [name for name in BY_NAME if name.startswith(("risk", "wm", "equilibria"))]
    verdicts = {name: BY_NAME[name].judge(figures).verdict for name in exact}
    assert {name: verdict for name, verdict in verdicts.items() if verdict != HOLDS} == {
        "wm-cheap-guilt": IN_PART,
        "equilibria-unstable": FAILS,
        "equilibria-stable-at-zero": FAILS,
        "equilibria-count": FAILS,
    }


def swap(figure, a, b):
    names = [{a: b, b: a}.get(name, name) for name in figure.strategy.values]
    return figure.assign_coords(dict.fromkeys(("strategy", "resident", "mutant"), names))


@pytest.mark.parametrize(
    ("name", "contradict"),
    [
        ("wm-no-DGCN", lambda figure: swap(figure, "D", "DGCN")),
        ("wm-peak", lambda figure: swap(figure, "D", "DGCS")),
        ("risk-D-DGCN", lambda figure: swap(figure, "D", "DGCN")),
        ("risk-cycle", lambda figure: swap(figure, "D", "DGCN")),
        ("wm-benefit", lambda figure: figure.assign_coords(payoff_b=[4, 2])),
    ],
)
def test_a_claim_fails_on_data_that_contradict_it(figures, name, contradict):
    assert BY_NAME[name].judge(figures).verdict == HOLDS
    assert BY_NAME[name].judge({"fig3": contradict(figures["fig3"])}).verdict == FAILS


@pytest.mark.parametrize(("winner", "verdict", "margin"), [("DGCS", HOLDS, 1), ("C", FAILS, -1)])
def test_a_network_claim_follows_its_data(winner, verdict, margin):
    figure = guilt.sweep("experiment=fig4", "gamma=2,5", f"start.{winner}=1", "replicates=8")
    finding = BY_NAME["lattice-DGCS"].judge({"fig4": figure})
    assert (finding.verdict, finding.measured, finding.cases) == (verdict, margin, 4)


def test_a_claim_without_its_data_is_not_tested(figures):
    assert (
        BY_NAME["wm-benefit"].judge({"fig3": figures["fig3"].sel(payoff_b=[2])}).verdict == UNTESTED
    )


@pytest.mark.parametrize("name", ["fig4", "fig6"])
def test_errors_are_taken_as_in_the_dataset(figures, name):
    figure = figures[name]
    xr.testing.assert_allclose(estimate(figure.replicate_frequency).error, figure.frequency_sem)
    expected = figure.frequency.sel(strategy="D") - figure.frequency.drop_sel(strategy="D").max(
        "strategy"
    )
    xr.testing.assert_allclose(lead(figure, "D").value, expected.drop_vars("strategy"))


@pytest.mark.parametrize(
    ("means", "verdict"),
    [
        ([0.6, 0.7], HOLDS),
        ([0.3, 0.4], FAILS),
        ([0.4, 0.51, 0.6], IN_PART),
        ([0.51, 0.7], UNDECIDED),
        ([0.3, 0.49], UNDECIDED),
    ],
)
def test_a_verdict_needs_a_margin_of_evidence(means, verdict):
    """Each standard error is 0.01."""
    values = np.add.outer(means, np.tile([-0.2, 0.2], 200))[:, None]
    runs = xr.DataArray(values, {"gamma": range(len(means))}, ("gamma", "network", "replicate"))
    claim = Claim("", "", "", lambda _: above(estimate(runs), 0.5))
    assert claim.judge({}).verdict == verdict


def test_a_claim_names_the_simulated_figures_that_it_reads(figures):
    for claim in CLAIMS:
        exact = {name: figure for name, figure in figures.items() if "settled" not in figure}
        own = {name: figures[name] for name in claim.simulated}
        assert claim.judge(exact | own).verdict != UNTESTED
        for name in own:
            others = {other: own[other] for other in own if other != name}
            assert claim.judge(exact | others).verdict == UNTESTED
