"""Pajek's networks and projects.

igraph's reader refuses projects, several relations and many drawing attributes.
"""

import re

import numpy as np

from guilt.population.network import require_within_limits
from guilt.readers.networks.reading import EdgeCollector, Reading, weight_in
from guilt.readers.text import TextFile

SIGNATURE = re.compile(r"^[ \t]*\*[ \t]*vertices\b", re.IGNORECASE | re.MULTILINE)
_SECTION = re.compile(r"\*\s*([a-z]+)(.*)", re.IGNORECASE)
_RELATION = re.compile(r":\s*(\d+)")
_LABEL = re.compile(r'\s*(\d{1,9})\s+(?:"([^"]*)"|(\S+))')
_WORD = re.compile(r'"[^"]*"|\S+')
_BESIDE_NETWORKS = ("partition", "vector", "cluster", "permutation", "hierarchy")
_TIES = ("arcs", "edges", "arcslist", "edgeslist", "matrix")


def read(file: TextFile) -> Reading:
    return _Reader(file).read()


class _Reader:
    def __init__(self, file: TextFile) -> None:
        self._file, self._edges = file, EdgeCollector()
        self._nodes = self._first_mode = 0
        self._labels: dict[str, int] = {}
        self._names: dict[int, str] = {}  # the reverse, since two vertices may share a label
        self._relations: set[str] = set()
        self._entries: list[float] = []  # of the matrix in hand
        self._section, self._is_beside = "", False

    def read(self) -> Reading:
        number = 1
        for number, line in self._file.lines():
            words = line.split()
            if not words or words[0][0] in "%#" or words[0][:2] == "/*":
                continue
            if words[0][0] == "*":
                self._begin_section(number, line.strip())
            elif self._section == "vertices":
                if label := _LABEL.match(line):
                    self._labels[label[2] or label[3]] = int(label[1])
                    self._names[int(label[1])] = label[2] or label[3]
            elif self._section == "matrix":
                self._entries += [weight_in(word) for word in words]
            elif self._section:
                self._add_ties(number, _WORD.findall(line) if '"' in line else words)
        self._end_matrix(number)
        count = len(self._relations)
        remarks = [f"joined {count} relations into one"] if count > 1 else []
        labels = [self._names.get(node) or node for node in range(1, self._nodes + 1)]
        return self._edges.reading(labels, remarks)

    def _begin_section(self, number: int, line: str) -> None:
        self._end_matrix(number)
        found = _SECTION.match(line)
        name, rest = (found[1].lower(), found[2]) if found else ("", "")
        self._section = ""
        if name in (*_BESIDE_NETWORKS, "network", "description"):
            self._is_beside = name in _BESIDE_NETWORKS
        elif name == "vertices":
            # A partition has one such line of its own, and a network may follow it unannounced.
            if not self._is_beside:
                self._begin_network(number, rest)
            self._is_beside = False
        elif name in _TIES and self._nodes:
            self._section = name
            self._relations.update(_RELATION.findall(rest)[:1])
        elif name in _TIES:
            raise self._file.error(number, "*Vertices must come first. Add it, with their number.")
        elif name:
            raise self._file.error(
                number, f"*{name} is not read. Save a network of *Vertices and *Edges or *Arcs."
            )

    def _begin_network(self, number: int, sizes: str) -> None:
        if self._nodes:
            raise self._file.error(
                number, "a second network begins. Save the one that you want in a file of its own."
            )
        found = re.match(r"\s*([1-9][0-9]{0,17})(?:\s+([0-9]{1,17}))?", sizes)
        if not found:
            raise self._file.error(number, "*Vertices lacks their number. Add it.")
        self._nodes, self._first_mode = int(found[1]), int(found[2] or 0)
        require_within_limits(self._nodes, 0, str(self._file.path))
        self._section = "vertices"

    def _add_ties(self, number: int, words: list[str]) -> None:
        if words[0][-1] == ":":
            self._relations.add(words.pop(0)[:-1])
        is_list = self._section[-1] == "t"
        if len(words) < 2 - is_list:
            raise self._file.error(number, "an edge needs two vertices. Complete or delete it.")
        source, is_arc = self._node(number, words[0]), self._section[0] == "a"
        if is_list:
            for word in words[1:]:
                self._edges.add(source, self._node(number, word.removeprefix("-")), is_arc=is_arc)
        else:
            weight = weight_in(words[2], 1.0) if len(words) > 2 else 1.0
            self._edges.add(source, self._node(number, words[1]), weight, is_arc=is_arc)

    def _node(self, number: int, word: str) -> int:
        is_number = word.isdecimal() and len(word) < 10
        node = int(word) if is_number else self._labels.get(word.strip('"'), -1)
        if not 1 <= node <= self._nodes:
            raise self._file.error(
                number, f"there is no vertex {word[:40]}. Number them from 1 to {self._nodes}."
            )
        return node - 1

    def _end_matrix(self, number: int) -> None:
        if self._section != "matrix":
            return
        entries, nodes, first = np.array(self._entries), self._nodes, self._first_mode
        is_two_mode = 0 < first < nodes and len(entries) == first * (nodes - first)
        if not (is_two_mode or len(entries) == nodes * nodes) or np.isnan(entries).any():
            raise self._file.error(
                number, "the *Matrix that ends here lacks a number for each pair. Export it again."
            )
        matrix = entries.reshape(first if is_two_mode else nodes, -1)
        is_arc = not is_two_mode and bool((matrix != matrix.T).any())
        if not (is_two_mode or is_arc):
            matrix = np.triu(matrix)
        for row, column in np.argwhere(matrix).tolist():
            self._edges.add(row, column + first * is_two_mode, matrix[row, column], is_arc=is_arc)
        self._entries = []
