"""`guilt --help`."""

import textwrap

from guilt.builds import CONF

COMMANDS = ("paper", "plot", "track", "ui")

_HELP = """\
guilt: experiments in evolutionary game theory

usage: guilt [KEY=VALUE ...] [-m]    compute one point, or a sweep
       guilt paper [KEY=VALUE ...]   every figure of the paper, and a verdict on its claims
       guilt plot PATH/results.nc    draw again without computing
       guilt ui [output=DIR] [port=N]   open the runs in MLflow
       guilt track [output=DIR]      send MLflow the runs that it missed

examples:
  guilt gamma=4                                  the paper's lattice at one cost of guilt
  guilt topology=sf -m 'gamma=range(0,10)'       a sweep on scale-free networks
  guilt topology=wm -m payoff.b=2,4 gamma=0.5,1,4   two keys at once, exactly
  guilt experiment=fig4 replicates=100           a figure of the paper, with an override
  guilt payoff=matrix payoff.path=game.csv topology=file topology.path=edges.csv

groups, and their options:
{groups}

keys (a group's own are written as payoff.b or topology.size; see them with --cfg job):
  network     weighted=false directed=false
  encounter   gamma=1 gamma_s=0 rounds=10 continuation noise=0 threshold=0
  process     beta=1 mutation=0 rule=fermi schedule=async fitness selection=exponential
              self_play=false start place zealots payoff.bonus
  protocol    steps=1e6 window unit=update replicates precision max_runs=20000 seed=0 threads
  results     output=outputs track=true plot=true cache=true baseline=false animate=false pictures
              measures figure max_children=300

sweeps:
  gamma=1,2,4   'gamma=range(0,10,0.5)'   'gamma=linspace(0,10,21)'   'beta=logspace(-2,1,4)'
  samples=1000 'gamma=interval(0,10)'

options:
  -m, --multirun       mark a sweep, as in any Hydra app; it sweeps without this too
  --config-dir DIR     also take config groups, such as strategies/ or experiment/, from DIR
  --config-path RUN/.hydra --config-name config   run a stored config again
  --cfg job|hydra|all  print the config and compute nothing; with --resolve or --package KEY
  --info [TOPIC]       print Hydra's defaults, search path and plug-ins
  -sc install=bash     shell completion: eval "$(guilt -sc install=bash)"
  --version            print the version
  -h, --help           print this; --hydra-help prints Hydra's

docs/configuration.md describes every key.
"""


def help_text() -> str:
    lines = []
    for group in ("topology", "strategies", "payoff", "method", "behaviour", "experiment"):
        options = ", ".join(sorted(file.stem for file in (CONF / group).glob("*.yaml")))
        lines += textwrap.wrap(
            options,
            100,
            initial_indent=f"  {group:<12}",
            subsequent_indent=" " * 14,
            break_on_hyphens=False,
        )
    return _HELP.replace("{groups}", "\n".join(lines))
