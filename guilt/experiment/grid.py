"""The grid of a sweep: from overrides and an experiment file to one config for each point."""

import math
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

from omegaconf import OmegaConf

from guilt.errors import InputError, suggestion
from guilt.experiment.composition import Composer, Composition
from guilt.experiment.overrides import MAX_POINTS, Override, distinct, parse
from guilt.experiment.schema import GROUPS, INFINITE_METHODS, KEYS, Config, Results

_UNSWEEPABLE = ("experiment", "cases", *Results.model_fields)


class GridPoint(NamedTuple):
    position: tuple[int, ...]  # on each axis
    choices: dict[str, str | None]  # the option of each group
    config: Config


class Grid:
    """The command line goes over the experiment's `cases`, and those over its swept keys."""

    def __init__(self, composer: Composer, texts: Sequence[str]) -> None:
        self._composer = composer
        parsed = [parse(text, composer.loader) for text in texts]
        self._for_hydra = [override for override in parsed if override.is_for_hydra]
        typed = {override.key: override for override in parsed if not override.is_for_hydra}
        self.base = self._compose({key: typed[key].values[0] for key in typed})
        saved = {override.key: override for override in self._saved_sweep()}
        cases = typed.pop("cases").values[0] if "cases" in typed else self.base.cases
        self._cases = _checked_cases(cases, skipping=set(typed))
        self.axes: dict[str, list[Any]] = {
            key: distinct([case[key] for case in self._cases]) for key in self._cases[0]
        }
        self._fixed: Config = {}
        for key, override in (saved | typed).items():
            if key not in self.axes:
                if override.swept:
                    self.axes[key] = list(override.values)
                else:
                    self._fixed[key] = override.values[0]
        self.given_keys = [*self._fixed, *self.axes]
        self._check_keys()
        self._used: set[str] = set()
        self._skipped: dict[str, Composition] = {}

    def __iter__(self) -> Iterator[GridPoint]:
        free = [key for key in self.axes if key not in self._cases[0]]
        for case in self._cases:
            pinned = [self.axes[key].index(value) for key, value in case.items()]
            for rest in product(*(range(len(self.axes[key])) for key in free)):
                index = (*pinned, *rest)
                swept = {key: self.axes[key][i] for key, i in zip(self.axes, index, strict=True)}
                values = self._fixed | swept
                composition = self._compose(values)
                applied = {
                    key: value
                    for key, value in values.items()
                    if key not in self._composer.groups and self._applies(key, composition)
                }
                yield GridPoint(index, composition.choices, composition.with_values(applied))

    def unused_keys(self) -> dict[str, str]:
        """After iterating: the keys that no point had, each with its refusal."""
        skipped = self._skipped.items()
        return {key: self._refusal(key, where) for key, where in skipped if key not in self._used}

    def _compose(self, values: Config) -> Composition:
        choices = {key: value for key, value in values.items() if key in self._composer.groups}
        return self._composer.compose(dict(sorted(choices.items())), self._for_hydra)

    def _saved_sweep(self) -> list[Override]:
        hydra = self.base.composed.hydra
        if self.base.choices["hydra/sweeper"] != "basic" or hydra.callbacks:
            raise InputError(
                "Hydra's other sweepers and its callbacks are not supported. "
                "Sweep with key=a,b,c or range(...), or call guilt.run from your own Hydra app."
            )
        params: Any = OmegaConf.to_container(hydra.sweeper)
        return [
            parse(f"{key}={value}", self._composer.loader)
            for key, value in (params["params"] or {}).items()
        ]

    def _check_keys(self) -> None:
        nested = [f"{group}.{key}" for group in GROUPS for key in self.base.raw.get(group) or ()]
        for key in self.given_keys:
            if key.split(".")[0] not in (*KEYS, *self._composer.groups):
                same_leaf = [known for known in nested if known.endswith(f".{key}")]
                hint = suggestion(key, [*KEYS, "experiment", *nested])
                hint = f"Did you mean {same_leaf[0]}?" if same_leaf else hint
                raise InputError(f"{key} is not a key. {hint}")
            if key in self.axes and key in _UNSWEEPABLE:
                raise InputError(f"{key} holds for a whole command, so give it one value.")
        if math.prod(map(len, self.axes.values())) > MAX_POINTS:
            raise InputError(
                f"The sweep over {', '.join(self.axes)} is beyond the limit of {MAX_POINTS:,} "
                "points. Use fewer values."
            )

    def _applies(self, key: str, composition: Composition) -> bool:
        """A group's key skips the options that lack it: topology=lattice,sf topology.side=10."""
        group, *path = key.split(".")
        if group not in GROUPS or (
            path[0] in _own_keys(composition, group) and not _is_infinite(key, composition)
        ):
            self._used.add(key)
            return True
        self._skipped.setdefault(key, composition)
        return False

    def _refusal(self, key: str, composition: Composition) -> str:
        if _is_infinite(key, composition):
            method = composition.choices["method"]
            return f"method={method} has an infinite population. Leave {key} out."
        group, name, *_ = key.split(".")
        own = _own_keys(composition, group)
        owners = [
            option
            for option in self._composer.options(group)
            if name in _own_keys(self._composer.compose({group: option}), group)
        ]
        if owners:
            hint = f"It belongs to {group}={' or '.join(owners)}."
        elif group == "strategies":
            hint = f"It has {', '.join(own)}. To add a strategy, see docs/your-own.md."
        else:
            hint = suggestion(name, own, f"{group}.") if own else "It has none."
        return f"{key} is not a key of {group}={composition.choices[group]}. {hint}"


def _own_keys(composition: Composition, group: str) -> list[str]:
    return [str(key) for key in composition.raw.get(group) or () if key != "name"]


def _is_infinite(key: str, composition: Composition) -> bool:
    return key == "topology.size" and composition.choices["method"] in INFINITE_METHODS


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
