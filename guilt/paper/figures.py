"""The paper's data figures, each of which is an experiment in conf/experiment/."""

from collections.abc import Sequence

from guilt.errors import InputError
from guilt.planning.composition import ConfigSource, composer_for
from guilt.planning.plan import Plan
from guilt.planning.planner import make_plan
from guilt.running.launchers import launcher_for

CAPTIONS = {
    "fig2": "Markov diagrams and stationary distributions in a well-mixed population.",
    "fig3": "Frequencies and cooperation in a well-mixed population.",
    "fig4": "Frequencies and cooperation on the square lattice.",
    "fig5": "Neighbourhoods and final populations of typical mixed runs.",
    "fig6": "Frequencies and cooperation on scale-free networks. The baseline has C and D alone.",
    "figS1": "Social and non-social guilt apart, in a well-mixed population.",
    "figS2": "Social and non-social guilt apart, on the square lattice.",
    "figS3": "Social and non-social guilt apart, on scale-free networks.",
    "figS4": "Replicator dynamics from equal frequencies.",
    "figS5": "The number of equilibria.",
}


def plan_figures(overrides: Sequence[str], source: ConfigSource) -> dict[str, Plan]:
    """Check all figures before any runs. A key such as topology.side goes to those that have it."""
    for override in overrides:
        key = override.lstrip("+~").partition("=")[0]
        if key in ("experiment", "topology", "method"):
            raise InputError(
                f"paper sets {key} itself, for each figure. To change one figure, leave out "
                "paper and name it: guilt experiment=fig4 ..."
            )
    with composer_for(source, overrides) as composer:
        plans = {
            name: make_plan(composer, [f"experiment={name}", *overrides], allow_unused=True)
            for name in CAPTIONS
        }
    for key, refusal in plans["fig4"].unused_keys.items():
        if all(key in plan.unused_keys for plan in plans.values()):
            raise InputError(refusal)
    for plan in plans.values():
        launcher_for(plan).check()
    return plans
