"""`payoff.bonus` and `measures`: formulas for one agent, in the population's present state."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from guilt.errors import InputError
from guilt.game.formula import parse
from guilt.game.game import MAX_PAYOFF, Game, strategy_index
from guilt.game.group import GroupGame
from guilt.game.matrix import strategy_name
from guilt.game.parameters import TRAIT, Filled, Parameters, cited
from guilt.game.scopes import SIZE, Scope, bonus_scope, measure_scope, misuse

MAX_MEASURES = 32

AgentFormulas = Mapping[str, Filled]  # by strategy, or by the measure's name


def bonuses_of(written: Any, game: Game, parameters: Parameters) -> AgentFormulas | None:
    if written is None:
        return None
    scope, bonuses = bonus_scope(game.names), {}
    for key, formula in written.items():
        name = strategy_name(key, "payoff.bonus")
        strategy_index(game, name, "payoff.bonus")
        bonuses[name] = _filled(formula, f"payoff.bonus.{name}", scope, game, parameters)
    constant_bonuses(bonuses, game)  # which refuses one that is not finite
    return bonuses


def measures_of(
    written: Any, game: Game, parameters: Parameters, traits: Sequence[str] = ()
) -> AgentFormulas | None:
    """A behaviour's `traits` are names in them, and each is a measure by itself too."""
    own = {name: Filled(parse(name), TRAIT + name, "") for name in traits}
    if written is None:
        return own or None
    if not isinstance(written, dict) or len(written) > MAX_MEASURES:
        raise InputError(
            f"measures must give up to {MAX_MEASURES} names a formula each, "
            "as in 'measures.welfare=N*payoff'."
        )
    scope, measures = measure_scope(game.names, isinstance(game, GroupGame), traits), {}
    for key, formula in written.items():
        name = strategy_name(key, "measures")
        if not name.strip() or not name.isprintable():
            raise InputError(f"measures: the name {name!r} is blank or unprintable. Rename it.")
        measures[name] = _filled(formula, f"measures.{name}", scope, game, parameters)
    return measures | {name: own[name] for name in own if name not in measures}


def constant_bonuses(bonus: AgentFormulas | None, game: Game) -> NDArray[np.float64]:
    """Shape (q,): each strategy's bonus, or NaN if that depends on the state."""
    constants = np.zeros(len(game.names))
    for strategy, name in enumerate(game.names):
        if bonus and name in bonus:
            varies = bool(bonus[name].formula.names)
            constants[strategy] = np.nan if varies else bonus[name].value({}, "", MAX_PAYOFF)
    return constants


def require_constant(bonus: AgentFormulas | None, purpose: str, fix: str) -> None:
    for each in (bonus or {}).values():
        if each.formula.names:
            raise InputError(
                f"{purpose} cannot honour {each.place}, which depends on {each.formula.names[0]}. "
                f"{fix}"
            )


def require_only_shares(formulas: AgentFormulas | None, method: str) -> None:
    """An infinite population has no size, counts or neighbours."""
    for each in (formulas or {}).values():
        for name in each.formula.names:
            if name in ("N", "degree") or name.startswith(("count(", "near(")):
                raise InputError(
                    f"{cited(each.place, each.formula.text)} uses {name}, but method={method} has "
                    "an infinite population, in which only share has a meaning. Use share(...), or "
                    "method=markov or simulation."
                )


def names_in(formulas: AgentFormulas | None) -> set[str]:
    """The variables that any of them uses."""
    return {name for each in (formulas or {}).values() for name in each.formula.names}


def _filled(text: Any, place: str, scope: Scope, game: Game, parameters: Parameters) -> Filled:
    parameters.strategies = game.names
    in_groups = isinstance(game, GroupGame)
    for name in parameters.formula(text, place, scope).names:
        is_taken = name in parameters.names or (in_groups and name in game.names)
        if is_taken and name in measure_scope(game.names, False, scope.traits).variables:
            kind = "parameter" if name in parameters.names else "strategy"
            raise InputError(
                f"{cited(place, text)} uses {name}, which could be the {kind} or the agent's own "
                f"{name}. Rename the {kind}."
            )
    filled = parameters.filled(text, place, scope, keeping={SIZE} if in_groups else ())
    for name in set(filled.formula.names) - set(scope.variables):
        raise InputError(f"{cited(place, text)} {misuse(name, scope, game.names, ())}")
    return filled
