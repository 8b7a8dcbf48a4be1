"""GML. igraph reads it, if need be after all but the bare graph has been taken out."""

import re
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from guilt.errors import InputError
from guilt.readers.networks.reading import Reading, weight_in
from guilt.readers.text import TextFile

if TYPE_CHECKING:
    import igraph

SIGNATURE = re.compile(r"^[ \t]*graph\s*\[", re.MULTILINE)
_TOKEN = re.compile(
    r'^[ \t]*#.*|"(?:[^"\\]|\\"(?![ \t]*[\n\]])|\\)*+"|[\[\]\n]|[^\s\[\]"]+', re.MULTILINE
)
_IDS = {("node", "id"), ("edge", "source"), ("edge", "target")}
_WRITTEN_ID = "writtenid"  # the attribute that keeps an id once a number has taken its place
_NUMBERS = {("graph", "directed"), ("edge", "weight"), ("edge", "value")}


def read(file: TextFile) -> Reading:
    import igraph

    # A graph that is indented is an attribute of a node.
    if len(graphs := list(re.finditer(r"^graph\s*\[", file.text, re.MULTILINE))) > 1:
        raise file.error(
            file.line_at(graphs[1].start()),
            "a second graph begins. Save the one that you want by itself.",
        )
    try:
        graph = _read_with_igraph(file.text)
    except igraph.InternalError:  # it takes no names for ids, and is strict about attributes
        try:
            graph = _read_with_igraph("".join(_bare_graph(file.text)))
        except igraph.InternalError as error:
            cause = re.sub(r"^Error at \S+ |\s*-- [^-]*$", "", " ".join(str(error).split()))
            raise InputError(
                f"{file.path} is not valid GML: {cause.rstrip('.')}. Export it again."
            ) from None
    edges = np.array(graph.get_edgelist(), np.int64).reshape(-1, 2)
    name = next((name for name in ("weight", "value") if name in graph.edge_attributes()), None)
    weights = np.array([weight_in(str(each)) for each in graph.es[name]]) if name else None
    return Reading(_labels(graph), edges, graph.is_directed(), weights)


def _labels(graph: "igraph.Graph") -> list[Any]:
    labels = list(range(graph.vcount()))
    for name in ("id", _WRITTEN_ID, "label"):  # each goes over the one before
        if name in graph.vertex_attributes():
            pairs = zip(labels, graph.vs[name], strict=True)
            labels = [old if str(new) in ("", "nan") else new for old, new in pairs]
    return labels


def _read_with_igraph(text: str) -> "igraph.Graph":
    import igraph

    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about attributes, which play no part here
        clean = Path(folder, "graph")  # igraph reads only UTF-8, and only from disk
        clean.write_text(text + "\n", encoding="utf-8")
        return igraph.Graph.Read_GML(str(clean))


def _bare_graph(text: str) -> Iterator[str]:
    """With numbers for ids, and on the same lines."""
    numbers: dict[str, int] = {}
    path: list[str] = []
    key = ""
    for match in _TOKEN.finditer(text):
        token = match[0]
        yield "\n" * token.count("\n")
        if token == "\n" or token.lstrip().startswith("#"):
            continue
        if token == "[":
            path.append(key)
        is_kept = path in (["graph"], ["graph", "node"], ["graph", "edge"])
        if is_kept and path[-1] == "node" and key in ("id", "label") and token not in "[]":
            name = token.removeprefix('"').removesuffix('"').replace('"', "&quot;")
            yield f'{_WRITTEN_ID if key == "id" else key} "{" ".join(name.split())}" '
        if token == "[" and is_kept:
            yield f"{key} [ "
        elif token == "]":
            yield "] " * is_kept
            del path[-1:]
        elif is_kept and (path[-1], key) in _IDS:
            number = numbers.setdefault(token.strip('"'), len(numbers))
            yield f"{key} {number} "
        elif is_kept and (path[-1], key) in _NUMBERS and np.isfinite(weight_in(token)):
            yield f"{key} {token} "
        # An unquoted label may have several words, so any word may be the next key.
        is_value = key in ("id", "source", "target", "label")
        key = "" if is_value else token
