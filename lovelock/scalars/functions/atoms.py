"""The parts of some expressions that are no arithmetic, and the simplest relations among them."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import Any

import sympy
from sympy import besseli, besselj, besselk, bessely, cos, cosh, exp, log, pi, sin, sinh
from sympy.core.function import ArgumentIndexError

from lovelock.errors import LovelockError
from lovelock.scalars.functions.rules import Rules
from lovelock.scalars.functions.unknowns import as_unknown
from lovelock.scalars.rational_functions import is_arithmetic

#: The chain rule of a function: each outer derivative, with the argument that it belongs to.
Slopes = list[tuple[Any, Any]]

_QUOTIENTS = {
    sympy.tan: lambda x: sin(x) / cos(x),
    sympy.cot: lambda x: cos(x) / sin(x),
    sympy.sec: lambda x: 1 / cos(x),
    sympy.csc: lambda x: 1 / sin(x),
    sympy.tanh: lambda x: sinh(x) / cosh(x),
    sympy.coth: lambda x: cosh(x) / sinh(x),
    sympy.sech: lambda x: 1 / cosh(x),
    sympy.csch: lambda x: 1 / sinh(x),
}
#: The signs in Z_{n+1} = first * 2n Z_n/z + second * Z_{n-1}.
_RECURRENCES = {besselj: (1, -1), bessely: (1, -1), besseli: (-1, 1), besselk: (1, 1)}
_HIGHEST_ORDER = 20


def is_power(expr: Any) -> bool:
    """Whether an atom is a root, a symbolic power or an exponential."""
    return expr.is_Pow or isinstance(expr, exp) or expr is sympy.E


class Atoms:
    """All atoms of some expressions, and of their derivatives up to some order."""

    def __init__(
        self, expressions: Iterable[Any], coordinates: Collection[Any], order: int, rules: Rules
    ) -> None:
        self._rules = rules
        self._coordinates = coordinates
        #: Those that are written by others.
        self.images: dict[Any, Any] = {}
        #: The rest. An opaque one has slopes, unless it arose at the last order.
        self.found: dict[Any, Slopes | None] = {}
        self._seen: set[Any] = set()
        self._collect(expressions)
        for _ in range(order):
            for atom in [atom for atom, slopes in self.found.items() if slopes is None]:
                self.found[atom] = slopes = self._slopes(atom)
                self._collect(each for pair in slopes for each in pair)
        self._apply_wronskians()

    def _collect(self, expressions: Iterable[Any]) -> None:
        pending = list(expressions)
        while pending:
            expr = pending.pop()
            if expr.is_Rational or expr in self._seen:
                continue
            self._seen.add(expr)
            if is_arithmetic(expr):
                pending += expr.args
            elif (image := self._image(expr)) != expr:
                self.images[expr] = image
                pending.append(image)
            else:
                self.found[expr] = None
                pending += self._arguments(expr)

    def _image(self, atom: Any) -> Any:
        if isinstance(atom, sympy.Order):
            raise LovelockError(f"{atom} is no function; leave it out, and truncate the metric")
        unknown = as_unknown(atom)
        value = None if unknown is None else self._rules.value_of(unknown)
        return _rewritten(atom) if value is None else value

    def _arguments(self, atom: Any) -> Iterable[Any]:
        if unknown := as_unknown(atom):
            return unknown.arguments
        if atom.is_Pow and self._varies(atom.exp):
            return [*atom.args, log(atom.base)]
        is_plain = atom.is_Pow or atom.is_Function
        return [each for each in atom.args if is_plain and isinstance(each, sympy.Expr)]

    def _varies(self, expr: Any) -> bool:
        return not expr.free_symbols.isdisjoint(self._coordinates)

    def _slopes(self, atom: Any) -> Slopes:
        """Those of powers, logarithms and waves follow from their generators."""
        is_elementary = is_power(atom) or isinstance(atom, sin | cos | sinh | cosh | log)
        if is_elementary or atom.is_Symbol or not self._varies(atom):
            return []
        if unknown := as_unknown(atom):
            places = enumerate(unknown.arguments)
            return [(unknown.by(p).expression(), each) for p, each in places if self._varies(each)]
        if isinstance(atom, sympy.sign):
            return [(2 * sympy.DiracDelta(*atom.args), *atom.args)]
        if atom.is_Function and all(isinstance(each, sympy.Expr) for each in atom.args):
            try:
                places = enumerate(atom.args, 1)
                return [(atom.fdiff(p), each) for p, each in places if self._varies(each)]
            except ArgumentIndexError:
                pass
        return [(atom.diff(x), x) for x in self._coordinates if atom.has(x)]

    def _apply_wronskians(self) -> None:
        for atom in [each for each in self.found if isinstance(each, bessely | besselk)]:
            (order, z), is_y = atom.args, isinstance(atom, bessely)
            first = besselj if is_y else besseli
            below, above, own = first(order - 1, z), first(order, z), atom.func(order - 1, z)
            if all(each in self.found for each in (below, above, own)):
                del self.found[atom]
                wronskian = above * own - 2 / (pi * z) if is_y else 1 / z - above * own
                self.images[atom] = wronskian / below


def _rewritten(atom: Any) -> Any:
    """An atom by simpler ones, or else itself."""
    if unknown := as_unknown(atom):
        return unknown.expression()
    if isinstance(atom, sympy.Derivative | sympy.Subs):
        return atom.doit(deep=False)
    if atom.func in _QUOTIENTS:
        return _QUOTIENTS[atom.func](*atom.args)
    if atom.func in _RECURRENCES:
        return _by_recurrence(atom)
    if isinstance(atom, sin | cos):
        return _without_phase(atom)
    if atom.is_Pow or isinstance(atom, log):
        return _by_factors(atom)
    return atom


def _by_recurrence(atom: Any) -> Any:
    """A Bessel function by those whose order has a number from 0 to 2 in it."""
    (order, z), kind, (first, second) = atom.args, atom.func, _RECURRENCES[atom.func]
    number = order.as_coeff_Add(rational=True)[0]
    if 2 <= number <= _HIGHEST_ORDER:
        return first * 2 * (order - 1) / z * kind(order - 1, z) + second * kind(order - 2, z)
    if -_HIGHEST_ORDER <= number < 0:
        return second * (kind(order + 2, z) - first * 2 * (order + 1) / z * kind(order + 1, z))
    return atom


def _without_phase(atom: Any) -> Any:
    """Take a part such as π/3 out of an angle."""
    phase = atom.args[0].coeff(pi).as_coeff_Add(rational=True)[0] * pi
    rest = atom.args[0] - phase
    if not phase or not rest or (sin(phase) * cos(phase)).has(sin, cos):
        return atom
    other = cos(rest) if isinstance(atom, sin) else -sin(rest)
    return atom.func(rest) * cos(phase) + other * sin(phase)


def _by_factors(atom: Any) -> Any:
    """Take powers, which are positive, out of a root, a symbolic power or a logarithm."""
    base, *exponent = atom.args
    powers = [f for f in sympy.Mul.make_args(base) if is_power(f) and not is_arithmetic(f)]
    if not powers:
        return atom
    rest, pairs = base / sympy.Mul(*powers), [each.as_base_exp() for each in powers]
    if exponent:
        return sympy.Mul(rest ** exponent[0], *(b ** (e * exponent[0]) for b, e in pairs))
    return sympy.Add(log(rest), *(e * log(b) for b, e in pairs))
