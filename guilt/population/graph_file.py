"""A network read from an edge list, or from GraphML, GML or Pajek."""

import re
import tempfile
import warnings
from pathlib import Path

from guilt.errors import InputError
from guilt.population.edge_list import read_edge_list
from guilt.population.network import Network, from_igraph, require_within_limits
from guilt.population.topologies import GraphFile
from guilt.text import TextFile, read_text

MAX_BYTES = 2 << 30
_SIGNATURES = {  # by content, since file names often lie
    "GraphML": re.compile(r"<\?xml\b|<graphml\b"),
    "GML": re.compile(r"^\s*graph\s*\[", re.MULTILINE),
    "Pajek": re.compile(r"^\s*\*vertices\s+(\d{1,18})", re.MULTILINE | re.IGNORECASE),
}
_UNSUPPORTED = {  # most would pass for an edge list
    "GEXF": re.compile(r"<gexf\b"),
    "JSON": re.compile(r'\A[\s\[]*\{\s*"|\A\s*\[\s*\['),
    "DOT": re.compile(r"^\s*(strict\s+)?(di)?graph\b[^\n\[]*\{\s*$", re.MULTILINE),
}
_SUFFIXES = {".graphml": "GraphML", ".gml": "GML"}


def read_network(source: GraphFile) -> tuple[Network, list[str]]:
    """The network in a file, and notes on what was read and what was done to it."""
    file = read_text(Path(source.path).expanduser(), "topology", source.encoding, MAX_BYTES)
    head = file.text[:10_000]
    for name, signature in _UNSUPPORTED.items():
        if found := signature.search(head):
            raise file.error(
                head.count("\n", 0, found.end() - 1) + 1,
                f"this is {name}, which is not read. Export GraphML, GML, Pajek or an edge list.",
            )
    kind = next((kind for kind, signature in _SIGNATURES.items() if signature.search(head)), None)
    kind = kind or _SUFFIXES.get(file.path.suffix.lower())
    if kind is None:
        network, notes = read_edge_list(file, source.header)
    else:
        network, notes = _read_with_igraph(file, kind), []
    summary = "; ".join([network.describe(), *network.repairs])
    return network, [*file.notes, *notes, f"Read {file.path}: {summary}."]


def _read_with_igraph(file: TextFile, kind: str) -> Network:
    import igraph

    if kind == "Pajek" and (declared := _SIGNATURES[kind].search(file.text)):
        require_within_limits(int(declared[1]), 0, str(file.path))  # igraph would allocate them
    # igraph reads only clean UTF-8 from disk, so the declared encoding no longer applies.
    text = re.sub(r"^\s*<\?xml[^>]*\?>", "", file.text)
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about attributes, which play no part here
        clean = Path(folder, "graph")
        clean.write_text(text + "\n", encoding="utf-8")
        try:
            graph = getattr(igraph.Graph, f"Read_{kind}")(str(clean))
        except igraph.InternalError as error:
            cause = re.sub(r"^Error at \S+ |\s*-- [^-]*$", "", " ".join(str(error).split()))
            raise InputError(
                f"{file.path} is not valid {kind}: {cause.rstrip('.')}. Export it again."
            ) from None
    return from_igraph(graph, str(file.path))
