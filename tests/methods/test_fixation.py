import numpy as np
import pytest
from scipy.stats import binomtest

import guilt
from tests.exact_chain import ExactChain
from tests.methods.test_simulation import IMITATING, KITE, process_id
from tests.reference import SIGMAS

TRIALS = 40_000
FIXATION = "method=fixation", f"method.trials={TRIALS}"


def assert_probability(result, exact):
    assert (
        abs(result.fixation.item() - exact)
        <= SIGMAS * np.sqrt(abs(exact * (1 - exact)) / TRIALS) + 1e-9
    )


@pytest.mark.parametrize(("resident", "mutant"), [("D", "DGCS"), ("DGCS", "C"), ("C", "D")])
def test_well_mixed_matches_the_exact_formula(resident, mutant):
    small = "topology=wm", "topology.size=20", "gamma=2"
    result = guilt.run(*small, *FIXATION, f"method.resident={resident}", f"method.mutant={mutant}")
    assert_probability(result, guilt.run(*small).fixation.loc[resident, mutant].item())


@pytest.mark.parametrize("rule", ["fermi", "death-birth", "birth-death"])
def test_neutral_drift_gives_one_in_n(rule):
    assert_probability(guilt.run(*FIXATION, "beta=0", f"rule={rule}", graph=KITE), 1 / 5)


def test_probability_and_time_match_the_exact_chain():
    game = guilt.Game([[1, 0.2], [0.8, 0.5]])
    chain = ExactChain(game, KITE, beta=1)
    fundamental = np.linalg.inv(np.eye(30) - chain.transition[1:-1, 1:-1])
    fixes = fundamental @ chain.transition[1:-1, 0]  # in state 0, all are mutants
    lone = np.isclose(chain.frequency[1:-1, 0], 1 / 5)
    result = guilt.run(*FIXATION, matrix=game, graph=KITE)
    assert_probability(result, fixes[lone].mean())
    time = (fundamental @ fixes)[lone].sum() / fixes[lone].sum()
    assert abs(result.fixation_time - time) < SIGMAS * result.fixation_time_sem
    interval = binomtest(result.trials_fixed.item(), TRIALS).proportion_ci()
    assert (result.fixation_low.item(), result.fixation_high.item()) == pytest.approx(interval)


@pytest.mark.parametrize("process", IMITATING, ids=process_id)
def test_every_process_matches_its_exact_chain(process):
    game = guilt.Game([[1.5, 0.4], [-0.6, 0.1]])
    chain = ExactChain(game, KITE, **process)
    settings = [f"{key}={value}" for key, value in process.items()]
    settings += [*FIXATION, "steps=5000"]
    lone = np.isclose(chain.frequency[:, 0], 1 / 5) / 5
    placed = np.array([state == (1, 1, 0, 0, 1) for state in chain.states], float)
    for start, place in ((lone, []), (placed, ["place={S1:[2,3]}"])):
        result = guilt.run(*settings, *place, matrix=game, graph=KITE)
        assert_probability(result, chain.fixation(start))


def test_unfinished_trials_are_counted_and_widen_the_interval():
    with pytest.warns(UserWarning, match="trials hit the step limit"):
        result = guilt.run(*FIXATION, "beta=0", "steps=10", graph=KITE)
    assert result.trials_unfinished > 0
    assert result.trials_fixed + result.trials_lost + result.trials_unfinished == TRIALS
    assert result.fixation_low < 1 / 5 < result.fixation_high
    assert result.fixation_high - result.fixation_low > result.trials_unfinished / TRIALS


def test_death_birth_favours_cooperation_only_if_b_over_c_exceeds_the_degree():
    regular = "topology=regular", "topology.size=50", "topology.networks=1", "strategies=classic"
    result = guilt.sweep(*regular, *FIXATION, "rule=death-birth", "beta=0.01", "payoff.b=1.2,12")
    margin = SIGMAS * np.sqrt(1 / 50 / TRIALS)
    below_degree, above_degree = result.fixation.values.ravel()
    assert below_degree < 1 / 50 - margin
    assert above_degree > 1 / 50 + margin


def test_the_time_is_in_the_unit_of_the_steps():
    result = guilt.sweep("method=fixation", "beta=0", "unit=update,generation", graph=KITE)
    updates, generations = result.fixation_time.values.ravel()
    assert updates == pytest.approx(KITE.vcount() * generations)
