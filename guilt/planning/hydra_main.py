"""Hydra's own command line, for the flags that describe an app and run nothing."""

import sys
from argparse import ArgumentParser
from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any
from unittest.mock import patch

import hydra

from guilt.builds import CONF
from guilt.planning.composition import Composer
from guilt.planning.hydra_state import VERSION_BASE
from guilt.planning.overrides import parse
from guilt.planning.plan import Plan


def hydra_main(composer: Composer, arguments: Sequence[str]) -> None:
    composer.enter_hydra()
    app = hydra.main(str(CONF), composer.name, **VERSION_BASE)(lambda _config: None)
    # It reads its arguments from nowhere else.
    with patch.object(sys, "argv", ["guilt", *arguments]), _help_as_text():
        try:
            app()
        except SystemExit as ending:
            if ending.code:
                raise


def _help_as_text() -> AbstractContextManager[Any]:
    """Hydra 1.3 gives one flag an object for its help, which Python 3.14's argparse refuses."""
    add_argument = ArgumentParser.add_argument

    def with_text(parser: ArgumentParser, *flags: str, **options: Any) -> Any:
        options["help"] = str(options.get("help", ""))
        return add_argument(parser, *flags, **options)

    return patch.object(ArgumentParser, "add_argument", with_text)


def single_run_overrides(composer: Composer, plan: Plan) -> list[str]:
    """The plan's first choice of groups and its fixed values, as Hydra takes them for one run."""
    options, values = {}, []
    for text in plan.overrides:
        override = parse(text, composer.loader, composer.groups)
        if override.key in composer.groups:
            options[override.key] = plan.grid[0].choices.get(override.key)
        elif override.action == "delete" and not override.is_for_hydra:
            values.append(override.text)
        elif not (override.swept or override.is_for_hydra):
            values.append(f"++{override.text.lstrip('+')}")
    composed = composer.compose(options).hydra.hydra.overrides
    return [*composed.task, *composed.hydra, *values]
