"""A metric of symbolic dimension, as a warped product over its listed coordinates.

Of a space such as dΩ_{D-2}², two directions have coordinates. All its others make a *fibre* of
constant curvature. A polynomial is compactified on each fibre, and then evaluated as usual.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import product
from typing import Any

import sympy

from lovelock import limits
from lovelock.algebra.combination import Combination
from lovelock.algebra.contents import other_heads
from lovelock.algebra.fields import field_of
from lovelock.algebra.heads import tensor_head
from lovelock.algebra.kinds.head import Head
from lovelock.algebra.polynomial import Polynomial
from lovelock.calculus.rewriting import to_riemann
from lovelock.errors import LovelockError
from lovelock.geometry.components.connection import Connection
from lovelock.geometry.components.field_values import Value
from lovelock.geometry.components.general_dimension import joined_powers
from lovelock.geometry.components.tensors import Sums
from lovelock.geometry.reading.line_elements import Reading
from lovelock.geometry.reading.spaces import Fibre
from lovelock.names import standard_indices
from lovelock.scalars.coefficients import symbol
from lovelock.scalars.functions.forms import Forms
from lovelock.splitting.blocks import Blocks, Piece
from lovelock.splitting.densities import Delta
from lovelock.splitting.split import with_names
from lovelock.splitting.sums import Splitter
from lovelock.splitting.warps import WarpedProduct

_EXPONENT, _MIXED, _SECTIONAL = "the exponent", "the mixed curvature", "the curvature"


def _name(role: str, number: int) -> str:
    """Return the name of a field that belongs to a fibre. No user's field has such a name."""
    return f"{role} on fibre {number}"


def _size(number: int) -> Any:
    """Return the symbol for the dimension of a fibre, which may itself hold D."""
    return symbol(f"dimension_of_fibre_{number}")


class _OnFibre(WarpedProduct):
    """Each block of the curvature is one field, and a matrix may have a part along the fibre."""

    def __init__(self, number: int, fields: Mapping[str, Value]) -> None:
        self._number = number
        self._fields = fields
        super().__init__(+field_of(self._scalar(_EXPONENT)), _size(number), 0)
        mixed = tensor_head(_name(_MIXED, number), 2, "symmetric")
        self.curvature = self.curvature._replace(
            mixed=[Piece(1, ((mixed, ("-a", "-c")),))],
            fibre=[Piece(1, ((self._scalar(_SECTIONAL), ()),))],
        )

    def _scalar(self, role: str) -> str:
        return tensor_head(_name(role, self._number), 0, "none")

    def field(self, head: Head, names: Sequence[str]) -> Blocks:
        result = super().field(head, names)
        if head.rank == 2 and _name(head.name, self._number) in self._fields:
            piece = Piece(1, ((self._scalar(head.name), ()),), ("ab",))
            result.add(with_names(self.blocks("ab", [piece]), "ab", names))
        return result


def with_fibre_fields(reading: Reading, given: Mapping[str, Value]) -> dict[str, Value]:
    """Return the given fields, their parts along each fibre, and the fields that describe that."""
    fields = dict(given)
    for number, fibre in enumerate(reading.fibres):
        for name, value in given.items():
            _check_isotropy(name, value, fibre, reading.coordinates[fibre.last])
        last = fibre.last, fibre.last
        for name, value in list(fields.items()):
            if last in value.components:
                part = value.components[last] / reading.matrix[last]
                fields[_name(name, number)] = Value(0, {(): part})
        fields |= {_name(role, number): value for role, value in _geometry(reading, fibre).items()}
    return fields


def _geometry(reading: Reading, fibre: Fibre) -> dict[str, Value]:
    """Return σ of the warp factor e^{2σ}, and the blocks -∇∇σ - ∇σ ∇σ and k e^{-2σ} - (∇σ)²."""
    connection = Connection(reading.matrix, reading.coordinates, [fibre.warp], 2, reading.rules)
    field = connection.field
    warp = field.element(fibre.warp)
    slopes = Sums(field)
    for a, coordinate in enumerate(reading.coordinates):
        slopes.add((a,), field.derivative(warp, coordinate), warp**-1, field.number(1, 2))
    slope = slopes.tensor()
    mixed, sectional = Sums(field), Sums(field)
    sectional.add((), field.number(fibre.curvature), warp**-1)
    for key, value in connection.gradient(slope).components.items():
        mixed.add(key, -value)
    for ((a,), one), ((b,), other) in product(slope.components.items(), repeat=2):
        mixed.add((a, b), -one, other)
        sectional.add((), -one, other, connection.upper.components.get((a, b), field.zero))
    written = Forms(field).expression
    fields = {_EXPONENT: Value(0, {(): sympy.log(fibre.warp) / 2})}
    for role, rank, sums in ((_MIXED, 2, mixed), (_SECTIONAL, 0, sectional)):
        fields[role] = Value(rank, {key: written(x) for key, x in sums.tensor().components.items()})
    return fields


def _check_isotropy(name: str, value: Value, fibre: Fibre, coordinate: Any) -> None:
    for key, component in value.components.items():
        is_along = fibre.last in key and key != (fibre.last, fibre.last)
        if component != 0 and (is_along or component.has(coordinate)):
            raise LovelockError(
                f"{name} singles out the direction {coordinate}, which stands for all the further "
                "directions of a symbolic dimension; give the metric a fixed dimension"
            )


def compactified(
    polynomial: Polynomial, reading: Reading, fields: Mapping[str, Value]
) -> Polynomial:
    """Return the polynomial of the listed directions that has the same components along them."""
    if any(head.fixes_dimension for head in other_heads(polynomial)):
        raise LovelockError(
            f"the Levi-Civita tensor fixes the dimension, but this metric has {reading.dim}"
        )
    return _on_fibres(to_riemann(polynomial), 0, reading, fields)


def compactified_delta(
    factors: int, cuts: int, scale: Fraction, reading: Reading, fields: Mapping[str, Value]
) -> Polynomial:
    """The same for the traced wedge power that ``Geometry`` asks for."""
    most = limits.SPLIT_ORDER if reading.fibres[1:] else limits.SYMBOLIC_DIMENSION_ORDER
    limits.at_most(factors, most, "the order in a symbolic dimension")
    multiple = Combination([(scale / 4**factors, ())])
    deltas = [(Delta(factors, standard_indices(2 * cuts)), multiple)]
    first = _splitter(0, reading, fields).parts(deltas, Combination())
    return _on_fibres(first.polynomial(), 1, reading, fields)


def _splitter(number: int, reading: Reading, fields: Mapping[str, Value]) -> Splitter:
    is_last = number == len(reading.fibres) - 1
    split = _OnFibre(number, fields)
    return Splitter(split, base_dim=len(reading.coordinates) if is_last else None)


def _on_fibres(
    polynomial: Polynomial, first: int, reading: Reading, fields: Mapping[str, Value]
) -> Polynomial:
    for number in range(first, len(reading.fibres)):
        terms = Combination.of(polynomial.subs("D", symbol("D") + _size(number)))
        polynomial = _splitter(number, reading, fields).sum(terms).polynomial()
    sizes = {_size(number): fibre.dim for number, fibre in enumerate(reading.fibres)}
    return polynomial.subs({"D": len(reading.coordinates), **sizes})


def with_fibres(measure: Any, warps: Sequence[Any], fibres: Sequence[Fibre]) -> Any:
    """Return a determinant or a volume element, times a factor for each direction of each fibre."""
    for warp, fibre in zip(warps, fibres, strict=True):
        for base, exponent in (each.as_base_exp() for each in sympy.Mul.make_args(warp)):
            measure *= base ** sympy.expand(exponent * fibre.dim)
    return joined_powers(measure) if fibres else measure
