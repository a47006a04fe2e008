"""The induced metric and the extrinsic curvature of a surface on which a coordinate is given."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import sympy

from lovelock import limits
from lovelock.errors import LovelockError, warn
from lovelock.geometry.components.field_values import Value
from lovelock.geometry.components.results import shortest
from lovelock.geometry.components.tensors import Key
from lovelock.geometry.components.volume import evident_sign, volume_element
from lovelock.geometry.reading.fields import read_fields
from lovelock.geometry.reading.line_elements import Reading
from lovelock.names import field_name, plain_name
from lovelock.scalars.symbols import is_finite, symbol_name
from lovelock.theory.relatives import NORMALS

_CONSTANT = ("", "const", "const.", "constant")


class Hypersurface:
    """The surface x = F, where x is a coordinate, and F a constant or a function of the others."""

    def __init__(self, equation: Any, reading: Reading) -> None:
        self._reading = reading
        self._place, self._value = _read(equation, reading)
        #: F without the small parameters.
        self._limit = reading.rules.truncation.at_zero(self._value)
        self._coordinate = reading.coordinates[self._place]
        self._kept = [a for a in range(len(reading.coordinates)) if a != self._place]
        self._coordinates = tuple(reading.coordinates[a] for a in self._kept)
        #: The derivative of F by each coordinate of the surface.
        self._slopes = [self._value.diff(x) for x in self._coordinates]

    def induced(self) -> Reading:
        """Return the metric of the surface."""
        reading = self._reading
        size = len(self._kept)
        entries = self.pulled_back(Value(2, reading.matrix.todok())).components
        matrix = sympy.ImmutableMatrix(size, size, lambda a, b: entries.get((int(a), int(b)), 0))
        fibres = tuple(
            fibre._replace(warp=self._on_surface(fibre.warp), last=self._kept.index(fibre.last))
            for fibre in reading.fibres
        )
        definitions = {
            name: each
            for name, each in reading.vocabulary.definitions.items()
            if each.parameters or not each.value.has(self._coordinate)
        }
        vocabulary = reading.vocabulary._replace(definitions=definitions)
        constraints = tuple(map(self._on_surface, reading.rules.constraints))
        rules = reading.rules._replace(constraints=constraints)
        return Reading(matrix, self._coordinates, vocabulary, fibres, rules)

    def pulled_back(self, value: Value) -> Value:
        """Return the components of a field along the surface."""
        tangents = {a: [(place, 1)] for place, a in enumerate(self._kept)}
        tangents[self._place] = [each for each in enumerate(self._slopes) if each[1] != 0]
        sums: dict[Key, Any] = defaultdict(lambda: sympy.S.Zero)
        for key, component in value.components.items():
            for choice in product(*(tangents[a] for a in key)):
                weight = sympy.Mul(*(slope for _, slope in choice))
                sums[tuple(place for place, _ in choice)] += weight * self._on_surface(component)
        return Value(value.rank, {key: each for key, each in sums.items() if each != 0})

    def extrinsic_curvature(
        self, inverse: Any, christoffel: Mapping[Key, Any], normal: str | None
    ) -> Value:
        """Return K_ab = ∇_a n_b, for the unit normal that points towards larger x."""
        rules = self._reading.rules
        gradient = {a: -slope for a, slope in zip(self._kept, self._slopes, strict=True)}
        gradient[self._place] = sympy.S.One
        pairs = product(gradient, repeat=2)
        square = sympy.Add(
            *(self._on_surface(inverse[p]) * gradient[p[0]] * gradient[p[1]] for p in pairs)
        )
        square, vanishes = shortest(square, rules)
        lowest = sympy.factor(rules.truncation.at_zero(square))
        if lowest == 0 or vanishes:
            when = " without the small parameters" * bool(rules.truncation)
            raise LovelockError(f"this surface is null{when}, and so has no unit normal")
        sign = self._sign(lowest, normal)
        length = volume_element(lowest, lowest.free_symbols, sign)
        if rules.truncation:
            length *= sympy.sqrt(square / lowest)
        # The second covariant derivative of x - F.
        second: dict[Key, Any] = defaultdict(lambda: sympy.S.Zero)
        for (c, a, b), value in christoffel.items():
            second[a, b] -= value * gradient[c]
        for (a, slope), (b, x) in product(gradient.items(), enumerate(self._reading.coordinates)):
            second[a, b] += slope.diff(x)
        pulled = self.pulled_back(Value(2, second)).components
        return Value(
            2, {key: sign * shortest(each, rules)[0] / length for key, each in pulled.items()}
        )

    def _sign(self, square: Any, normal: str | None) -> int:
        """Return the square of the unit normal, from that of the gradient."""
        # Every symbol counts as positive, but none as small.
        evident = evident_sign(square, square.free_symbols)
        if normal is not None:
            sign = NORMALS[limits.one_of(normal, NORMALS, "the normal")]
            if evident == -sign:
                raise LovelockError(f"the normal of this surface is not {normal}")
            return sign
        # Far outside a black hole, its constants do not count.
        own = {*self._reading.coordinates, *self._value.free_symbols}
        far = square.xreplace(dict.fromkeys(square.free_symbols - own, sympy.S.Zero))
        sign = evident or evident_sign(sympy.factor(far), own)
        if not sign:
            warn("the kind of the normal is not evident, and is taken to be spacelike; give it")
        return sign or 1

    def _on_surface(self, expr: Any) -> Any:
        # A series holds only if it is regular where the small parameters leave the surface.
        for place in dict.fromkeys([self._limit, self._value]):
            value = expr.subs(self._coordinate, place)
            if not is_finite(value):
                raise LovelockError(f"the metric is singular at {self._coordinate} = {place}")
        return value


def checked_name(name: Any, fields: Sequence[str]) -> str:
    """Return the name of the extrinsic curvature."""
    if not isinstance(name, str):
        raise LovelockError(f"the name of a field is a string, not {limits.brief(name)}")
    if field_name(name) in fields:
        raise LovelockError(f"{name} is in use already; give the extrinsic curvature another name")
    return field_name(name)


def _read(equation: Any, reading: Reading) -> tuple[int, Any]:
    """Return the place of the coordinate x and its value, which is x itself if it is constant."""
    left, right = _sides(equation)
    names = list(map(symbol_name, reading.coordinates))
    if len(names) < 2:
        raise LovelockError("a line has no hypersurface with a metric")
    if left not in names:
        raise LovelockError(f"{left} is no coordinate; those are {', '.join(names)}")
    place = names.index(left)
    coordinate = value = reading.coordinates[place]
    if not isinstance(right, str) or right.strip() not in _CONSTANT:
        rank, components = read_fields({"surface": right}, reading, {})["surface"]
        value = components.get((), sympy.S.Zero)
        if rank or value.has(coordinate):
            raise LovelockError(f"give {left} as a function of the other coordinates")
    for fibre in reading.fibres:
        if value.has(last := reading.coordinates[fibre.last]) or fibre.last == place:
            raise LovelockError(
                f"{last} stands for all the further directions of a symbolic dimension, so a "
                "surface cannot single it out"
            )
    return place, value


def _sides(equation: Any) -> tuple[str, Any]:
    if isinstance(equation, str):
        left, _, right = equation.partition("=")
        return plain_name(left.strip(), "a coordinate"), right
    left, right = equation.args if isinstance(equation, sympy.Eq) else (equation, "")
    if not isinstance(left, sympy.Symbol):
        raise LovelockError(
            "a hypersurface is a coordinate, or an equation such as 'r = R' or 'r = a(t)'; "
            f"not {limits.brief(equation)}"
        )
    return symbol_name(left), right
