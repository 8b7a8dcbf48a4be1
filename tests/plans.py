"""Plans and config files, for the tests that compute nothing."""

from pathlib import Path

from guilt.methods.catalogue import compute
from guilt.planning.composition import ConfigSource, composer_for
from guilt.planning.planner import make_plan
from guilt.progress import silent


def plan(line, **source):
    overrides = line.split() if isinstance(line, str) else line
    with composer_for(ConfigSource(**source), overrides) as composer:
        return make_plan(composer, overrides)


def composed(**options):
    with composer_for(ConfigSource(), []) as composer:
        return composer.compose(options).config


def options_of(group):
    with composer_for(ConfigSource(), []) as composer:
        return composer.options(group)


def write(path, text, encoding="utf-8"):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_bytes(text.encode(encoding))


def result_of(grid_point):
    (result,) = compute([grid_point.point], silent)
    return result
