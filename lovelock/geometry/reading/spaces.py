"""The line elements that papers abbreviate: dΩ², dΣ_k², dH² and those of flat spaces."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from itertools import count
from typing import Any, NamedTuple

import sympy

from lovelock import limits
from lovelock.errors import LovelockError, warn
from lovelock.geometry.reading.inputs import checked_dimension
from lovelock.geometry.reading.named import angles
from lovelock.reading.scalars.pieces import Piece
from lovelock.reading.scalars.quantities import Typed
from lovelock.reading.scalars.reader import ScalarReader
from lovelock.reading.scalars.values import Definition, differential
from lovelock.scalars.symbols import symbol_name
from lovelock.syntax.tokens import Token, joined

_KIND = re.compile(
    r"(Omega|Sigma|H(?=_)|(?:vec|flat|mink)[a-z]+|s(?=_)|[xy](?=_[DdnNp](?:plus|minus)[0-9]))"
    r"(?:hat|bar|tilde|prime)?(?:_?(\w+))?"
)
_CURVATURES = ("k", "kappa", "K")
_OTHER_LETTERS = {"theta": "vartheta chi psi xi", "phi": "varphi psi xi", "r": "chi xi"}
#: A subscript with other letters is more likely a label than a dimension.
_DIMENSIONS = ("D", "d", "n", "N", "m", "p", "q")
#: The directions that get coordinates in a space of symbolic dimension.
LISTED_DIRECTIONS = 2


class Fibre(NamedTuple):
    """The directions without coordinates in a space of symbolic dimension."""

    dim: Any
    #: 1 for a sphere, and 0 for flat directions.
    curvature: int
    #: The factor of its line element.
    warp: Any
    #: The place of that space's last coordinate, which they are all equivalent to.
    last: int


class Space(NamedTuple):
    """A space of constant curvature. Its dimension may be a symbol, or not be given."""

    key: str
    letter: str
    curvature: Any
    dim: Any

    @classmethod
    def of(cls, key: str, name: Typed | None, piece: Piece, reader: ScalarReader) -> Space | None:
        """The space that a differential stands for, if it looks like one."""
        kind = _KIND.fullmatch(key[2:])
        if kind is None:
            return None
        letter = kind[1]
        label = f"the subscript of d{letter}"
        if name is not None and name.subscript is not None:
            given = [piece.of_tokens(each) for each in _entries(name.subscript.tokens)]
        else:
            given = [Piece.of(kind[2], label)] if kind[2] else []
        curved = [each for each in given if joined(each.content) in _CURVATURES]
        sizes = [each for each in given if joined(each.content) not in _CURVATURES]
        if len(curved) > 1 or len(sizes) > 1 or (letter in ("Sigma", "s") and not curved):
            raise LovelockError(f"define d{key[2:]}^2, or list {key[2:]} among the coordinates")
        numbers = list(map(reader.number, (*curved, *sizes)))
        usual = {"Omega": 1, "H": -1}.get(letter, 0)
        return cls(key, letter, numbers[0] if curved else usual, numbers[-1] if sizes else None)

    @property
    def is_flat(self) -> bool:
        """Whether it has Cartesian coordinates."""
        return self.letter not in ("Omega", "Sigma", "H", "s")

    @property
    def is_symbolic(self) -> bool:
        """Whether its dimension is a symbol."""
        return not isinstance(self.dim, int)

    @property
    def has_time(self) -> bool:
        """Whether it is Minkowski's space, whose first coordinate is the time."""
        return self.letter.startswith("mink")

    @property
    def shown(self) -> str:
        """Its name in a message."""
        indexed = re.fullmatch("d (flat|mink)(.*)", self.key)
        if indexed is None:
            return self.key.replace(" ", "")
        return f"d{indexed[2]}^{'mu' if self.has_time else 'i'}"

    def names(self, taken: Collection[str]) -> list[str]:
        """The usual coordinates, unless other things have their names.

        A symbolic dimension has those that are listed, and one more to stand for its fibre.
        """
        if self.is_symbolic:
            return self._replace(dim=5).names(taken)[: LISTED_DIRECTIONS + 1]
        if self.is_flat:
            letter = re.sub("^(?:vec|flat|mink)", "", self.letter)
            usual = ("txyz" if self.has_time else "xyz")[: self.dim]
            if letter == "x" and len(usual) == self.dim and not {*usual} & {*taken}:
                return list(usual)
            free = (name for n in count(1 - self.has_time) if (name := f"{letter}{n}") not in taken)
            return [next(free) for _ in range(self.dim)]
        is_round, names = self.curvature == 1, list[str]()
        for usual in ["r" if self.dim == 3 else "chi"] * (not is_round) + angles(
            self.dim - (not is_round)
        ):
            letter = usual.rstrip("0123456789")
            others = [x + usual[len(letter) :] for x in _OTHER_LETTERS.get(letter, "").split()]
            choices = [usual, *others, *(f"{letter}_{n}" for n in range(1, 99))]
            names.append(next(name for name in choices if name not in (*taken, *names)))
        return names

    def definition(self, coordinates: Sequence[Any], is_squared: bool) -> Definition:
        """The line element, or its root."""
        steps = [differential(symbol_name(each)) ** 2 for each in coordinates]
        form = sympy.S.Zero
        for place, x in reversed(list(enumerate(coordinates))):
            if self.is_flat:
                form += -steps[place] if self.has_time and not place else steps[place]
            elif place or self.curvature == 1:
                form = steps[place] + sympy.sin(x) ** 2 * form
            else:
                form = steps[place] / (1 - self.curvature * x**2) + x**2 * form
        return Definition((), sympy.sqrt(form) if is_squared else form)


def with_dimensions(
    spaces: Sequence[Space], room: Any, others: int, reader: ScalarReader
) -> list[Space]:
    """``room`` is the sum of their dimensions, if known, which may give D in dΩ_{D-2} its value."""
    unknown = [space for space in spaces if space.dim is None or not space.dim.is_number]
    left = None if room is None else room - sum(s.dim for s in spaces if s not in unknown)
    own = set(map(symbol_name, getattr(left, "free_symbols", ())))
    sized = []
    for space in spaces:
        dim, symbols = space.dim, getattr(space.dim, "free_symbols", ())
        names = set(map(symbol_name, symbols))
        if unknown == [space] and left is not None and len(symbols) < 2 and not names & own:
            for symbol in symbols:
                if (slope := dim.diff(symbol)).is_Rational and slope:
                    reader.known[symbol.name] = Definition((), symbol + (left - dim) / slope)
            dim = left
        elif unknown == [space] and dim is None:
            dim = _usual_dimension(space, others, len(spaces))
        elif space in unknown and not (names and names <= (own if room else {*_DIMENSIONS})):
            raise LovelockError(
                f"the dimension of {space.shown} is not known; give that of the metric, or all "
                "its coordinates"
            )
        space = space._replace(dim=checked_dimension(dim, f"the dimension of {space.shown}"))
        if not space.is_symbolic:
            limits.at_most(space.dim, limits.DIMENSION, "the dimension")
        sized.append(space)
    return sized


def _usual_dimension(space: Space, others: int, spaces: int) -> int:
    """A sphere has two dimensions, and any other space fills a spacetime of four."""
    if space.letter == "Omega":
        return 2
    dim = 4 if space.has_time else min(4 - others, 3 if space.letter.startswith("flat") else 4)
    if dim > 0 and space.is_flat and (spaces > 1 or others != (0 if space.has_time else 1)):
        warn(f"{space.shown} is taken to have {dim} directions; give the dimension of the metric")
    return dim


def _entries(subscript: list[Token]) -> list[list[Token]]:
    """Return the parts between the commas of a subscript such as (D-2), k,3 or S^3."""
    tokens = [token for token in subscript if token.text not in ("{", "}")]
    if joined(tokens[:1] + tokens[-1:]) == "()":
        tokens = tokens[1:-1]
    texts = [token.text for token in tokens]
    if "^" in texts and joined(tokens[: texts.index("^")]) in ("S", "\\mathbbS"):
        tokens = tokens[texts.index("^") + 1 :]
    entries: list[list[Token]] = [[]]
    for token in tokens:
        if token.text == ",":
            entries.append([])
        else:
            entries[-1].append(token)
    return list(filter(None, entries))
