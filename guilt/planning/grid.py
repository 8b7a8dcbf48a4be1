"""The grid of a sweep: from overrides and an experiment file to one config for each point."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

from guilt.errors import InputError
from guilt.planning.composition import BUILT_IN, Composer, Composition
from guilt.planning.keys import has_place, refusal, require_known
from guilt.planning.networks import GRAPH
from guilt.planning.overrides import Override, override_of, parse, texts_of
from guilt.planning.samples import SAMPLE, drawn
from guilt.planning.schema import (
    BEHAVIOUR,
    GROUPS,
    KEYS,
    NEW_KEYS,
    Output,
    is_section,
)
from guilt.planning.sweeps import MAX_POINTS
from guilt.planning.values import Config, distinct, select, with_value, without

_UNSWEEPABLE = ("experiment", "cases", *Output.model_fields)


class Combination(NamedTuple):
    """One value from each axis."""

    position: tuple[int, ...]
    composition: Composition
    shared: Config  # the composition's config under the overrides that are not swept
    config: Config  # and under those that are


class Grid:
    """The command line goes over the experiment's `cases`, and those over its swept keys."""

    def __init__(
        self, composer: Composer, given: Sequence[str | Override], graphs: int = 0
    ) -> None:
        """So many `graphs`, given from Python, are swept by their places."""
        self._composer = composer
        self._groups = _groups_of(composer, given)
        parsed = [
            parse(each, composer.loader, self._groups) if isinstance(each, str) else each
            for each in given
        ]
        typed = [override for override in parsed if not override.is_for_hydra]
        self.base = self._compose(_first_values(typed))
        cases = self.base.config.get("cases")
        for override in typed:
            if override.key == "cases":
                cases = None if override.action == "delete" else override.values[0]
        typed = [override for override in typed if override.key != "cases"]
        self.cases = _checked_cases(cases, skipping={override.key for override in typed})
        saved = self._saved_sweep()
        overrides = [o for o in saved + typed if o.key not in self.cases[0]]
        self.sweeps = self._sweeps_among(overrides, saved)
        if graphs and GRAPH in (*self.cases[0], *(o.key for o in overrides), *self.base.config):
            raise InputError(f"Several graphs are the dimension {GRAPH}. Rename your own key.")
        if graphs:
            self.sweeps.insert(0, override_of(GRAPH, range(graphs), swept=True))
        self._fixed = [override for override in overrides if not override.swept]
        self.written_sweeps = list(self.sweeps)
        self.sampled = self._draw_samples()
        self._added = {o.key for o in overrides if o.action == "add"} | set(self.cases[0])
        self.axes: dict[str, list[Any]] = {
            key: distinct([case[key] for case in self.cases]) for key in self.cases[0]
        }
        self.axes |= {override.key: list(override.values) for override in self.sweeps}
        self.given_keys = distinct(
            [*(override.key for override in self._fixed), *self.axes, *self.sampled]
        )
        self.variables = self._variables([repr(cases), *texts_of(given)], overrides)
        self.variables |= {GRAPH} if graphs else set()
        self.variables |= {SAMPLE} if self.sampled else set()
        self._check_samples()
        self._check_keys()
        self._used: set[str] = set()
        self._skipped: dict[str, Composition] = {}

    def __iter__(self) -> Iterator[Combination]:
        fixed = self._options(_first_values(self._fixed))
        by_options: dict[str, tuple[Composition, Config]] = {}
        for case in self.cases:
            pinned = [self.axes[key].index(value) for key, value in case.items()]
            for rest in product(*(range(len(override.values)) for override in self.sweeps)):
                position = (*pinned, *rest)
                swept = {key: self.axes[key][i] for key, i in zip(self.axes, position, strict=True)}
                options = repr(self._options(swept))
                if options not in by_options:
                    composition = self._compose(fixed | self._options(swept))
                    by_options[options] = composition, self._with_fixed(composition)
                composition, shared = by_options[options]
                config = shared
                swept |= {key: values[swept[SAMPLE]] for key, values in self.sampled.items()}
                for key, value in swept.items():
                    if self._applies(key, value, composition, config):
                        config = with_value(config, key, value)
                yield Combination(position, composition, shared, config)

    def unused_keys(self) -> dict[str, str]:
        """After iterating: the keys that no point had, each with its refusal."""
        return {
            key: refusal(self._composer, key, where)
            for key, where in self._skipped.items()
            if key not in self._used
        }

    def overridden_keys(self) -> dict[str, str]:
        """The keys whose one given value a swept key above them replaces, each with that key."""
        return {
            fixed.key: key
            for fixed, (key, values) in product(self._fixed, self.axes.items())
            if fixed.key.startswith(f"{key}.") and fixed.action != "delete"
            if any(_replaces(key, each, fixed) for each in values if not self._is_option(key, each))
        }

    def written_strategies(self, combination: Combination) -> Config:
        """What a file or an override writes on top of the chosen set."""
        swept = {
            key: values[i]
            for (key, values), i in zip(self.axes.items(), combination.position, strict=True)
        }
        options = self._options(_first_values(self._fixed)) | self._options(swept)
        files = {group: option for group, option in options.items() if group not in GROUPS}
        written: Config = {}
        if files or self._composer.name != BUILT_IN:
            written = self._compose(files | {"strategies": "none"}).config
        given = [(o.key, o.values[0]) for o in self._fixed if o.merges] + list(swept.items())
        for key, value in given:
            is_new = key.startswith("strategies.") and key.count(".") == 1 and key in self._added
            if isinstance(value, dict) and (key == "strategies" or is_new):
                written = with_value(written, key, value)
        strategies = written.get("strategies")
        return strategies if isinstance(strategies, dict) else {}

    def _draw_samples(self) -> dict[str, list[float]]:
        """The keys with intervals leave the sweeps, and the one axis of the samples joins them."""
        intervals = {each.key: each.interval for each in self.sweeps if each.interval}
        if not intervals:
            return {}
        given = self.base.config | {
            each.key: each.values[0] for each in (*self._fixed, *self.sweeps) if each.values
        }
        if SAMPLE in (*given, *self.cases[0], *(each.key for each in self.sweeps)):
            raise InputError(f"Samples are the dimension {SAMPLE}. Rename your own key.")
        sampled = drawn(intervals, given.get("samples"), given.get("seed", 0))
        self.sweeps = [each for each in self.sweeps if not each.interval]
        self.sweeps.append(override_of(SAMPLE, range(len(sampled[min(sampled)])), swept=True))
        return sampled

    def _check_samples(self) -> None:
        is_set = "samples" in self.given_keys and "samples" not in self.variables
        if is_set and ("samples" in self.axes or not self.sampled):
            raise InputError(
                "samples takes one number, which cannot be swept, and needs keys with intervals, "
                "such as gamma=interval(0,10)."
            )

    def _sweeps_among(self, overrides: list[Override], saved: list[Override]) -> list[Override]:
        """A later override takes the place of a sweep of its key, unless both give dicts."""
        sweeps: dict[str, Override | None] = {}
        for override in overrides:
            key = override.key
            earlier = sweeps.get(key)
            if earlier and key in self._groups and earlier.merges != override.merges:
                if override.swept:
                    raise InputError(
                        f"{key} is swept both over its options and over dicts, but it is one "
                        f"dimension. In place of the dicts, sweep a key within it: {key}.NAME=..."
                    )
            elif earlier and earlier.merges and override.merges and earlier not in saved:
                sweeps[key] = _merged(earlier, override)
            else:
                sweeps[key] = override if override.swept else None
        return [sweep for sweep in sweeps.values() if sweep]

    def _is_option(self, key: str, value: Any) -> bool:
        return key in self._groups and not isinstance(value, dict)

    def _options(self, values: Config) -> Config:
        return {key: value for key, value in values.items() if self._is_option(key, value)}

    def _compose(self, values: Config) -> Composition:
        return self._composer.compose(self._options(values))

    def _with_fixed(self, composition: Composition) -> Config:
        config = {key: value for key, value in composition.config.items() if key != "cases"}
        for override in self._fixed:
            key, value = override.key, override.values[0] if override.values else None
            if not self._applies(key, value, composition, config):
                continue
            if override.action == "delete":
                _require_deletable(config, override)
                config = without(config, key)
            else:
                config = with_value(config, key, value)
        return config

    def _saved_sweep(self) -> list[Override]:
        hydra = self.base.hydra_keys
        if hydra["runtime"]["choices"]["hydra/sweeper"] != "basic" or hydra["callbacks"]:
            raise InputError(
                "Hydra's other sweepers and its callbacks are not supported. "
                "Sweep with key=a,b,c or range(...), or call guilt.run from your own Hydra app."
            )
        return [
            parse(f"{key}={value}", self._composer.loader, self._groups)
            for key, value in (hydra["sweeper"]["params"] or {}).items()
        ]

    def _variables(self, texts: Sequence[str], overrides: Sequence[Override]) -> set[str]:
        """Keys of the user's own, which exist for interpolations: +x=2 'gamma=${x}'."""
        written = repr([self.base.config, self.base.hydra_keys, *texts])
        interpolated = set(re.findall(r"\$\{\s*(\w+)\s*[}.\[]", written))
        ours = {*KEYS, "hydra"} - NEW_KEYS
        for key in interpolated & NEW_KEYS:
            config = {key: self.base.config.get(key)}
            own = [o for o in overrides if o.key.split(".")[0] == key and o.action != "delete"]
            own = [o for o in own if not self._is_option(o.key, o.values[0])]
            for override in own:
                config = with_value(config, override.key, override.values[0])
            is_added = any(o.action == "add" for o in own) and key != BEHAVIOUR
            if is_section(key, config[key]) and not is_added:
                ours.add(key)
        return interpolated - ours

    def _check_keys(self) -> None:
        for key in self.given_keys:
            require_known(key, self.base.config, {*self._groups, *self.variables})
            if key in self.axes and key.split(".")[0] in {*_UNSWEEPABLE} - self.variables:
                raise InputError(f"{key} holds for a whole command, so give it one value.")
        if len(self.cases) * math.prod(len(o.values) for o in self.sweeps) > MAX_POINTS:
            raise InputError(
                f"The sweep over {', '.join(self.axes)} is beyond the limit of {MAX_POINTS:,} "
                "points. Use fewer values."
            )

    def _applies(self, key: str, value: Any, composition: Composition, config: Config) -> bool:
        """A group's key skips the options that lack it: topology=lattice,sf topology.side=10."""
        if self._is_option(key, value):
            return False
        group, *path = key.split(".")
        is_in_group = path and (group in GROUPS or group == BEHAVIOUR in self._groups)
        if is_in_group and not has_place(key, config, is_added=key in self._added):
            self._skipped.setdefault(key, composition)
            return False
        self._used.add(key)
        return True


def _groups_of(composer: Composer, given: Sequence[str | Override]) -> set[str]:
    """Less `behaviour`, if that is an interpolated key of the user's own, as it could once be."""
    texts = texts_of(given)
    pairs = [text.lstrip("+").partition("=")[::2] for text in texts]
    if not any(key.split(".")[0] == BEHAVIOUR for key, _ in pairs):
        return composer.groups
    files = {key: value for key, value in pairs if key == "experiment"}
    files = {key: value for key, value in files.items() if value in composer.options(key)}
    written = repr([texts, composer.compose(files).config])
    is_whole = re.search(rf"\$\{{\s*{BEHAVIOUR}\s*\}}", written)
    return composer.groups - {BEHAVIOUR} if is_whole else composer.groups


def _first_values(overrides: Sequence[Override]) -> Config:
    """By key, and None for a deletion. A dict leaves the choice of a group's option as it is."""
    return {o.key: None if o.action == "delete" else o.values[0] for o in overrides if not o.merges}


def _merged(first: Override, second: Override) -> Override:
    """One sweep over every dict of the first with every dict of the second merged into it."""
    key = first.key
    if len(first.values) * len(second.values) > MAX_POINTS:
        raise InputError(f"{key} is beyond the limit of {MAX_POINTS:,} values. Use fewer.")
    pairs = product(first.values, second.values)
    values = distinct([with_value({"dict": a}, "dict", b)["dict"] for a, b in pairs])
    return override_of(f"+{key}" if "add" in (first.action, second.action) else key, values, True)


def _replaces(key: str, value: Any, fixed: Override) -> bool:
    """Whether setting `key` undoes any of an override within it."""
    given = fixed.values[0]
    try:
        left = select(with_value(with_value({}, fixed.key, given), key, value), fixed.key)
    except KeyError:
        return True
    return with_value({"value": left}, "value", given) != {"value": left}


def _require_deletable(config: Config, override: Override) -> None:
    try:
        found = select(config, override.key)
    except KeyError:
        raise InputError(f"{override.text}: there is no such key to delete.") from None
    if override.values and override.values[0] != found:
        raise InputError(f"{override.text}: its value is {found}. Write ~{override.key} alone.")


def _checked_cases(cases: Any, skipping: set[str]) -> list[Config]:
    if cases is None:
        return [{}]
    if not (
        isinstance(cases, list)
        and cases
        and all(isinstance(case, dict) and case.keys() == cases[0].keys() for case in cases)
    ):
        raise InputError(
            "cases must be a list in which every entry sets the same keys, "
            "such as [{gamma: 1, beta: 2}, {gamma: 4, beta: 1}]."
        )
    return distinct([{str(k): case[k] for k in cases[0] if k not in skipping} for case in cases])
