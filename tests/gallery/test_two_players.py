"""The gallery's studies against quoted figures: reduced, and at full size in `nox -s gallery`.

The quoted figures have two or three digits, and most come from one run. So a comparison allows
for their rounding and for their own sampling error, taken as that of one of our runs.
"""

import numpy as np
import pytest

import guilt
from tests.gallery.studies import assert_near_run, study
from tests.reference import SIGMAS


def test_nowak_may(full):
    result = study("nowak-may", full, "topology.side=100 replicates=4")
    assert_near_run(result, 0.315, rounding=0.0005)


def test_kaleidoscope(full):
    defectors = study("kaleidoscope", full).trajectory.sel(strategy="D") * 99**2
    assert list(defectors.sel(step=[1, 2, 3, 4, 5, 30]).round(6)) == [9, 25, 41, 81, 81, 2437]


def test_szabo_toke(full):
    quoted = {1.25: 1, 1.28: 0.91, 1.65: 0.08, 1.68: 0}
    result = study("szabo-toke", full, "payoff.b=1.25,1.28,1.65,1.68 replicates=4")
    assert_near_run(result.sel(payoff_b=list(quoted)), list(quoted.values()), rounding=0.005)


def test_hauert_doebeli(full):
    quoted = {0.2: 0.92, 0.3: 0.61, 0.5: 0.35, 0.6: 0.18, 0.8: 0}
    reduced = "payoff.r=0.2,0.3,0.5,0.6,0.8 topology.size=1000 replicates=1"
    level = study("hauert-doebeli", full, reduced).cooperation
    np.testing.assert_allclose(level.loc["lattice", list(quoted)], list(quoted.values()), atol=0.04)
    # Not playing oneself moves the rest point by at most 2/N.
    np.testing.assert_allclose(level.loc["well-mixed"], 1 - level.payoff_r, atol=0.003)


def test_santos_pacheco(full):
    result = study("santos-pacheco", full, "payoff.b=1.2,1.5,2 topology.networks=12 steps=1500")
    runs = result.replicate_frequency.sel(strategy="C", replicate=0)
    count = runs.sizes["network"]
    # A sign test at two values of b, and the quoted range of single networks at the third.
    for b, median in ((1.2, 1.0), (1.5, 0.96)):
        for side in (runs.loc[b] < median - 0.005, runs.loc[b] > median + 0.005):
            assert side.sum() < count / 2 + SIGMAS * count**0.5 / 2
    assert 0.26 < runs.loc[2].mean() < 0.75 < runs.loc[1.5].mean()


def test_social_dilemmas(full):
    result = study("social-dilemmas", full, "payoff.T=0.6,1.2,1.8 payoff.S=-0.8,0.4,1 steps=500")
    level = result.frequency.sel(strategy="C")
    snowdrift = level.loc["well-mixed"].where(
        (level.payoff_T > 1) & (level.payoff_S > 0), drop=True
    )
    T, S = snowdrift.payoff_T, snowdrift.payoff_S
    assert abs(snowdrift - S / (S + T - 1)).max() < 0.003
    assert level.loc["sf"].mean() > level.loc["well-mixed"].mean()


def test_ohtsuki(full):
    result = study("ohtsuki", full, "payoff.b=3,5 method.trials=30000")
    assert result.fixation_high.loc[3] < 1 / 100 < result.fixation_low.loc[5]
    if full:
        assert result.fixation_high.loc[4] < 1 / 100  # b/c must exceed 98/23, not only k


def test_lieberman(full):
    result = study("lieberman", full, "payoff.r=1.1,2 method.trials=5000").squeeze()
    trials = (result.trials_fixed + result.trials_lost).max().item()
    r = result.payoff_r.where(result.payoff_r != 1, drop=True)
    for ours, exact in (
        (result.fixation.loc["cycle", r], (1 - 1 / r) / (1 - r**-20)),
        (result.fixation.loc["star", 1.1], 0.163),
    ):
        assert (abs(ours - exact) < SIGMAS * np.sqrt(exact * (1 - exact) / trials) + 0.0005).all()


def test_imhof(full):
    result = study("imhof", full, "topology.size=30,100").sel(topology_size=[30, 100])
    quoted = [[0.0612, 0.3676, 0.5712], [0.0276, 0.5776, 0.3948]]
    np.testing.assert_allclose(result.frequency.sel(payoff_S=0.1), quoted, atol=5e-5)
    # At S = 0 a lone AllC has no weight among AllD.
    assert (result.fixation.sel(payoff_S=0, resident="AllD", mutant="AllC") == 0).all()


def test_win_stay_lose_shift(full):
    result = study("win-stay-lose-shift", full, "payoff.b=2,3")
    assert result.frequency.loc[3, "WSLS"] == pytest.approx(0.985, abs=0.0005)
    axelrod = "payoff=pd payoff.R=3 payoff.S=0 payoff.T=5 payoff.P=1"
    payoffs = guilt.run(
        "strategies=memory-one", "continuation=1", "noise=0.01", "topology=wm", *axelrod.split()
    ).payoff_matrix
    assert payoffs.loc["WSLS", "WSLS"] == pytest.approx(2.951092, abs=5e-7)
    assert payoffs.loc["TFT", "TFT"] == pytest.approx(2.25, abs=1e-12)


def test_commitments(full):
    result = study("commitments", full, "payoff.epsilon=0.25,1 payoff.delta=1,4")
    quoted = [0.6823, 0.0463, 0.1394, 0.0265, 0.1056]
    np.testing.assert_allclose(result.frequency.loc[0.25, 4], quoted, atol=5e-5)


def test_guilt_and_reciprocity(full):
    reduced = "gamma=0,1.5,4 replicates=3 topology.networks=2"
    result = study("guilt-and-reciprocity", full, reduced).drop_sel(gamma=0)
    assert (
        result.frequency.sel(strategy=["DGDN", "DGCN", "DGDS", "DGCS"]).sum("strategy").max() < 0.05
    )
