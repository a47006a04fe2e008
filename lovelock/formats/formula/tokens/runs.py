# cython: annotation_typing=False, infer_types=False
"""Read Riemann and Ricci tensors with plain indices at a stroke, which is most of a long formula.

Whatever has spaces, brackets or anything else in its scripts is left to the reader of words.
"""

import re
from functools import lru_cache

from lovelock.formats.formula.tokens.scripts import slots_of
from lovelock.formats.formula.tokens.slots import Tensor
from lovelock.formats.formula.tree import Node
from lovelock.names import GREEK, parts

_INDICES = r"(?:(?:\\[a-z]++|[a-z])(?:(?:\{\})?_\{[0-9]++\})? ?)++"
_SCRIPT = rf"[_^]\{{{_INDICES}\}}"
# A product may go on in the next line. The look ahead rules out any further script.
_TENSOR = re.compile(
    rf"R(?P<scripts>{_SCRIPT}(?:{_SCRIPT}|(?:\{{\}}{_SCRIPT})*+)) *+"
    r"(?:\\\\\n& \\quad \\times (?=R))?"
    r"(?=[-+R]|\\\\|\n[-+]|\n\\end|\Z)"
)
_SCRIPTS = re.compile(rf"([_^])\{{({_INDICES})\}}")
_HEADS = {2: "Ricci", 4: "Riemann"}


def read_run(text: str, position: int) -> tuple[list[Node], int]:
    """The tensors that stand side by side from here on in LaTeX, and where the last one ends."""
    nodes, end = [], position
    while (match := _TENSOR.match(text, position)) and (tensor := _tensor(match["scripts"])):
        nodes.append(Node("tensor", position, tensor))
        end, position = match.end("scripts"), match.end()
    return nodes, end


@lru_cache(maxsize=65536)
def _tensor(scripts: str) -> Tensor | None:
    rows = list(map(_indices, _SCRIPTS.findall(scripts)))
    indices = sum(rows, ())
    is_stacked = len(rows) == 2 and not _SCRIPTS.sub("", scripts)
    if not all(rows) or len(indices) not in _HEADS or (is_stacked and len(rows[0]) != len(rows[1])):
        return None
    return Tensor(_HEADS[len(indices)], indices)


@lru_cache(maxsize=65536)
def _indices(script: tuple[str, str]) -> tuple[str, ...]:
    level, content = script
    is_word = len(content) > 1 and parts(content.strip())
    if is_word or not GREEK.issuperset(re.findall(r"\\([a-z]+)", content)):
        return ()
    return tuple(["-" * (level == "_") + slot.name for slot in slots_of(content, False)])
