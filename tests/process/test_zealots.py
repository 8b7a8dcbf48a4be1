import numpy as np
import pytest
import xarray as xr
from scipy import stats

import guilt
from guilt.simulation import layout
from tests.methods.test_simulation import KITE
from tests.plans import plan
from tests.reference import SIGMAS

STILL = "payoff=matrix payoff.rows={A:[0,0,0],B:[0,0,0],C:[0,0,0]} start={A:1} rule=best steps=5"


@pytest.mark.parametrize(
    ("zealots", "population"),
    [
        ("{B:{count:2,at:hubs}}", "BABAA"),
        ("{B:{share:0.3,at:leaves}}", "BAAAB"),
        ("{B:{count:1,at:hubs},C:{count:2,at:hubs}}", "CCBAA"),
        ("{C:{at:[0,2]},B:{count:2,at:hubs}}", "CBCBA"),
        ("{C:{at:3},B:{count:0}}", "AAACA"),
    ],
)
def test_they_take_their_nodes_in_order(zealots, population):
    result = guilt.run(*STILL.split(), f"zealots={zealots}", graph=KITE)
    assert "".join(result.strategy[result.population].values) == population
    assert result.frequency.values.tolist() == [1, 0, 0]
    assert (result.trajectory == [1, 0, 0]).all()


@pytest.mark.parametrize(
    ("share", "size", "count"), [(0.35, 10, 4), (0.145, 100, 15), (0.24, 10, 2)]
)
def test_a_share_is_rounded_halves_up(share, size, count):
    line = "topology=wm", f"topology.size={size}", f"zealots.B.share={share}", "measures.n=count(B)"
    assert guilt.run(*STILL.split(), *line).measure.item() == count


def test_random_ones_are_drawn_anew_and_avoid_the_placed_nodes():
    line = (
        "zealots.B.count=1",
        "place={C:[0]}",
        "measures.degree=N*plays(B)*degree",
        "replicates=4000",
    )
    result = guilt.run(*STILL.split(), *line, "measures.placed=count(C)", graph=KITE)
    degrees, placed = result.replicate_measure.values[0].T
    assert (placed == 1).all()
    counts = np.bincount(degrees.round().astype(int))[1:]
    assert stats.chisquare(counts, [1000, 2000, 1000]).pvalue > stats.norm.sf(SIGMAS)


def test_place_and_zealots_together_in_a_well_mixed_population():
    line = "topology=wm", "topology.size=10", "zealots.B.count=6", "place={C:[9]}"
    assert guilt.run(*STILL.split(), *line).frequency.values.tolist() == [0.75, 0, 0.25]


def test_the_screen_and_the_lanes_change_no_result(monkeypatch):
    line = "topology=sf", "topology.size=60", "topology.networks=2", "steps=5000", "replicates=3"
    line += "zealots={DGCS:{count:3,at:hubs},D:{share:0.1}}", "gamma=1,3,5", "mutation=0,0.01"
    measured = *line, "measures.near=near(D)*payoff"
    in_lanes, screened = guilt.sweep(*line), guilt.sweep(*measured)
    monkeypatch.setattr(layout.Layout, "is_screened", False)
    plain = guilt.sweep(*measured)
    xr.testing.assert_equal(screened, plain)
    xr.testing.assert_equal(in_lanes, plain[list(in_lanes)])


def test_the_chain_warns_that_zealots_of_one_strategy_win_in_the_end():
    line = "method=markov", "strategies=classic", "rounds=1"
    with pytest.warns(UserWarning, match="astronomically long"):
        result = guilt.run(*line, "zealots.C.share=0.2")
    assert result.frequency.values.tolist() == [1, 0]
    lasting = guilt.run(*line, "zealots.C.share=0.2", "mutation=0.01")
    assert lasting.frequency[0] == pytest.approx(0.166115, abs=1e-6)
    assert lasting.cooperation == pytest.approx(0.2 + 0.8 * lasting.frequency[0])


def test_opposed_zealots_make_a_beta_binomial_under_neutral_drift():
    line = "method=markov", "strategies=classic", "topology.size=20", "beta=0"
    result = guilt.run(*line, "zealots={C:{count:3},D:{count:2}}")
    expected = stats.betabinom(15, 3, 2).pmf(result.state[:, 0])
    np.testing.assert_allclose(result.state_probability, expected)


def test_a_chain_with_several_closed_classes_warns():
    line = "method=markov", "topology.size=5", "zealots={B:{count:1},C:{count:1}}"
    with pytest.warns(UserWarning, match="no single stationary distribution"):
        result = guilt.run(*STILL.split()[:2], "rule=best", *line)
    assert result.frequency.isnull().all()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("zealots=5", "must name strategies"),
        ("zealots.C=5", "zealots.C=5 must say how many and where"),
        ("zealots.X.count=1", "zealots: there is no strategy X"),
        ("zealots.C.count=-1", "zealots.C.count=-1 must be at least 0"),
        ("zealots.C.cont=1", "zealots.C.cont is not a key. Did you mean count?"),
        ("zealots.C.at=hubs", "zealots.C.count needs a value"),
        ("zealots.C={count:1,share:0.1}", "count and share both"),
        ("zealots.C={count:1,at:[1]}", "beside a list of nodes"),
        ("zealots.C={count:1,at:hub}", "must be random, hubs, leaves"),
        ("zealots.C.at=[900]", "zealots.C: there is no node 900"),
        ("zealots.C.share=1", "no ordinary agent"),
        ("zealots.C.at=[3] place={D:[3]}", "zealots.C and place both take node 3"),
        ("topology=star zealots.C={count:1,at:hubs} place={D:hub}", "and place both take node 0"),
        ("zealots={C:{count:1,at:hubs},D:{at:[0]}}", "zealots.D and zealots.C both take node 0"),
        ("topology=wm zealots.C={count:1,at:hubs}", "no meaning for topology=well-mixed"),
        ("method=replicator zealots.C.share=0.1", "method=replicator cannot honour zealots"),
        ("method=fixation zealots.C.count=1", "method=fixation cannot honour zealots"),
    ],
)
def test_refusals(line, message):
    with pytest.raises(guilt.InputError) as refusal:
        plan(line)
    assert message in str(refusal.value)


def test_a_sweep_of_chains_may_start_from_no_zealots():
    line = "strategies=classic", "method=markov", "topology.size=10"
    with pytest.warns(UserWarning, match="astronomically"):
        swept = guilt.sweep(*line, "zealots.C.count=0,2")
    np.testing.assert_allclose(swept.frequency, [guilt.run(*line).frequency, [1, 0]])


def test_an_interpolation_of_their_number_leaves_them_in_force():
    line = "strategies=classic", "topology.side=4", "steps=100", "zealots.C.count=3"
    result = guilt.run(*line, "seed=${zealots.C.count}")
    assert result.equals(guilt.run(*line, "seed=3"))
