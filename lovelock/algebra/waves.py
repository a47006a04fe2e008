"""The circular and hyperbolic functions. Sines and cosines are heads, and the rest quotients."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, ClassVar

from lovelock.algebra.combination import Combination
from lovelock.algebra.composite import Change, Elementary, checked_scalar, spellings_of
from lovelock.algebra.polynomial import Polynomial
from lovelock.algebra.printing.notation import split_sign
from lovelock.hints import Formula
from lovelock.scalars.coefficients import normal, sympy_value


class Wave(Elementary):
    """A sine or a cosine, circular or hyperbolic, of a scalar whose first term is positive."""

    is_odd: bool
    is_hyperbolic: bool
    #: The function that each one's derivative is a multiple of.
    _PARTNERS: ClassVar = {"sin": "cos", "cos": "sin", "sinh": "cosh", "cosh": "sinh"}

    @staticmethod
    def of(name: str, argument: Polynomial) -> Wave:
        """Pickles refer to this name."""
        head = Wave._new(name, "", [argument])
        head.is_odd = name.startswith("sin")
        head.is_hyperbolic = name.endswith("h")
        head.spellings = spellings_of(name)
        head.role = "the known function of that name"
        return head

    def applied_to(self, arguments: Sequence[Polynomial], change: Change = normal) -> Polynomial:
        return _wave(self.name, arguments[0])

    def _partner(self) -> Polynomial:
        return Wave.of(self._PARTNERS[self.name], self.arguments[0]).alone()

    def slopes(self) -> Iterator[Polynomial]:
        yield -self._partner() if self.name == "cos" else self._partner()

    def identity(self) -> Polynomial:
        """For a cosine, cos² + sin² - 1 or cosh² - sinh² - 1."""
        return self.alone() ** 2 + (-1 if self.is_hyperbolic else 1) * self._partner() ** 2 - 1

    def __reduce__(self) -> tuple[Any, ...]:
        return Wave.of, (self.name, *self.arguments)


def _wave(name: str, scalar: Any) -> Polynomial:
    terms = Combination.of(checked_scalar(scalar, f"the argument of {name}"))
    argument = terms.polynomial()
    if not terms.heads():
        import sympy

        value = getattr(sympy, name)(sympy_value(argument._constant("an angle")))
        if not value.has(sympy.Function):
            return Polynomial() + value
    if split_sign(argument[0].coefficient)[0] == "+":
        return Wave.of(name, argument).alone()
    head = Wave.of(name, -argument)
    return -head.alone() if head.is_odd else head.alone()


def sin(scalar: Formula) -> Polynomial:
    """Return the sine of a scalar.

    Parameters
    ----------
    scalar : Polynomial, Field or str
        A formula without free indices.

    Returns
    -------
    Polynomial
        The sine. :func:`simplify` knows the addition theorems, and sin² + cos² = 1.

    Examples
    --------
    >>> from lovelock import Field, simplify, sin
    >>> simplify(sin(-2 * Field("phi")))
    -2 cos(phi) sin(phi)
    """
    return _wave("sin", scalar)


def cos(scalar: Formula) -> Polynomial:
    """Return the cosine of a scalar.

    Parameters
    ----------
    scalar : Polynomial, Field or str
        A formula without free indices.

    Returns
    -------
    Polynomial
        The cosine. :func:`simplify` writes its square by that of the sine.

    Examples
    --------
    >>> from lovelock import Field, cos, simplify
    >>> simplify(cos(Field("phi")) ** 2)
    -(sin(phi))^2 + 1
    """
    return _wave("cos", scalar)


def tan(scalar: Formula) -> Polynomial:
    """Return the tangent of a scalar.

    Parameters
    ----------
    scalar : Polynomial, Field or str
        A formula without free indices.

    Returns
    -------
    Polynomial
        The sine divided by the cosine.

    Examples
    --------
    >>> from lovelock import Field, tan
    >>> tan(Field("phi"))
    sin(phi) (cos(phi))^(-1)
    """
    return sin(scalar) / cos(scalar)


def sinh(scalar: Formula) -> Polynomial:
    """Return the hyperbolic sine of a scalar.

    Parameters
    ----------
    scalar : Polynomial, Field or str
        A formula without free indices.

    Returns
    -------
    Polynomial
        The hyperbolic sine.

    Examples
    --------
    >>> from lovelock import Field, nabla, sinh
    >>> nabla("-a", sinh(Field("phi")))
    cosh(phi) ∇_{a}phi
    """
    return _wave("sinh", scalar)


def cosh(scalar: Formula) -> Polynomial:
    """Return the hyperbolic cosine of a scalar.

    Parameters
    ----------
    scalar : Polynomial, Field or str
        A formula without free indices.

    Returns
    -------
    Polynomial
        The hyperbolic cosine.

    Examples
    --------
    >>> from lovelock import Field, cosh, simplify, sinh
    >>> phi = Field("phi")
    >>> simplify(cosh(phi) ** 2 - sinh(phi) ** 2)
    1
    """
    return _wave("cosh", scalar)


def tanh(scalar: Formula) -> Polynomial:
    """Return the hyperbolic tangent of a scalar.

    Parameters
    ----------
    scalar : Polynomial, Field or str
        A formula without free indices.

    Returns
    -------
    Polynomial
        The hyperbolic sine divided by the hyperbolic cosine.

    Examples
    --------
    >>> from lovelock import Field, tanh
    >>> tanh(Field("phi"))
    sinh(phi) (cosh(phi))^(-1)
    """
    return sinh(scalar) / cosh(scalar)
