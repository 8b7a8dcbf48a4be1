"""`guilt --info`, `--shell-completion` and `--hydra-help`, which Hydra answers itself."""

import os
import re
import shlex
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

from guilt.commands.help import COMMANDS
from guilt.errors import InputError
from guilt.planning.composition import ConfigSource, composer_for
from guilt.planning.hydra_main import hydra_main, single_run_overrides
from guilt.planning.planner import make_plan
from guilt.process.rules import RULES

_COMPLETION = re.compile(r"(install|uninstall|query)=(bash|zsh|fish)")


def show_info(topic: str, overrides: Sequence[str], source: ConfigSource) -> None:
    """Of a sweep, it describes the first choice of groups, without the swept values."""
    with composer_for(source, overrides) as composer:
        plan = make_plan(composer, overrides)
        hydra_main(composer, [*single_run_overrides(composer, plan), "--info", topic])


def show_hydra_help(source: ConfigSource) -> None:
    with composer_for(source, []) as composer:
        hydra_main(composer, ["--hydra-help"])


def complete(words: Sequence[str]) -> None:
    if len(words) != 1 or not _COMPLETION.fullmatch(words[0]):
        raise InputError(
            "--shell-completion takes install=SHELL or uninstall=SHELL, for bash, zsh or fish: "
            'eval "$(guilt -sc install=bash)"'
        )
    # Hydra expects one word before the overrides, and does not look into --config-dir itself.
    line = re.sub(r"^.*?\bguilt\b( +paper(?= ))?", "guilt", os.environ.get("COMP_LINE", "guilt "))
    if words[0].startswith("query="):
        for word in _own_completions(os.environ.get("COMP_LINE", "")):
            print(word)
    os.environ["COMP_LINE"] = line.replace("guilt ", "guilt -m ", 1)  # or sweeps would stop it
    with composer_for(_source_in(line), []) as composer:
        hydra_main(composer, [*words, "--shell-completion"])


def _own_completions(line: str) -> list[str]:
    """The commands and the rules, which are no config groups."""
    *before, last = re.sub(r"^.*?\bguilt\b", "", line).lstrip().split(" ")
    if last.startswith("rule="):
        return [f"rule={rule}" for rule in RULES if f"rule={rule}".startswith(last)]
    return [] if before else [command for command in COMMANDS if command.startswith(last)]


def _source_in(line: str) -> ConfigSource:
    with suppress(ValueError):  # an open quotation mark
        words = shlex.split(line)
        for flag, folder in pairwise(words):
            if flag in ("--config-dir", "-cd") and Path(folder).is_dir():
                return ConfigSource(config_dir=folder)
    return ConfigSource()
