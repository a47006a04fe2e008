"""Choose the variables in which all atoms are rational functions, with the fewest relations.

Angles, and likewise exponents, are whole multiples of a few. A root or a symbolic power is the
exponential of a logarithm. What stands in a logarithm is taken to be positive, so that the
logarithm of a product of such things is the sum of theirs.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from typing import Any

import sympy
from sympy import LambertW, cos, cosh, exp, log, sin, sinh

from lovelock.scalars.functions import lattices
from lovelock.scalars.functions.atoms import Atoms, Slopes, is_power

_LARGEST_MULTIPLE, _LARGEST_POWER = 32, 200


@dataclass
class Generator:
    """A variable, which ``symbol`` stands for in images and slopes, and ``expression`` in results.

    If it is algebraic, the power ``degree`` of it is the ``radicand``.
    """

    symbol: Any
    expression: Any
    slopes: Slopes | None
    degree: int = 0
    radicand: Any = None


def _simplest_first(expressions: Any) -> list[Any]:
    return sorted(set(expressions), key=lambda x: (_size(x), sympy.default_sort_key(x)))


def _size(expr: Any) -> int:
    return sum(1 for _ in sympy.preorder_traversal(expr))


class Generators:
    """The generators for some atoms, and the image of each atom."""

    def __init__(self, atoms: Atoms) -> None:
        self.images = dict(atoms.images)
        self.listed: list[Generator] = []
        #: Each sine with its cosine, and the sign in cos² = 1 + sign sin².
        self.pairs: list[tuple[Any, Any, int]] = []
        found = _simplest_first(atoms.found)
        powers = [atom for atom in found if is_power(atom)]
        hyperbolic = [atom for atom in found if isinstance(atom, sinh | cosh)]
        self._add_waves([atom for atom in found if isinstance(atom, sin | cos)], sin, cos, -1)
        if _stand_alone(hyperbolic, powers):
            self._add_waves(hyperbolic, sinh, cosh, 1)
        else:
            for atom in hyperbolic:
                powers.append(up := exp(*atom.args, evaluate=False))
                self.images[atom] = (self._held(up) + _sign(atom) / self._held(up)) / 2
        self._add_powers(powers, found)
        for atom in found:
            if atom not in self.images:
                is_sign = isinstance(atom, sympy.sign) or atom is sympy.I
                square = sympy.Integer(-1 if atom is sympy.I else 1)
                self.listed.append(Generator(atom, atom, atoms.found[atom], 2 * is_sign, square))
        # A radicand may hold only variables that come later.
        self.listed.sort(key=lambda each: -_size(each.expression) - 1 if each.degree else 0)

    def _held(self, expr: Any) -> Any:
        """A symbol for an expression that SymPy would work out if it were multiplied."""
        self.images[symbol := sympy.Dummy()] = expr
        return symbol

    def _new(self, expression: Any, degree: int = 0, radicand: Any = None) -> Generator:
        self.listed.append(Generator(sympy.Dummy(), expression, [], degree, radicand))
        return self.listed[-1]

    def _add_waves(self, waves: Sequence[Any], odd: Any, even: Any, sign: int) -> None:
        angles = _simplest_first(wave.args[0] for wave in waves)
        divisors, multiples = lattices.lattice(angles, _LARGEST_MULTIPLE)
        with_cosine = {angles.index(wave.args[0]) for wave in waves if isinstance(wave, even)}
        units = {}
        for place, divisor in divisors.items():
            angle = angles[place] / divisor
            sine, cosine = self._new(odd(angle)), self._new(even(angle))
            s, c = units[place] = sine.symbol, cosine.symbol
            sine.slopes, cosine.slopes = [(c, angle)], [(sign * s, angle)]
            # Denominators cancel best in the one that the user wrote.
            if any(place in multiples[other] for other in with_cosine):
                sine.degree, sine.radicand = 2, sign * (c**2 - 1)
            else:
                cosine.degree, cosine.radicand = 2, 1 + sign * s**2
            self.pairs.append((s, c, sign))
        for wave in waves:
            sine_of, cosine_of = sympy.S.Zero, sympy.S.One
            for place, multiple in multiples[angles.index(wave.args[0])].items():
                s, c = units[place][0] * sympy.sign(multiple), units[place][1]
                for _ in range(abs(multiple)):
                    turned = sine_of * c + cosine_of * s, cosine_of * c + sign * sine_of * s
                    sine_of, cosine_of = map(self._held, turned)
            self.images[wave] = sine_of if isinstance(wave, odd) else cosine_of

    def _add_powers(self, powers: Sequence[Any], found: Sequence[Any]) -> None:
        logarithms = [atom for atom in found if isinstance(atom, log)]
        bases, forms = _logarithms(
            [x.args[0] for x in (*powers, *logarithms) if x.func != exp and x.args]
        )
        self._add_logarithms(logarithms, bases, forms)
        # The exponentials of these are known, so they go first into the basis.
        known = bases | {w: w.args[0] / w for w in found if isinstance(w, LambertW)}
        linear = {atom: forms[atom.args[0]] for atom in logarithms}
        exponents = [
            atom.exp * forms[atom.base] if atom.is_Pow else atom.as_base_exp()[1].xreplace(linear)
            for atom in powers
        ]
        divisors, multiples = lattices.lattice([*known, *exponents], _LARGEST_POWER)
        units, values = {}, list(known.values())
        for place, divisor in divisors.items():
            if place >= len(known):
                units[place] = self._power(powers[place - len(known)], divisor)
            elif divisor > 1:
                root = values[place] ** sympy.Rational(1, divisor)
                units[place] = self._new(root, divisor, values[place]).symbol
            else:
                units[place] = self._held(values[place])
        for atom, each in zip(powers, multiples[len(known) :], strict=True):
            self.images[atom] = sympy.Mul(*(units[place] ** n for place, n in each.items()))

    def _power(self, atom: Any, divisor: int) -> Any:
        base, exponent = (atom.base, atom.exp) if atom.args else (atom, sympy.S.One)
        generator = self._new(base ** (exponent / divisor))
        rate = generator.symbol / divisor
        generator.slopes = [(rate * log(base), exponent)]
        if base is not sympy.E:
            generator.slopes.append((rate * self._held(exponent) / self._held(base), base))
        return generator.symbol

    def _add_logarithms(self, atoms: Sequence[Any], bases: dict[Any, Any], forms: Any) -> None:
        used = {symbol for atom in atoms for symbol in forms[atom.args[0]].free_symbols}
        for symbol, base in bases.items():
            if symbol in used:
                self.listed.append(Generator(symbol, log(base), [(1 / self._held(base), base)]))
        self.images |= {atom: forms[atom.args[0]] for atom in atoms}


def _sign(wave: Any) -> int:
    return -1 if isinstance(wave, sinh) else 1


def _stand_alone(hyperbolic: Sequence[Any], powers: Sequence[Any]) -> bool:
    """Whether hyperbolic functions need no addition formula, and no exponential is related."""
    if any(atom.args[0].has(log) for atom in hyperbolic):
        return False
    exponents = [atom.as_base_exp()[1] for atom in powers if not atom.is_Pow]
    arguments = _simplest_first(atom.args[0] for atom in hyperbolic)
    found = lattices.combinations(lattices.as_vectors([*exponents, *arguments]))
    return all(len(each) == 1 and min(each) >= len(exponents) for each in found[len(exponents) :])


def _logarithms(positives: Sequence[Any]) -> tuple[dict[Any, Any], dict[Any, Any]]:
    """Symbols for the logarithms of some bases, and each logarithm as a sum of those."""
    given = _simplest_first(positives)
    vectors = lattices.as_factors(given)
    primes = sorted({int(key) for _, vector in vectors for key in vector if key.isdigit()})
    bases = [*map(sympy.Integer, primes), *given]
    vectors = [*((1, {str(prime): 1}) for prime in primes), *vectors]
    symbols, forms = [sympy.Dummy() for _ in bases], {}
    for place, each in enumerate(lattices.combinations([vector for _, vector in vectors])):
        is_whole = all(power.denominator == 1 for power in each.values())
        # x and -x cannot both be positive, so they are not related.
        if is_whole and prod(vectors[p][0] ** abs(q) for p, q in each.items()) != vectors[place][0]:
            each = {place: Fraction(1)}
        forms[bases[place]] = sympy.Add(*(power * symbols[p] for p, power in each.items()))
    used = set().union(*(forms[base].free_symbols for base in given))
    return {s: base for s, base in zip(symbols, bases, strict=True) if s in used}, forms
