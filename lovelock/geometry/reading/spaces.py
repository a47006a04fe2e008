"""The line elements that papers abbreviate: dΩ², dΣ_k², dH² and that of a vector."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from itertools import count
from typing import Any, NamedTuple

import sympy

from lovelock import limits
from lovelock.errors import LovelockError
from lovelock.formats.formula.scalar.names import Name
from lovelock.formats.formula.scalar.reader import Piece, ScalarReader
from lovelock.formats.formula.scalar.values import Definition, differential
from lovelock.geometry.reading.named import angles
from lovelock.scalars.symbols import symbol_name

_KIND = re.compile(r"(Omega|Sigma|H(?=_)|vec[a-z]+|s(?=_))(?:hat|bar|tilde|prime)?(?:_?(\w+))?")
_CURVATURES = ("k", "kappa", "\\kappa", "κ", "K")
_OTHER_LETTERS = {"theta": "vartheta chi psi xi", "phi": "varphi psi xi", "r": "chi xi"}


class Space(NamedTuple):
    """A space of constant curvature. Its dimension may be a symbol, or not be given."""

    key: str
    letter: str
    curvature: Any
    dim: Any

    @classmethod
    def of(cls, key: str, name: Name | None, piece: Piece, reader: ScalarReader) -> Space | None:
        """The space that a differential stands for, if it looks like one."""
        kind = _KIND.fullmatch(key[2:])
        if kind is None:
            return None
        letter, typed = kind[1], kind[2] or ""
        if name and name.subscript and piece.source:
            typed = re.sub(r"[{}]|S\^", "", piece.source.text[slice(*name.subscript)])
        given = [each.strip("() ") for each in typed.split(",") if each.strip()]
        curved = [each for each in given if each in _CURVATURES]
        sizes = [each for each in given if each not in _CURVATURES]
        if len(curved) > 1 or len(sizes) > 1 or (letter in ("Sigma", "s") and not curved):
            raise LovelockError(f"define d{key[2:]}^2, or list {key[2:]} among the coordinates")
        numbers = [
            reader.number(Piece.of(each, f"the subscript of d{letter}"))
            for each in (*curved, *sizes)
        ]
        usual = {"Omega": 1, "H": -1}.get(letter, 0)
        return cls(key, letter, numbers[0] if curved else usual, numbers[-1] if sizes else None)

    @property
    def is_flat(self) -> bool:
        """Whether it has Cartesian coordinates."""
        return self.letter.startswith("vec")

    def names(self, taken: Collection[str]) -> list[str]:
        """The usual coordinates, unless other things have their names."""
        if self.is_flat:
            if self.letter == "vecx" and self.dim <= 3 and not {*"xyz"[: self.dim]} & {*taken}:
                return list("xyz"[: self.dim])
            free = (name for n in count(1) if (name := f"{self.letter[3:]}{n}") not in taken)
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
                form += steps[place]
            elif place or self.curvature == 1:
                form = steps[place] + sympy.sin(x) ** 2 * form
            else:
                form = steps[place] / (1 - self.curvature * x**2) + x**2 * form
        return Definition((), sympy.sqrt(form) if is_squared else form)


def with_dimensions(
    spaces: Sequence[Space], room: int | None, others: int, reader: ScalarReader
) -> list[Space]:
    """``room`` is the sum of their dimensions, if known, which may give D in dΩ_{D-2} its value."""
    unknown = [space for space in spaces if space.dim is None or not space.dim.is_number]
    left = None if room is None else room - sum(s.dim for s in spaces if s not in unknown)
    sized = []
    for space in spaces:
        dim, symbols = space.dim, getattr(space.dim, "free_symbols", ())
        if unknown == [space] and left is not None and len(symbols) < 2:
            for symbol in symbols:
                if (slope := dim.diff(symbol)).is_Rational and slope:
                    reader.known[symbol.name] = Definition((), symbol + (left - dim) / slope)
            dim = left
        elif unknown == [space] and dim is None:
            dim = 2 if space.letter == "Omega" else 4 - others
        elif space in unknown:
            raise LovelockError(
                f"the dimension of d{space.key[2:]} is not known; give that of the metric, or all "
                "its coordinates"
            )
        dim = limits.whole_number(dim, f"the dimension of d{space.key[2:]}", 1)
        sized.append(space._replace(dim=limits.at_most(dim, limits.DIMENSION, "the dimension")))
    return sized
