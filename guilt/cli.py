"""Arguments in, exit status out. Imports wait until they are needed, so that help is instant."""

import argparse
import gc
import os
import signal
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

from guilt.errors import InputError, suggestion
from guilt.population import igraph_loader
from guilt.version import __version__

HELP = """\
guilt: experiments in evolutionary game theory, after "The evolutionary advantage of guilt"

usage: guilt [KEY=VALUE ...] [-m]    compute one point, or a sweep
       guilt paper [KEY=VALUE ...]   every figure of the paper, and a verdict on its claims
       guilt plot PATH/results.nc    draw again without computing
       guilt ui [output=DIR] [port=N]   open the runs in MLflow

examples:
  guilt gamma=4                                  the paper's lattice at one cost of guilt
  guilt topology=sf -m 'gamma=range(0,10)'       a sweep on scale-free networks
  guilt topology=wm -m payoff.b=2,4 gamma=0.5,1,4   two keys at once, exactly
  guilt experiment=fig4 replicates=100           a figure of the paper, with an override
  guilt payoff=matrix payoff.path=game.csv topology=file topology.path=edges.csv

groups (default first):
  topology    lattice, well-mixed (wm), sf (scale-free), small-world, random, regular, file
  strategies  6, 4-social, 4-non-social, classic
  payoff      donation, pd, general, matrix
  method      auto, markov, simulation, replicator, equilibria, fixation
  experiment  none; fig2 ... fig6, figS1 ... figS5, noise

keys (a group's own are written as payoff.b or topology.size; see them with --cfg job):
  encounter   gamma=1 gamma_s=0 rounds=10 noise=0 threshold=0
  process     beta=1 mutation=0 rule=fermi schedule=async fitness start
  protocol    steps=1e6 window unit=update replicates seed=0 threads
  results     output=outputs track=true plot=true cache=true baseline=false animate=false pictures

options:
  -m, --multirun     mark a sweep, as in any Hydra app; a,b,c or 'range(0,10)' sweeps without it too
  --config-dir DIR   also take config groups, such as strategies/ or experiment/, from DIR
  --cfg job          print the resolved config, and compute nothing
  --version          print the version
  -h, --help         print this

docs/configuration.md describes every key.
"""
_COMMANDS = ("paper", "plot", "ui")
_FAILED, _BAD_INPUT = 1, 2


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See guilt --help.")


def main() -> NoReturn:
    _tune_interpreter()
    try:
        status = _dispatch(sys.argv[1:])
    except InputError as error:
        status = _complain(str(error), _BAD_INPUT)
    except BrokenPipeError:  # as after `guilt ... | head`
        status = _FAILED
    except OSError as error:
        status = _complain(
            f"cannot write {error.filename or 'to the output folder'}: {error.strerror}. "
            "Free some space or allow writing there, or choose another folder with output=DIR.",
            _FAILED,
        )
    except MemoryError:
        status = _complain("out of memory. Use fewer points or a smaller population.", _FAILED)
    except KeyboardInterrupt:
        status = 128 + signal.SIGINT
    if any(thread.name == "guilt-launch" for thread in threading.enumerate()):
        # A compilation or a launcher cannot be interrupted, and Python would wait for it.
        with suppress(OSError):
            sys.stdout.flush()
        os._exit(status)
    gc.freeze()  # the last collection would take half a second
    sys.exit(status)


def _tune_interpreter() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are tiny
    gc.set_threshold(100_000)  # importing the stack makes a million objects and no garbage
    sys.setswitchinterval(0.001)  # the kernel's threads need the GIL briefly between networks
    # pandas and igraph load these if they can, for features that are not used here.
    sys.modules.setdefault("pyarrow", None)  # type: ignore[arg-type]
    igraph_loader.skip_matplotlib = True
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="replace")  # type: ignore[union-attr]


def _complain(message: str, status: int) -> int:
    print(f"error: {message}", file=sys.stderr)
    return status


def _dispatch(arguments: Sequence[str]) -> int:
    parser = _Parser(add_help=False, allow_abbrev=False)
    parser.add_argument("words", nargs="*")
    parser.add_argument("-h", "--help", action="store_true")
    parser.add_argument("-m", "--multirun", action="store_true")
    parser.add_argument("-cd", "--config-dir")
    parser.add_argument("-c", "--cfg", choices=["job"])
    parser.add_argument("--version", action="store_true")
    options = parser.parse_intermixed_args(arguments)
    command, *rest = options.words or [""]
    if options.help:
        print(HELP, end="")
    elif options.version:
        print(f"guilt {__version__}")
    elif options.cfg and command in _COMMANDS:
        raise InputError(f"--cfg shows one run's config, so it does not go with {command}.")
    elif command == "plot":
        _plot(rest)
    elif command == "ui":
        _ui(rest)
    elif command == "paper":
        return _paper(rest, options.config_dir)
    elif command and "=" not in command:
        hint = "Write key=value." if command.startswith("~") else suggestion(command, _COMMANDS)
        raise InputError(f"{command} is neither a command nor a key=value override. {hint}")
    else:
        return _experiment(options.words, options.config_dir, show_only=bool(options.cfg))
    return 0


def _experiment(overrides: Sequence[str], config_dir: str | None, show_only: bool) -> int:
    from guilt.experiment.composition import Composer
    from guilt.experiment.invocation import invoke
    from guilt.experiment.launcher import require_launchable
    from guilt.experiment.planner import make_plan

    plan = make_plan(Composer(config_dir), overrides)
    if show_only:
        import yaml

        print(yaml.safe_dump(plan.shared_config(), sort_keys=False, allow_unicode=True), end="")
        return 0
    require_launchable(plan)
    with invoke(plan, plan.experiment) as invocation:
        from guilt.experiment.command import conduct, report

        outcome = conduct(plan, invocation.folder, invocation)
        report(outcome, invocation)
    return _status(invocation.interruption.signal, outcome.failed)


def _paper(overrides: Sequence[str], config_dir: str | None) -> int:
    from guilt.experiment.composition import Composer
    from guilt.experiment.invocation import invoke
    from guilt.paper.figures import plan_figures

    plans = plan_figures(Composer(config_dir), overrides)
    with invoke(plans["fig2"], "paper") as invocation:
        from guilt.paper.reproduction import reproduce

        complete = reproduce(plans, invocation)
    return _status(invocation.interruption.signal, failed=not complete)


def _status(signal_number: int, failed: bool) -> int:
    return 128 + signal_number if signal_number else _FAILED * failed


def _plot(words: Sequence[str]) -> None:
    from guilt.plots.names import PictureChoice

    paths = [word for word in words if not word.startswith("pictures=")]
    asked = [word.partition("=")[2].strip("[]").split(",") for word in words if word not in paths]
    if len(paths) != 1:
        raise InputError("plot takes one results file: guilt plot PATH/results.nc [pictures=a,b]")
    chosen = PictureChoice(pictures=asked[-1] if asked else None)  # type: ignore[arg-type]
    from guilt.experiment import store, terminal

    dataset = store.load(paths[0])
    from guilt.plots.pictures import draw

    for file in draw(dataset, store.locate(paths[0]).parent, terminal.warn, names=chosen.pictures):
        terminal.say(str(file))


def _ui(words: Sequence[str]) -> None:
    from guilt.experiment import terminal
    from guilt.experiment.ui import Server, serve

    serve(Server(**dict(word.partition("=")[::2] for word in words)), terminal.say)  # type: ignore[arg-type]
