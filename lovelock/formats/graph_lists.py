"""Lists of graphs: Mathar's Reg files and JSON Lines, in and out, and DOT."""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from typing import Any

from lovelock import limits
from lovelock.algebra.coloured import AnyGraph, ColouredDigraph
from lovelock.algebra.heads import HEADS
from lovelock.errors import LovelockError, reading
from lovelock.formats import files
from lovelock.formats.graph_rows import written_table
from lovelock.formats.json_reader import (
    JSON_VERSION,
    check_version,
    is_json,
    json_values,
    read_product,
)
from lovelock.formats.json_terms import declarations, listed
from lovelock.formats.outline import Outline
from lovelock.formats.polynomials import parse
from lovelock.formats.suffixes import promised_format
from lovelock.formats.writer import Writer, chunks
from lovelock.graphs.digraph import graph_of
from lovelock.graphs.symmetry import Arcs
from lovelock.graphs.table import Table
from lovelock.names import checked_index

_END = r"\s*+(-?\w{1,50})\s*+"
_ARC = re.compile(rf"[\[(]{_END},{_END}[\])]|{_END}->{_END}", re.ASCII)
_GRAPH_LINE = re.compile(r"^[ \t]*+[^V#\s].*", re.MULTILINE)
_V_LINE = re.compile(r"V\s*+(?:([0-9]{1,6})\s++([0-9]{1,6})\s++)?(.*)")
_COLOURED = re.compile(r"\s*+([0-9]{1,6}(?:[\s,]++[0-9]{1,6})*+)\s*+:(.*)")
_DOT_SHAPES = {"curvature": "ellipse", "matrix": "box", "pair": "diamond"}
_INDEX_TERM = re.compile(r"([0-9]{0,60})((?:t[0-9]{1,3}(?:\^[0-9]{1,3})?)*)")


def arc_list(graph: AnyGraph) -> str:
    """Arcs in square brackets, with a named leaf as its index, and then the colours."""
    names, nodes = _names(graph), dict[str, list[str]]()
    for node, colour in graph._shape.colours:
        nodes.setdefault(colour, []).append(str(node))
    arcs = " ".join(f"[{names.get(t, t)},{names.get(h, h)}]" for t, h in graph.arcs) or "[]"
    return " | ".join([arcs, *(f"{' '.join(each)}: {colour}" for colour, each in nodes.items())])


def _names(graph: AnyGraph) -> dict[int, str]:
    return {leaf: checked_index(name) for leaf, name in graph._shape.names}


def _reg(graph: AnyGraph) -> str:
    if graph._shape.names or graph._shape.colours:
        what = "colours" if graph._shape.colours else "the names of leaves"
        raise LovelockError(f"a Reg list cannot hold {what}; use the jsonl format")
    return f"{arc_list(graph)}\nV{graph.multiarcs} {graph.loops} {graph.cycle_index}\n"


def _jsonl(graph: AnyGraph) -> str:
    names = f', "names": {json.dumps(_names(graph))}' if graph._shape.names else ""
    if colours := graph._shape.colours:
        heads = sorted({HEADS[head] for _, colour in colours for head, _ in colour.factors})
        more = {"colours": {node: listed(colour.factors) for node, colour in colours}}
        names += ", " + json.dumps(more | declarations(Outline(heads=tuple(heads))))[1:-1]
    arcs, order = json.dumps(graph.arcs), graph.automorphism_order
    return f'{{"nodes": {graph.nodes}, "arcs": {arcs}{names}, "automorphisms": {order}}}\n'


def _dot(graph: AnyGraph) -> str:
    leaves, names = sum(graph._shape.leaves(), ()), _names(graph)
    lines = [f'{leaf} [shape=plaintext, label="{names.get(leaf, "")}"];' for leaf in leaves]
    for node, colour in graph._shape.colours:
        label = json.dumps(colour, ensure_ascii=False)
        lines.append(f"{node} [shape={_DOT_SHAPES[colour.kind]}, label={label}];")
    lines += [f"{tail} -> {head};" for tail, head in graph.arcs]
    return "digraph {\n" + "".join(f"  {line}\n" for line in lines) + "}\n"


def _in_array(graph: AnyGraph) -> str:
    return ",\n" + _jsonl(graph)[:-1]


FORMATS = {"reg": _reg, "jsonl": _jsonl, "dot": _dot, "json": _in_array}


class GraphWriter(Writer):
    """Graphs one after the other."""

    def __init__(self, format: str) -> None:
        self._format = limits.one_of(format, FORMATS, "the format")
        self._write = FORMATS[format]
        if format == "json":
            self.opening, self.closing = '{"version": 1, "graphs": [', "\n]}\n"

    def first(self, part: str) -> str:
        return part.removeprefix(",")

    def part(self, items: Iterable[AnyGraph]) -> str:
        texts = []
        for graph in items:
            if not isinstance(graph, AnyGraph):
                raise LovelockError(
                    f"expected a Digraph, cut or coloured, not {limits.brief(graph)}"
                )
            texts.append(self._write(graph))
        return "".join(texts)

    def table(self, table: Table) -> str:
        """The digraphs of a table, as :meth:`part` would write them."""
        if not table.size or not table.order:
            return self.part(table.digraphs())
        return written_table(table, self._format)


def format_of(path: files.PathLike) -> str:
    """The format that the name of a file suggests; Reg if it suggests none."""
    return promised_format(path, FORMATS, "reg")


def save_graphs(
    graphs: Iterable[AnyGraph], path: files.PathLike, format: str | None = None
) -> None:
    """Write graphs to a file. An older file is replaced only once the new one is whole.

    Parameters
    ----------
    graphs : iterable
        Digraphs, cut graphs or coloured digraphs.
    path : str or path
        The file. A last suffix ``.gz``, ``.bz2``, ``.xz`` or ``.zip`` compresses it.
    format : {"reg", "jsonl", "json", "dot"}, optional
        By default the suffix gives the format.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from lovelock import digraphs, load_graphs, save_graphs
    >>> with TemporaryDirectory() as folder:
    ...     save_graphs(digraphs(3), Path(folder, "three.jsonl"))
    ...     len(load_graphs(Path(folder, "three.jsonl")))
    8
    """
    if not isinstance(graphs, Iterable):
        raise LovelockError("save_graphs takes a list of graphs")
    writer = GraphWriter(format_of(path) if format is None or str(format) == "" else format)
    files.write_text(path, writer.document(map(writer.part, chunks(graphs))))


def load_graphs(path: files.PathLike) -> list[AnyGraph]:
    """Return the graphs in a file.

    Parameters
    ----------
    path : str or path
        One of Mathar's Reg, Regf or RegF lists, or a file of JSON or JSON Lines. What a list says
        about the loops, multiarcs and cycle index of each graph is checked.

    Returns
    -------
    list
        A Digraph, CutGraph or ColouredDigraph for each entry, in the order of the file.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from lovelock import load_graphs
    >>> with TemporaryDirectory() as folder:
    ...     _ = Path(folder, "Reg1.txt").write_text("[0,0] [0,0]")
    ...     load_graphs(Path(folder, "Reg1.txt"))
    [Digraph([(0, 0), (0, 0)])]
    """
    text = files.read_text(path)
    with reading(path):
        return list(read_graphs(text))


def read_graphs(text: str, fields: Sequence[str] = ()) -> Iterator[AnyGraph]:
    """The graphs of a text in either format."""
    read_colour = colour_reader(text, fields)
    number = sum(1 for _ in _GRAPH_LINE.finditer(text))
    limits.at_most(number, limits.LISTED_GRAPHS, "the number of graphs in one list")
    entries = json_values(text) if is_json(text) else numbered_lines(text)
    last = None
    for number, entry in entries:
        with reading(f"line {number}"):
            if isinstance(entry, str) and entry.startswith("V"):
                _check_v_line(entry, last)
                last = None
            elif isinstance(entry, dict) and isinstance(entry.get("graphs"), list):
                check_version(entry)
                limits.at_most(len(entry["graphs"]), limits.LISTED_GRAPHS, "the number of graphs")
                yield from map(_from_json, entry["graphs"])
            else:
                last = (
                    read_arcs(entry, read_colour) if isinstance(entry, str) else _from_json(entry)
                )
                yield last


def numbered_lines(text: str) -> Iterator[tuple[int, Any]]:
    """The lines that are neither blank nor comments."""
    for number, line in enumerate(text.split("\n"), 1):
        if content := line.partition("#")[0].strip():
            yield number, content


def colour_reader(text: str, fields: Sequence[str]) -> Callable[[str], Any]:
    """Reads the colours of a text, with its own declarations and these."""
    header = "".join(re.findall(r"#\s*+lovelock fields:.*+\n", text)[:100])
    return cache(lambda colour: parse(header + colour, fields=fields))


def read_arcs(line: str, read_colour: Callable[[str], Any] = parse) -> AnyGraph:
    """The graph of one arc list: ``[0,1] [1,0]``, ``[(0, 1), (1, 0)]`` or ``0->1 1->0``."""
    limits.at_most(len(line), 100 * limits.GRAPH_NODES, "the length of an arc list")
    line, *painted = line.split("|")
    colours = {}
    for each in painted:
        if not (match := _COLOURED.fullmatch(each)):
            raise LovelockError(f"expected a colour as in | 0 1: K^a_b, not {limits.brief(each)}")
        for node in map(int, re.findall("[0-9]+", match[1])):
            if node in colours:
                raise LovelockError(f"node {node} has two colours")
            colours[node] = read_colour(match[2])
    left = re.sub(r"[\s,;]", "", _ARC.sub("", line))
    if left not in ("", "[]", "()", "{}") or not line.strip(" ,;"):
        raise LovelockError(f"expected arcs such as [0,1] [1,0], not {limits.brief(line)}")
    pairs = [[end for end in match.groups() if end] for match in _ARC.finditer(line)]
    ends = [end for pair in pairs for end in pair]
    for end in ends:
        if end.startswith("-") and end[1:].isdigit():
            raise LovelockError(f"a node must be a whole number, 0 or more, not {end}")
    size = max((int(end) + 1 for end in ends if end.isdigit()), default=0)
    names = dict(enumerate((checked_index(end) for end in ends if not end.isdigit()), size))
    leaves = iter(names)
    arcs = [[int(e) if e.isdigit() else next(leaves) for e in pair] for pair in pairs]
    return ColouredDigraph(arcs, colours, names) if colours else graph_of(arcs, names)


def _from_json(value: Any) -> AnyGraph:
    if not isinstance(value, dict) or "arcs" not in value:
        raise LovelockError('a graph is an object with the key "arcs"')
    check_version(value, JSON_VERSION)
    names = {n: checked_index(x) for n, x in _by_node(value, "names", "leaf to its index").items()}
    # Version 1 passes over keys that it does not know.
    given = _by_node(value, "colours", "node to its factors") if value.get("version", 1) > 1 else {}
    colours = {node: read_product(factors, value) for node, factors in given.items()}
    arcs: Arcs = value["arcs"]
    graph = ColouredDigraph(arcs, colours, names) if colours else graph_of(arcs, names)
    if value.get("nodes", graph.nodes) != graph.nodes:
        raise LovelockError(f'the arcs have {graph.nodes} nodes, which is not what "nodes" says')
    return graph


def _by_node(value: dict[str, Any], key: str, what: str) -> dict[int, Any]:
    found = value.get(key, {})
    if not isinstance(found, dict) or not all(re.fullmatch("[0-9]{1,6}", node) for node in found):
        raise LovelockError(f'"{key}" must map the number of each {what}')
    return {int(node): each for node, each in found.items()}


def _check_v_line(line: str, graph: AnyGraph | None) -> None:
    match = _V_LINE.fullmatch(line)
    if graph is None or match is None:
        raise LovelockError("a V line must follow an arc list")
    counts = (graph.multiarcs, graph.loops)
    if match[1] and (int(match[1]), int(match[2])) != counts:
        raise LovelockError(
            "the arcs before this line have {} multiarcs and {} loops".format(*counts)
        )
    index = graph.cycle_index
    if _census(match[3]) != (dict(index.terms), index.order):
        raise LovelockError(f"the arcs before this line have the cycle index {index}")


def _census(index: str) -> tuple[dict[tuple[int, ...], int], int]:
    """Read a cycle index, however its products and subscripts are spelled."""
    bare = re.sub(r"[\s*_{}\[\]()]", "", index.replace("**", "^"))
    total, _, order = bare.partition("/")
    matches = [_INDEX_TERM.fullmatch(term) for term in total.split("+")]
    if not total or not all(matches) or not re.fullmatch("[0-9]{0,60}", order):
        raise LovelockError("expected a V line such as V0 2 (t1^2+t2)/2")
    census: Counter[tuple[int, ...]] = Counter()
    for match in filter(None, matches):
        powers = re.findall(r"t([0-9]+)\^?([0-9]*)", match[2])
        lengths = [int(length) for length, power in powers[:100] for _ in range(int(power or 1))]
        census[tuple(sorted(lengths))] += int(match[1] or 1)
    return dict(census), int(order or 1)
