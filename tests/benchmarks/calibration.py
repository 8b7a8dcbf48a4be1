"""How often `settled` and the intervals are right, over seeds, in cases whose truth is known."""

import numpy as np

import guilt
from tests.benchmarks.measuring import Figure

MIXED = "topology=wm method=simulation payoff=matrix"
HAWK_DOVE = f"{MIXED} payoff.rows=[[-2,2],[0,1]]"
COORDINATION = f"{MIXED} payoff.rows=[[1.2,0],[0,1]] topology.size=20 mutation=0.01"
CYCLE = f"{MIXED} payoff.rows=[[0,-2,1],[1,0,-2],[-2,1,0]]"
# Each forgets its start well within the first half of the run.
STATIONARY = {
    "ten noisy agents": f"{HAWK_DOVE} topology.size=10 mutation=0.05 steps=5e3",
    "switching between two states": f"{COORDINATION} steps=1e5",
    "cycling": f"{CYCLE} topology.size=300 mutation=0.01 steps=1e5",
    "cycling in step": f"{CYCLE} topology.size=2000 mutation=0.01 start=[0.8,0.1,0.1] steps=3e5",
    "neutral drift": "topology.side=10 beta=0 steps=2e4",
    "a small lattice": "topology.side=10 payoff.b=4 gamma=7 mutation=0.01 steps=1e5",
}
NETWORK_DECIDES = (
    "topology=sf topology.size=50 strategies=classic rule=best schedule=sync start={C:1} "
    "place={D:hub} unit=generation steps=40 payoff.b=3"
)
LARGE = "topology.side=100,200,300 payoff.b=3 gamma=3,5,7 replicates=4"


def over_seeds(line, count, *more):
    return guilt.sweep(*line.split(), *more, {"seed": range(1000, 1000 + count)})


def drift():
    for name, line in STATIONARY.items():
        settled = over_seeds(line, 200, "replicates=1,4,20").settled
        worst = 100 * (1 - settled.mean("seed").min().item())
        yield Figure(f"{name}: % false alarms, at worst of 1, 4 and 20 runs", worst, at_most=10)
    for name, line, longer in (
        ("large lattices", LARGE, "steps=5e7"),
        ("figure 4", "experiment=fig4", "steps=1e7"),
    ):
        short, long = over_seeds(line, 1), over_seeds(line, 1, longer)
        change = abs(long.frequency - short.frequency).max("strategy")
        moves = (change > 0.05).values
        if (stays := (change < 0.01).values).any():
            yield Figure(f"{name}: points that move by less than 0.01", stays.sum())
            yield Figure(
                "% of those that were flagged", 100 * (~short.settled.values[stays]).mean()
            )
        yield Figure(f"{name}: points that move by over 0.05 in longer runs", moves.sum())
        yield Figure("% of those that were flagged", 100 * (~short.settled.values[moves]).mean())
        inside = (short.frequency_low <= long.frequency) & (long.frequency <= short.frequency_high)
        is_safe = (inside.all("strategy") | ~short.settled).values
        yield Figure(
            "% that were flagged, or stay within their intervals", 100 * is_safe[moves].mean()
        )


def intervals():
    neutral = f"{HAWK_DOVE} topology.size=10 beta=0 steps=2e3"
    small = "payoff.b=4 gamma=3 steps=1e4"
    for name, line, is_chain in (
        ("ending at 0 or 1", f"{neutral} start=[0.3,0.7]", False),
        ("one run in fifty ends at 1", f"{neutral} start=[0.02,0.98]", False),
        ("a narrow spread", f"{HAWK_DOVE} topology.size=30 mutation=0.05 steps=1e4", True),
        ("switching", f"{COORDINATION} steps=5e4", True),
        ("a lattice", f"topology.side=10 {small}", False),
        ("the network decides", NETWORK_DECIDES, False),
        ("five networks", f"topology=sf topology.size=100 topology.networks=5 {small}", False),
    ):
        result = over_seeds(line, 400, "replicates=5,20")
        # Without an exact chain, the truth is the mean over all seeds.
        truth = guilt.run(*line.split(), "method=markov") if is_chain else result.sel(replicates=20)
        for runs in (5, 20):
            own, covers, widths = result.sel(replicates=runs), [], []
            for quantity in {"frequency", "cooperation"} & own.keys():
                true = truth[quantity] if is_chain else truth[quantity].mean("seed")
                low, high = own[f"{quantity}_low"], own[f"{quantity}_high"]
                covers += [*np.ravel(((low <= true) & (true <= high)).mean("seed"))]
                widths += [*np.ravel((high - low).mean("seed"))]
            spread = 3.92 * own.frequency.std("seed").max().item()
            yield Figure(f"{name}, {runs} replicates: % covered, at worst", 100 * min(covers), 92)
            yield Figure("    the widest mean width", max(widths))
            yield Figure("    that, over ±1.96 true standard errors", max(widths) / spread)
