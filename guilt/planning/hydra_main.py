"""Hydra's own command line, for the flags that describe an app and run nothing."""

import sys
from collections.abc import Sequence

import hydra

from guilt.builds import CONF
from guilt.planning.composition import Composer
from guilt.planning.hydra_state import VERSION_BASE
from guilt.planning.overrides import parse
from guilt.planning.plan import Plan


def hydra_main(composer: Composer, arguments: Sequence[str]) -> None:
    composer.enter_hydra()
    app = hydra.main(str(CONF), composer.name, **VERSION_BASE)(lambda _config: None)
    original, sys.argv = sys.argv, ["guilt", *arguments]  # it reads them from nowhere else
    try:
        app()
    except SystemExit as ending:
        if ending.code:
            raise
    finally:
        sys.argv = original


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
