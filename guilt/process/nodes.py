"""Nodes as a config names them: by position, as in [0,7], or by label, as in {label:[Ann,7]}."""

from typing import Any, NamedTuple

from pydantic import Field, field_validator

from guilt.checked import Checked, Whole
from guilt.errors import InputError
from guilt.population.labels import find, label_text
from guilt.population.network import Network

_LISTED = 3  # nodes in a message


class ByLabel(Checked):
    label: tuple[str, ...]

    @field_validator("label", mode="before")
    @classmethod
    def _as_texts(cls, value: Any) -> list[str]:
        labels = value if isinstance(value, list | tuple) else [value]
        if any(label is None or isinstance(label, bool | dict) for label in labels):
            raise ValueError("must be names, numbers or lists of them")
        return list(map(label_text, labels))


class Block(Checked):
    """A square in the middle of a lattice."""

    block: Whole = Field(ge=1)  # its side


Nodes = tuple[Whole, ...] | Whole | ByLabel


class Note(NamedTuple):
    text: str
    is_warning: bool


def positions(nodes: Nodes, network: Network | None, key: str) -> tuple[int, ...]:
    """The positions that the config's `key` names. `network` is one that was read or given.

    A point must hold these and not labels, of which its cache key knows nothing.
    """
    if not isinstance(nodes, ByLabel):
        return (nodes,) if isinstance(nodes, int) else nodes
    if network is None or network.labels is None:
        raise InputError(
            f"{key}: only the nodes of a file or a given graph have labels. "
            "Give positions from 0, such as [0,7]."
        )
    found = find(network.labels, nodes.label)
    for label, bearers in found.items():
        if not bearers:
            known = ", ".join(map(str, network.labels[: min(_LISTED, network.nodes)]))
            raise InputError(f"{key}: no node has the label {label}. Use one such as {known}.")
        if bearers[0] >= network.nodes:
            raise InputError(f"{key}: the node {label} was dropped as isolated. Name another.")
        if len(bearers) > 1:
            kept = [position for position in bearers if position < network.nodes]
            raise InputError(
                f"{key}: {len(bearers):,} nodes have the label {label}. "
                f"Give a position instead, from {kept[:_LISTED]}."
            )
    return tuple(bearers[0] for bearers in found.values())


def note_on(nodes: Nodes, network: Network | None, key: str) -> Note | None:
    """Which nodes `key` took, if it gives positions that are not those nodes' labels.

    It is a warning if one of the numbers is another node's label.
    """
    if isinstance(nodes, ByLabel) or network is None or network.labels is None:
        return None
    labels = network.labels
    existing = [each for each in positions(nodes, network, key) if 0 <= each < network.nodes]
    unlike = [each for each in existing if str(labels[each]) != str(each)]
    if not unlike:
        return None
    found = find(labels, map(str, unlike))
    mistakable = [each for each in unlike if found[str(each)]]
    listed = mistakable or unlike
    taken = ", ".join(f"{each} is the node labelled {labels[each]}" for each in listed[:_LISTED])
    text = f"{key} counts positions from 0, so {taken}{', and so on' if listed[_LISTED:] else ''}."
    if mistakable:
        text += f" For the node labelled {listed[0]}, write {{label:[{listed[0]}]}}."
    return Note(text, is_warning=bool(mistakable))
