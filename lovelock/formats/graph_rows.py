"""A whole table of digraphs in any format of lists, through the compiled writer."""

from typing import Any

import numpy as np

from lovelock.arrays import Array
from lovelock.formats.rows import graph_lines
from lovelock.graphs.censuses import sort_by_census
from lovelock.graphs.table import Table

_INDICES_TO_KEEP = 20_000
#: The text of the cycle index for each census that has turned up.
_cycle_indices: dict[Any, str] = {}


def written_table(table: Table, format: str) -> str:
    """The text of a table that has rows and nodes."""
    heads = np.array(table.heads).reshape(table.size, 2 * table.order)
    if format == "dot":
        chosen = np.zeros(table.size, np.int64)
        return graph_lines(heads, "digraph {\n", "  {} -> {};\n", "", ["}\n"], chosen)
    if format == "reg":
        return graph_lines(heads, "", "[{},{}]", " ", *_v_lines(table, heads))
    before, after = (",\n", "") if format == "json" else ("", "\n")
    orders, chosen = np.unique(table.automorphisms, return_inverse=True)
    endings = [f'], "automorphisms": {order}}}{after}' for order in orders.tolist()]
    opening = f'{before}{{"nodes": {table.order}, "arcs": ['
    return graph_lines(heads, opening, "[{}, {}]", ", ", endings, chosen.astype(np.int64))


def _v_lines(table: Table, heads: Array) -> tuple[list[str], Array]:
    """The distinct V lines of a Reg list, and which one each digraph has."""
    classes = np.empty(table.size, np.int64)
    indices = []
    for census, row in sort_by_census(heads, np.array(table.automorphisms), classes):
        text = _cycle_indices.get(census)
        if text is None:
            text = str(next(table.select([row]).digraphs()).cycle_index)
            if len(_cycle_indices) < _INDICES_TO_KEEP:
                _cycle_indices[census] = text
        indices.append(text)
    sizes = len(indices), table.order + 1, 2 * table.order + 1
    multiarcs = table.is_double().sum(axis=1)
    loops = table.is_loop().reshape(table.size, -1).sum(axis=1)
    codes = np.ravel_multi_index((classes, multiarcs, loops), sizes)
    distinct, chosen = np.unique(codes, return_inverse=True)
    columns = (column.tolist() for column in np.unravel_index(distinct, sizes))
    lines = [f"\nV{m} {n} {indices[number]}\n" for number, m, n in zip(*columns, strict=True)]
    return lines, chosen.astype(np.int64)
