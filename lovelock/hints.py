"""Types that several public signatures share. They are text, so SymPy is not imported for them."""

from __future__ import annotations

from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence
    from fractions import Fraction

    import sympy

    from lovelock.algebra.fields import Field
    from lovelock.algebra.monomial import Monomial
    from lovelock.algebra.polynomial import Polynomial
    from lovelock.algebra.term import Term
    from lovelock.arrays import Array

#: A constant that is no floating-point number.
Exact: TypeAlias = "int | Fraction | sympy.Expr"
#: Whatever stands for a polynomial.
Formula: TypeAlias = "Polynomial | Term | Monomial | Field | str | Exact"
#: Fields, each as an object or as a declaration such as "F:2:closed".
Declarations: TypeAlias = "Sequence[Field | str] | Field | str"
#: Values for some names, which are all texts or all SymPy objects.
Values: TypeAlias = "Mapping[str, str | Exact] | Mapping[sympy.Expr, str | Exact]"
#: The value of a scalar or of a tensor on a symbolic metric.
Symbolic: TypeAlias = "sympy.Expr | sympy.Array"
#: The same on an array of numbers.
Numerical: TypeAlias = "int | Fraction | float | Array"
