"""Arguments in, exit status out. Each command is imported when it is asked for."""

import argparse
import gc
import os
import signal
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

from guilt.commands.help import COMMANDS, help_text
from guilt.errors import InputError, suggestion
from guilt.version import __version__

_TOPICS = ("all", "config", "defaults", "defaults-tree", "plugins", "searchpath")
_FAILED, _BAD_INPUT = 1, 2


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See guilt --help.")


def main() -> NoReturn:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are tiny
    gc.set_threshold(100_000)  # importing the libraries makes a million objects and no garbage
    sys.setswitchinterval(0.001)  # the kernel's threads need the GIL briefly between networks
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="replace")  # type: ignore[union-attr]
    try:
        status = dispatch(sys.argv[1:])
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


def _complain(message: str, status: int) -> int:
    print(f"error: {message}", file=sys.stderr)
    return status


def _parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser = _Parser(add_help=False, allow_abbrev=False)
    parser.add_argument("words", nargs="*")
    parser.add_argument("-m", "--multirun", action="store_true")
    parser.add_argument("-r", "--run", action="store_true")
    parser.add_argument("-cd", "--config-dir")
    parser.add_argument("-cp", "--config-path")
    parser.add_argument("-cn", "--config-name", default="guilt")
    parser.add_argument("-p", "--package")
    parser.add_argument("--resolve", action="store_true")
    parser.add_argument("-h", "--help", action="store_true")
    parser.add_argument("--version", action="store_true")
    parser.add_argument("--hydra-help", action="store_true")
    parser.add_argument("-c", "--cfg", choices=["job", "hydra", "all"])
    parser.add_argument("-i", "--info", nargs="?", const="all", choices=_TOPICS)
    parser.add_argument("-sc", "--shell-completion", action="store_true")
    return parser.parse_intermixed_args(arguments)


def dispatch(arguments: Sequence[str]) -> int:
    """Return the exit status."""
    options = _parse(arguments)
    command, *rest = options.words or [""]
    if options.help:
        print(help_text(), end="")
    elif options.version:
        print(f"guilt {__version__}")
    elif (options.resolve or options.package) and not options.cfg:
        raise InputError("--resolve and --package go with --cfg. Add --cfg job, hydra or all.")
    elif (options.cfg or options.info) and command in COMMANDS:
        raise InputError(f"--cfg and --info show one run's config, so leave out {command}.")
    elif command == "plot":
        from guilt.commands.plot import plot

        plot(rest)
    elif command == "track":
        from guilt.commands.track import track

        return track(rest)
    elif command == "ui":
        from guilt.commands.ui import ui

        ui(rest)
    elif command not in ("", "paper") and "=" not in command and not command.startswith("~"):
        hint = suggestion(command, COMMANDS)
        raise InputError(f"{command} is neither a command nor a key=value override. {hint}")
    else:
        return _with_config(options)
    return 0


def _with_config(options: argparse.Namespace) -> int:
    """The commands that compose a config."""
    from guilt.commands import cfg, hydra_flags, run
    from guilt.planning.composition import ConfigSource

    source = ConfigSource(options.config_dir, options.config_path, options.config_name)
    words = options.words
    if options.shell_completion:
        hydra_flags.complete(words)
    elif options.hydra_help:
        hydra_flags.show_hydra_help(source)
    elif options.info:
        hydra_flags.show_info(options.info, words, source)
    elif options.cfg:
        cfg.show_config(words, source, options.cfg, options.package, options.resolve)
    elif words[:1] == ["paper"]:
        from guilt.paper.reproduction import reproduce

        return reproduce(words[1:], source)
    else:
        return run.run(words, source)
    return 0
