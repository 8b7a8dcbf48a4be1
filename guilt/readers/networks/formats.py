"""Which kind of network file this is: by `topology.format`, or else by its content."""

import re
from collections.abc import Callable
from pathlib import Path

from guilt.errors import InputError
from guilt.population.network import Network
from guilt.population.topologies import FileFormat, GraphFile
from guilt.readers.networks import (
    adjacency_list,
    adjacency_matrix,
    dimacs,
    edge_list,
    gml,
    graph_xml,
    matrix_market,
    metis,
    pajek,
    tgf,
    ucinet,
)
from guilt.readers.networks.reading import Reading
from guilt.readers.text import TextFile, read_text

MAX_BYTES = 2 << 30
_HEAD = 100_000  # characters, which may all be a description
_READERS: dict[FileFormat, Callable[[TextFile], Reading]] = {
    "matrix-market": matrix_market.read,
    "graphml": graph_xml.read,
    "gexf": graph_xml.read,
    "gml": gml.read,
    "pajek": pajek.read,
    "dl": ucinet.read,
    "dimacs": dimacs.read,
    "metis": metis.read,
    "tgf": tgf.read,
}
_SIGNATURES: dict[FileFormat, re.Pattern[str]] = {  # file names often lie
    "matrix-market": matrix_market.SIGNATURE,
    "graphml": graph_xml.SIGNATURE,
    "gml": gml.SIGNATURE,
    "pajek": pajek.SIGNATURE,
    "dl": ucinet.SIGNATURE,
    "dimacs": dimacs.SIGNATURE,
}
_SUFFIXES: dict[str, FileFormat] = {".graphml": "graphml", ".gml": "gml", ".tgf": "tgf"}
_UNSUPPORTED = {  # most would pass for an edge list
    "JSON": r'\A[\s\[]*\{\s*"|\A\s*\[\s*\[\s*"',
    "DOT": r"^[ \t]*(strict )?(di)?graph\b[^\n\[{]*\s*\{",
    "a web page": r"\A\s*<(!doctype html|html)",
    "a pointer to a file in Git LFS": r"\Aversion https://git-lfs",
    "GDF": r"^nodedef>",
    "VNA": r"^\*(node|tie) data",
    "LEDA": r"^LEDA\.GRAPH",
    "Tulip": r"\A\s*\(tlp ",
    "graph6": r"\A>>(di)?(graph|sparse)6<<",
    "LGL": r"\A(# \S+\n([^#\s]+( \S+)?\n)+){3}",
    "a list of nodes with their neighbours' attributes": r"\A(#.*\n)*\S+ [1-9]\d*\n\S+ \{",
    "Harwell-Boeing": r"\A.*\n.*\n[RPCI][SUHZR][AE] +\d+ +\d+ +\d+",
    "TNTP": r"^<NUMBER OF NODES>",
}


def read_network(source: GraphFile) -> tuple[Network, list[str]]:
    """The network in a file, and notes on what was read and what was done to it."""
    file = read_text(Path(source.path).expanduser(), "topology", source.encoding, MAX_BYTES)
    kind = source.format or _marked_format(file)
    if kind in _READERS:
        if source.columns:
            raise InputError(
                f"topology.columns is for an edge list, and {file.path} is in the format {kind}. "
                "Leave it out, or set topology.format=edge-list."
            )
        reading = _READERS[kind](file)
    elif kind in ("edge-list", "two-mode-list") or source.columns:
        reading = edge_list.read(file, source)
    else:
        reading = (
            adjacency_matrix.read(file, source)
            or adjacency_list.read(file, source)
            or edge_list.read(file, source)
        )
    network = reading.network(str(file.path))
    summary = "; ".join([network.describe(), *network.repairs])
    return network, [*file.notes, f"Read {file.path}: {summary}."]


def _marked_format(file: TextFile) -> FileFormat | None:
    head = file.text[:_HEAD]
    for kind, signature in _SIGNATURES.items():
        if signature.search(head):
            return kind
    for name, pattern in _UNSUPPORTED.items():
        if found := re.search(pattern, head, re.MULTILINE | re.IGNORECASE):
            raise file.error(
                file.line_at(found.start()),
                f"this is {name}, which is not read. Export GraphML, GML, Pajek or an edge list; "
                "or if it is one, set topology.format=edge-list.",
            )
    if tgf.fits(file):
        return "tgf"
    return "metis" if metis.fits(file) else _SUFFIXES.get(file.suffix)
