"""GraphML and GEXF, which both list `node` and `edge` elements.

igraph's reader of GraphML skips nested groups, and refuses attributes that hold lists.
"""

import re
from xml.parsers import expat

from guilt.errors import InputError, counted
from guilt.readers.networks.reading import EdgeCollector, Reading, weight_in
from guilt.readers.text import TextFile

SIGNATURE = re.compile(r"<\?xml\b|<(\w+:)?(graphml|gexf)\b")
_PIECE = 1 << 20
_IS_ARC = {"true": True, "directed": True, "false": False, "undirected": False, "mutual": False}


def read(file: TextFile) -> Reading:
    return _Reader(file).read()


class _Reader:
    def __init__(self, file: TextFile) -> None:
        self._file, self._edges = file, EdgeCollector()
        self._parser = expat.ParserCreate("utf-8")  # the declared encoding no longer applies
        self._numbers: dict[str, int] = {}  # in the order of first mention, as igraph has them
        self._labels: dict[str, str] = {}  # by id
        self._path: list[str] = []
        self._weight_keys: set[str] = set()
        self._in_weight_key = False
        self._weight: list[str] = []
        self._ends = 0, 0
        self._graphs = self._groups = self._depth_in_data = 0
        self._is_directed = self._is_arc = False  # the graph; the edge in hand
        self._default_weight: list[str] = []

    def read(self) -> Reading:
        parser, text = self._parser, self._file.text
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.EntityDeclHandler = self._refuse_entity
        # Spaces before the declaration are an error in XML, and harmless.
        head = re.sub(r"\A(\s*)<\?xml[^>]*\?>", r"\1", text[:_PIECE])
        try:
            parser.Parse(head)
            for begin in range(_PIECE, len(text), _PIECE):
                parser.Parse(text[begin : begin + _PIECE])
            parser.Parse("", True)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            raise self._file.error(
                error.lineno, f"this is not valid GraphML or GEXF: {cause}. Export it again."
            ) from None
        remarks = [f"opened {counted(self._groups, 'group')} of nodes"] if self._groups else []
        labels = [self._labels.get(node) or node for node in self._numbers]
        return self._edges.reading(labels, remarks)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if self._depth_in_data:  # where drawing programs keep elements of their own
            self._depth_in_data += 1
            return
        name = tag.rpartition(":")[2]
        if name == "edge":
            self._ends = self._node(attributes, "source"), self._node(attributes, "target")
            self._weight = [attributes.get("weight", "")]
            own = attributes.get("directed") or attributes.get("type", "")
            self._is_arc = _IS_ARC.get(own, self._is_directed)
        elif name == "data":
            if self._path[-1:] == ["edge"] and attributes.get("key") in self._weight_keys:
                self._parser.CharacterDataHandler = self._weight.append
            self._depth_in_data = 1
            return
        elif name == "node":
            self._node(attributes, "id")
            self._labels[attributes["id"]] = attributes.get("label", "")
        else:
            self._start_other(name, attributes)
        self._path.append(name)

    def _start_other(self, name: str, attributes: dict[str, str]) -> None:
        if not self._path and name not in ("graphml", "gexf"):
            raise self._error(f"<{name}> is neither GraphML nor GEXF. Export one of those.")
        if name == "hyperedge":
            raise self._error("a hyperedge joins more than two nodes. Export plain edges.")
        if name == "key" and attributes.get("attr.name", "").lower() in ("weight", "value"):
            self._weight_keys.add(attributes.get("id", ""))
        if name == "key":
            is_of_edges = attributes.get("for", "all") in ("edge", "all")
            self._in_weight_key = is_of_edges and attributes.get("id") in self._weight_keys
        if name == "default" and self._path[-1] == "key" and self._in_weight_key:
            self._parser.CharacterDataHandler = self._default_weight.append
        if name == "graph":
            default = attributes.get("edgedefault") or attributes.get("defaultedgetype")
            self._is_directed = _IS_ARC.get(default or "", self._is_directed)
            self._graphs += len(self._path) == 1
            self._groups += len(self._path) > 1
            if self._graphs > 1:
                raise self._error("a second graph begins. Save the one that you want by itself.")

    def _end(self, tag: str) -> None:
        self._parser.CharacterDataHandler = None
        if self._depth_in_data:
            self._depth_in_data -= 1
        elif self._path.pop() == "edge":
            weight = "".join(self._weight) or "".join(self._default_weight) or "1"
            self._edges.add(*self._ends, weight_in(weight), is_arc=self._is_arc)

    def _node(self, attributes: dict[str, str], key: str) -> int:
        if key not in attributes:
            raise self._error(f"the attribute {key} is missing. Export the network again.")
        return self._numbers.setdefault(attributes[key], len(self._numbers))

    def _refuse_entity(self, *_: object) -> None:
        raise self._error("entities could expand without limit. Export the network without them.")

    def _error(self, message: str) -> InputError:
        return self._file.error(self._parser.CurrentLineNumber, message)
