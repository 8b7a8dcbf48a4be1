"""JSON with a list of `nodes` and one of `links` or `edges`, as NetworkX and D3 have it."""

import json
import re
from typing import Any

from guilt.errors import InputError
from guilt.population.labels import label_text
from guilt.readers.networks.reading import EdgeCollector, Reading, weight_in
from guilt.readers.text import TextFile

SIGNATURE = re.compile(r'\A(\s*(//|#|```).*\n)*+\s*\{\s*"')  # comments make it invalid, not a list


def read(file: TextFile) -> Reading:
    graph = _parse(file)
    lists = [key for key in ("links", "edges") if isinstance(graph.get(key), list)]
    if len(lists) != 1 or not isinstance(graph.get("nodes"), list):
        raise InputError(
            f"{file.path}: JSON is read only in node-link form, with a list of nodes and one of "
            "links or edges. Export that, as NetworkX's node_link_data does, or GraphML."
        )
    nodes, links = graph["nodes"], graph[lists[0]]
    for number, link in enumerate(links, 1):
        if not isinstance(link, dict) or not link.keys() >= {"source", "target"}:
            raise InputError(f"{file.path}: link {number} lacks a source or a target. Add it.")
    ids = [_id(node, position) for position, node in enumerate(nodes)]
    # D3's older files give a node's position in the list, which a number among names must be.
    are_numbers = all(type(link[end]) is int for link in links for end in ("source", "target"))
    by_position = are_numbers and not any(map(str.isdecimal, ids))
    positions = {str(i) if by_position else node: i for i, node in enumerate(ids)}
    if len(positions) < len(ids):
        twice = next(node for i, node in enumerate(ids) if positions[node] != i)
        raise InputError(f"{file.path}: two nodes have the id {twice[:40]}. Give each its own.")
    edges, directed = EdgeCollector(), graph.get("directed")
    for number, link in enumerate(links, 1):
        source, target = label_text(link["source"]), label_text(link["target"])
        for end in (source, target):
            if end not in positions:
                raise InputError(
                    f"{file.path}: link {number} ends at {end[:40]}, which is no node's id. "
                    "Give each node the id by which the links know it."
                )
        weight = weight_in(str(link.get("weight", link.get("value", 1))))
        edges.add(positions[source], positions[target], weight, is_arc=directed is True)
    reading = edges.reading(ids)
    if not isinstance(directed, bool):
        reading.one_way = None
    return reading


def _parse(file: TextFile) -> dict[str, Any]:
    try:
        parsed = json.loads(file.text)
    except json.JSONDecodeError as error:
        raise file.error(
            error.lineno, f"this is not valid JSON: {error.msg}. Export it again."
        ) from None
    except (ValueError, RecursionError):
        raise file.error(1, "a number is too long, or lists too deep. Export it again.") from None
    return parsed if isinstance(parsed, dict) else {}


def _id(node: Any, position: int) -> str:
    return label_text(
        node.get("id", node.get("name", position)) if isinstance(node, dict) else node
    )
