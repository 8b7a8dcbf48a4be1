"""Which kind of network file this is: by `topology.format`, or else by its content."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from guilt.errors import InputError
from guilt.population.edges import PLAIN, Ties
from guilt.population.network import Network
from guilt.population.topologies import FileFormat, GraphFile
from guilt.readers.archives import Unpacker
from guilt.readers.networks import (
    adjacency_list,
    adjacency_matrix,
    arrays,
    dimacs,
    edge_list,
    gml,
    graph_xml,
    matrix_market,
    metis,
    node_link,
    pajek,
    tgf,
    ucinet,
)
from guilt.readers.networks.reading import Reading
from guilt.readers.text import TextFile, text_of

MAX_BYTES = 2 << 30
_HEAD = 100_000  # characters, which may all be a description
_READERS: dict[FileFormat, Callable[[TextFile], Reading]] = {
    "matrix-market": matrix_market.read,
    "graphml": graph_xml.read,
    "gexf": graph_xml.read,
    "gml": gml.read,
    "node-link": node_link.read,
    "pajek": pajek.read,
    "dl": ucinet.read,
    "dimacs": dimacs.read,
    "metis": metis.read,
    "tgf": tgf.read,
}
_SIGNATURES: dict[FileFormat, re.Pattern[str]] = {  # file names often lie
    "node-link": node_link.SIGNATURE,
    "matrix-market": matrix_market.SIGNATURE,
    "graphml": graph_xml.SIGNATURE,
    "gml": gml.SIGNATURE,
    "pajek": pajek.SIGNATURE,
    "dl": ucinet.SIGNATURE,
    "dimacs": dimacs.SIGNATURE,
}
_SUFFIXES: dict[str, FileFormat] = {".graphml": "graphml", ".gml": "gml", ".tgf": "tgf"}
_UNSUPPORTED = {  # most would pass for an edge list
    "a JSON list": r'\A[\s\[]*\{\s*"|\A\s*\[\s*\[\s*"',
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
_EXPORT = "Export GraphML or an edge list from the program that wrote it."
_UNSUPPORTED_BINARY = {  # each with its first bytes, and the way out
    "R's data": (
        rb"RD[XAB]\d\n|X\n\0\0\0",
        "In R, use write.csv on a table of edges, or on a matrix with 0 for no edge; or for "
        'igraph, write_graph(g, "g.graphml", "graphml").',
    ),
    "a Python pickle": (rb"\x80[\x02-\x05]", f"Loading one could run any code. {_EXPORT}"),
    "MATLAB's version 7.3": (rb"MATLAB 7\.3", "Save it with save('A.mat', 'A', '-v7')."),
    "HDF5": (rb"\x89HDF", _EXPORT),
    "Parquet or Arrow": (rb"PAR1\x15|ARROW1\0", "Save it as CSV."),
    "an old Excel workbook": (rb"\xd0\xcf\x11\xe0", "Save it as CSV."),
    "graph-tool's format": (rb"\xe2\x9b\xbe gt", _EXPORT),
}


def read_network(source: GraphFile, ties: Ties = PLAIN) -> tuple[Network, list[str]]:
    """The network in a file, and notes on what was read and what was done to it."""
    path = Path(source.path).expanduser()
    reading, notes = _read(path, source, ties.weighted)
    network = reading.network(str(path), ties)
    summary = "; ".join([network.describe(), *network.repairs])
    return network, [*notes, f"Read {path}: {summary}."]


def _read(path: Path, source: GraphFile, weighted: bool) -> tuple[Reading, Sequence[str]]:
    unpacker = Unpacker(path, "topology.path", MAX_BYTES)
    data = unpacker.read()
    if arrays.SIGNATURE.match(data):
        return arrays.read(data, unpacker, source), unpacker.notes
    for name, (signature, fix) in _UNSUPPORTED_BINARY.items():
        if re.match(signature, data):
            raise InputError(f"{path} is {name}, which is not read. {fix}")
    file = text_of(data, unpacker, path, "topology", source.encoding)
    del data  # it is as large as the text
    return _from_text(file, source, weighted), file.notes


def _from_text(file: TextFile, source: GraphFile, weighted: bool) -> Reading:
    kind = source.format or _marked_format(file)
    if kind in _READERS:
        if source.columns:
            raise InputError(
                f"topology.columns is for an edge list, and {file.path} is in the format {kind}. "
                "Leave it out, or set topology.format=edge-list."
            )
        return _READERS[kind](file)
    if kind in ("edge-list", "two-mode-list") or source.columns:
        return edge_list.read(file, source, weighted)
    return (
        adjacency_matrix.read(file, source)
        or adjacency_list.read(file, source)
        or edge_list.read(file, source, weighted)
    )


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
                "or if it is an edge list already, set topology.format=edge-list.",
            )
    if tgf.fits(file):
        return "tgf"
    return "metis" if metis.fits(file) else _SUFFIXES.get(file.suffix)
