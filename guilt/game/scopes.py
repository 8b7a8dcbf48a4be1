"""Which names a formula may use beside the parameters, and where a misplaced one belongs."""

from collections.abc import Collection, Sequence
from typing import Literal, NamedTuple

from guilt.errors import suggestion
from guilt.game.formula import QUERIES

SIZE = "size"  # of a group
_OF_AGENT = ("N", "degree")
_OF_MEASURES = ("payoff", "bonus", "fitness")


class Scope(NamedTuple):
    kind: Literal["game", "group", "roles", "bonus", "measure"] = "game"
    variables: Collection[str] = ()
    traits: Sequence[str] = ()  # those of them that a behaviour defines


GAME = Scope()


def group_scope(strategies: Sequence[str]) -> Scope:
    return Scope("group", {*strategies, SIZE})


def bonus_scope(strategies: Sequence[str]) -> Scope:
    queries = {f"{query}({name})" for query in ("count", "share", "near") for name in strategies}
    return Scope("bonus", {*_OF_AGENT, *queries})


def measure_scope(strategies: Sequence[str], in_groups: bool, traits: Sequence[str] = ()) -> Scope:
    names = {*bonus_scope(strategies).variables, *_OF_MEASURES, *traits}
    names |= {f"plays({name})" for name in strategies}
    return Scope(
        "measure", names | set(group_scope(strategies).variables if in_groups else ()), traits
    )


def misuse(name: str, scope: Scope, strategies: Sequence[str], parameters: Sequence[str]) -> str:
    """The rest of a sentence about a formula that uses `name`, which `scope` lacks; and the fix."""
    query, _, strategy = name.removesuffix(")").partition("(")
    is_query = query in QUERIES and name != query
    of_agents = scope.kind in ("bonus", "measure")
    if is_query and of_agents and strategy not in strategies:
        return (
            f"uses {name}, but there is no strategy {strategy}. {suggestion(strategy, strategies)}"
        )
    if name in strategies and of_agents:
        own = f", or plays({name}) for this agent" if scope.kind == "measure" else ""
        return (
            f"uses the strategy {name} as a number. Write count({name}) or share({name}) for the "
            f"population, near({name}) for the neighbours{own}."
        )
    if name in strategies:
        return (
            f"uses the strategy {name} as a number, but it cannot depend on who plays what. "
            f"A bonus can: write payoff.bonus.{name}=... with count({name}), share({name}) or "
            f"near({name})."
        )
    if name == SIZE and scope.kind == "bonus":
        return (
            "uses size, which is a group's, but a bonus is paid once and not in each group. "
            "Write degree + 1 for the group that an agent hosts, or put the term in payoff.earns."
        )
    define = "" if is_query else f" For a parameter of that name, add +payoff.{name}=..."
    if (is_query and query == "plays") or name in _OF_MEASURES:
        return f"uses {name}, which has a meaning only in measures.{define}"
    if is_query or name in _OF_AGENT:
        members = f" In a group, {strategy} alone counts its members with {strategy}."
        if is_query and scope.kind == "roles":
            return (
                f"uses {name}, but a payoff is for one game, in which {strategy} alone is 1 or 0. "
                "Write that, or move the term to payoff.bonus."
            )
        return (
            f"uses {name}, which has a meaning only in payoff.bonus and in measures. Move that "
            f"term to a bonus.{members if is_query and scope.kind == 'group' else define}"
        )
    if "." in name:
        return f"uses {name}, which is no role's strategy. {suggestion(name, strategies)}"
    if labels := [label for label in strategies if label.endswith(f".{name}")]:
        return f"uses {name} without its role. Write {' or '.join(labels)}."
    if name in ("beta", "gamma", "gamma_s", "mutation", "noise", "rounds"):
        return f"uses {name}, which is no parameter of payoff. Add '+payoff.{name}=${{{name}}}'."
    known = [*parameters, *sorted(each for each in scope.variables if "(" not in each)]
    hint = f"{suggestion(name, known)} " if known else ""
    return f"uses the unknown name {name}. {hint}To define it, add +payoff.{name}=..."
