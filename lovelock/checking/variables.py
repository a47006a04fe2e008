"""Write tensors in normal form as polynomials in commuting variables, and back."""

from __future__ import annotations

from functools import reduce
from operator import mul
from typing import Any

import sympy

from lovelock.algebra.combination import Combination
from lovelock.algebra.functions import Exponential, Power, exp
from lovelock.algebra.heads import HEADS
from lovelock.algebra.polynomial import Polynomial
from lovelock.kernel.codes import Product
from lovelock.kernel.products import has_slots, heads_of
from lovelock.scalars.coefficients import sympy_value


class Variables:
    """A SymPy symbol for each connected product. A scalar field has the symbol of its name."""

    def __init__(self) -> None:
        self._expressions: dict[Product, Any] = {}
        self._polynomials: dict[Any, Polynomial] = {}
        self._tensors: set[Any] = set()

    def expression(self, polynomial: Polynomial) -> Any:
        """Return a polynomial as a SymPy expression."""
        values = Combination.of(polynomial).values()
        return sympy.Add(
            *(
                sympy.Mul(sympy_value(coefficient), *map(self._of_product, key))
                for key, coefficient in values.items()
            )
        )

    def _of_product(self, product: Product) -> Any:
        if product not in self._expressions:
            self._expressions[product] = self._new(product)
        return self._expressions[product]

    def _new(self, product: Product) -> Any:
        head = HEADS[heads_of((product,))[0]]
        if isinstance(head, Power):
            return self.expression(head.arguments[0]) ** sympy_value(head.exponent)
        if isinstance(head, Exponential):
            terms = sympy.Add.make_args(self.expression(head.arguments[0]))
            return sympy.Mul(*map(sympy.exp, terms))
        polynomial = Combination.of_key((product,)).polynomial()
        symbol = sympy.Symbol(str(polynomial))
        # Two formulas may give one name to tensors of different symmetry.
        while symbol in self._polynomials:
            symbol = sympy.Symbol(symbol.name + " ")
        self._polynomials[symbol] = polynomial
        if has_slots(product) or head.degree:
            self._tensors.add(symbol)
        return symbol

    def is_structure(self, variable: Any) -> bool:
        """Whether a variable has indices or curvature, and so is no mere function of the fields."""
        return variable in self._tensors

    def is_constant(self, variable: Any) -> bool:
        """Whether a symbol is a coupling."""
        return variable not in self._polynomials

    def polynomial(self, expr: Any) -> Polynomial:
        """Return the polynomial that an expression stands for."""
        if expr in self._polynomials:
            return self._polynomials[expr]
        if all(map(self.is_constant, expr.free_symbols)):
            return Polynomial() + expr
        if expr.is_Pow:
            return self.polynomial(expr.base) ** expr.exp
        parts = list(map(self.polynomial, expr.args))
        if isinstance(expr, sympy.exp):
            return exp(parts[0])
        return sum(parts, Polynomial()) if expr.is_Add else reduce(mul, parts)
