"""The gallery's group games and its exact chain, against quoted figures."""

import numpy as np
import pytest

from tests.gallery.studies import assert_near_run, study


def test_hawk_dove(full):
    result = study("hawk-dove", full).sel(beta=1, strategy="Hawk")
    assert result.frequency == pytest.approx(0.8233, abs=5e-5)
    assert result.gradient[result.state == 50].item() == pytest.approx(0.091881, abs=5e-7)


def test_spatial_public_goods(full):
    quoted = {3.65: 0, 3.8: 0.30, 4: 0.52, 4.5: 0.75, 5.3: 0.98}
    result = study("spatial-public-goods", full, "payoff.r=3.65,3.8,4,4.5,5.3 replicates=4")
    assert_near_run(result.sel(payoff_r=list(quoted)), list(quoted.values()), rounding=0.005)


def test_stag_hunt(full):
    shares = study("stag-hunt", full).equilibrium.sel(strategy="C")
    for r, quoted in {8: [], 12: [0.4015, 0.6169], 25: [0.3260]}.items():
        inner = [x for x in shares.loc[r].values if 0 < x < 1]
        np.testing.assert_allclose(inner, quoted, atol=5e-5)


def test_peer_punishment(full):
    result = study("peer-punishment", full, "beta=1,1e4").sel(beta=1e4)
    np.testing.assert_allclose(result.frequency, np.array([2, 2, 2, 102]) / 108, atol=1e-4)
