"""Factors that are functions of scalars: unknown ones, exponentials, logarithms and powers.

Each is a head without slots, which holds its arguments. A product has one exponential at most, and
one power of each base. A power also takes in the other factors that equal its base, unless that
is a sum or a product of several scalars. Those are left to ``identities/scalars``.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import reduce
from operator import mul
from typing import Any

from lovelock import limits
from lovelock.algebra.canonical import canonical
from lovelock.algebra.combination import Combination
from lovelock.algebra.composite import Change, Composite, Elementary, checked_scalar, spellings_of
from lovelock.algebra.kinds.head import Factors, Terms
from lovelock.algebra.polynomial import Polynomial, sum_of_products
from lovelock.algebra.presentation import printed_key, readable_factors
from lovelock.algebra.printing.notation import Notation, lone_scalar
from lovelock.algebra.term import Term
from lovelock.algebra.upward import upward
from lovelock.errors import LovelockError
from lovelock.hints import Formula
from lovelock.kernel.codes import Product
from lovelock.kernel.products import heads_of
from lovelock.names import function_name, is_index_letter
from lovelock.scalars import coefficients
from lovelock.scalars.coefficients import Coefficient, comparable, normal


class Unknown(Composite):
    """An unknown function, differentiated once by the argument at each of the places ``by``."""

    by: tuple[int, ...]

    @staticmethod
    def of(name: str, by: Sequence[int], arguments: Sequence[Polynomial]) -> Unknown:
        """Pickles refer to this name."""
        limits.at_most(len(by), limits.DERIVATIVES, f"the number of derivatives of {name}")
        head = Unknown._new(name, sorted(by), arguments)
        head.by = tuple(sorted(by))
        head.role = f"a function of {len(arguments)} scalar" + ("s" if arguments[1:] else "")
        return head

    @property
    def orders(self) -> list[int]:
        """How often it is differentiated by each argument."""
        return [self.by.count(place) for place in range(len(self.arguments))]

    def applied_to(self, arguments: Sequence[Polynomial], change: Change = normal) -> Polynomial:
        return Unknown.of(self.name, self.by, arguments).alone()

    def slopes(self) -> Iterator[Polynomial]:
        for place in range(len(self.arguments)):
            yield Unknown.of(self.name, (*self.by, place), self.arguments).alone()

    def in_sympy(self, *arguments: Any) -> Any:
        import sympy

        from lovelock.scalars.functions import unknowns

        function = sympy.Function(self.name)
        return unknowns.Unknown(function, arguments, tuple(self.orders)).expression()

    def in_json(self, coefficient_text: Callable[[Coefficient], str]) -> dict[str, Any]:
        return {"function": self.name, "orders": self.orders}

    def __reduce__(self) -> tuple[Any, ...]:
        return Unknown.of, (self.name, self.by, self.arguments)


class Exponential(Elementary):
    """The exponential of a scalar that has no constant term."""

    is_merging = True
    spellings = spellings_of("exp")

    @staticmethod
    def of(argument: Polynomial) -> Exponential:
        """Pickles refer to this name."""
        return Exponential._new("exp", "", [argument])

    def applied_to(self, arguments: Sequence[Polynomial], change: Change = normal) -> Polynomial:
        return exp(arguments[0])

    def slopes(self) -> Iterator[Polynomial]:
        yield self.alone()

    def in_latex(self, argument: str) -> str:
        is_short = not re.search(r"[_^(]", argument) and not is_index_letter(argument)
        return f"e^{{{argument}}}" if is_short else rf"\exp\left({argument}\right)"

    def merged(self, coefficient: Coefficient, factors: Factors) -> Terms | None:
        arguments = [head.arguments[0] for head, _ in factors if isinstance(head, Exponential)]
        if len(arguments) == 1:
            return None
        rest = tuple(factor for factor in factors if not isinstance(factor[0], Exponential))
        return (exp(sum(arguments, Polynomial())) * sum_of_products([(coefficient, rest)]))._pairs()

    def __reduce__(self) -> tuple[Any, ...]:
        return Exponential.of, self.arguments


class Logarithm(Elementary):
    """The natural logarithm of a scalar that is no multiple of an exponential."""

    spellings = spellings_of("log")
    command = "ln"

    @staticmethod
    def of(argument: Polynomial) -> Logarithm:
        """Pickles refer to this name."""
        return Logarithm._new("log", "", [argument])

    def applied_to(self, arguments: Sequence[Polynomial], change: Change = normal) -> Polynomial:
        return log(arguments[0])

    def slopes(self) -> Iterator[Polynomial]:
        yield power(self.arguments[0], -1)

    def __reduce__(self) -> tuple[Any, ...]:
        return Logarithm.of, self.arguments


class Power(Composite):
    """A scalar to a power that is no natural number."""

    is_merging = True
    exponent: Coefficient

    @staticmethod
    def of(base: Polynomial, exponent: Coefficient) -> Power:
        """Pickles refer to this name."""
        head = Power._new("^", comparable(exponent), [base])
        head.exponent = exponent
        if multiple := head._component():
            head.base = multiple[1]
        return head

    @property
    def has_plain_base(self) -> bool:
        """Whether the base is one connected product, with no coefficient."""
        return self.base is not None and self.arguments[0][0].coefficient == 1

    def applied_to(self, arguments: Sequence[Polynomial], change: Change = normal) -> Polynomial:
        exponent = change(self.exponent)
        if not arguments[0] and not (coefficients.is_rational(exponent) and exponent >= 0):
            raise LovelockError(
                f"division by zero: {self.arguments[0]!r} vanishes here, "
                f"but its power {exponent} is needed"
            )
        return power(arguments[0], exponent)

    def slopes(self) -> Iterator[Polynomial]:
        yield self.exponent * power(self.arguments[0], normal(self.exponent - 1))

    def written_in(self, notation: Notation, arguments: list[str]) -> str:
        is_bare = lone_scalar(self.arguments[0]) is not None
        return notation.raised(arguments[0], self.exponent, is_bare)

    def in_sympy(self, *arguments: Any) -> Any:
        return arguments[0] ** coefficients.sympy_value(self.exponent)

    def in_json(self, coefficient_text: Callable[[Coefficient], str]) -> dict[str, Any]:
        return {"power": coefficient_text(self.exponent)}

    def _component(self) -> tuple[Coefficient, Product] | None:
        """The base as a multiple of one connected product, if it is that."""
        (base,) = self.arguments
        sign, key = canonical(base[0]._written())
        return (sign * base[0].coefficient, key[0]) if len(base) == len(key) == 1 else None

    def merged(self, coefficient: Coefficient, factors: Factors) -> Terms | None:
        others = list(factors)
        others.remove((self, ()))
        mine = self._component()

        def times(gained: Coefficient, scale: Coefficient, rest: Sequence[Any]) -> Terms:
            raised = power(self.arguments[0], normal(self.exponent + gained))
            return (raised * sum_of_products([(normal(coefficient * scale), tuple(rest))]))._pairs()

        for place, (head, _) in enumerate(others):
            if isinstance(head, Power):
                rest, theirs = others[:place] + others[place + 1 :], head._component()
                if head.arguments == self.arguments:
                    return times(head.exponent, 1, rest)
                if mine and theirs and mine[1] == theirs[1] and type(head.exponent) is int:
                    ratio = coefficients.raised(Fraction(1) * theirs[0] / mine[0], head.exponent)
                    return times(head.exponent, ratio, rest)
        sign, key = canonical(tuple(others))
        if mine is None or mine[1] not in key:
            return None
        number = key.count(mine[1])
        more, left = readable_factors(tuple(each for each in key if each != mine[1]))
        return times(number, sign * more * coefficients.raised(mine[0], -number), left)

    def __reduce__(self) -> tuple[Any, ...]:
        return Power.of, (*self.arguments, self.exponent)


class Function:
    """An unknown function of scalars, such as f(R) or G(φ, X).

    Parameters
    ----------
    name : str
        The name of the function. Call the object with its arguments to get a polynomial.

    Examples
    --------
    >>> from lovelock import Function, RicciScalar, nabla
    >>> f = Function("f")
    >>> nabla("-a", f(RicciScalar))
    f'(R) ∇_{a}R
    """

    __slots__ = ("_by", "_name")

    def __init__(self, name: str) -> None:
        if not isinstance(name, str):
            raise LovelockError(f"the name of a function is a string, not {limits.brief(name)}")
        self._name, self._by = function_name(name), tuple[int, ...]()

    def diff(self, *places: int) -> Function:
        """Return a derivative of the function.

        Parameters
        ----------
        *places : int
            The arguments to differentiate by, counted from 0. If none is given, the derivative is
            by the first argument.

        Returns
        -------
        Function
            The derivative, which is called like the function.

        Examples
        --------
        >>> from lovelock import Function, RicciScalar
        >>> Function("f").diff(0, 0)(RicciScalar)
        f''(R)
        """
        result = Function(self._name)
        more = [limits.whole_number(place, "the place of an argument") for place in places or [0]]
        result._by = tuple(sorted([*self._by, *more]))
        return result

    def __call__(self, *arguments: Formula) -> Polynomial:
        """Return the function at these arguments.

        Parameters
        ----------
        *arguments : Polynomial, Field or str
            Scalars, which may hold the curvature, fields and their derivatives.

        Returns
        -------
        Polynomial
            One term.

        Examples
        --------
        >>> from lovelock import Field, Function, RicciScalar
        >>> Function("f")(RicciScalar**2, Field("phi"))
        f(R^2, phi)
        """
        if len(arguments) <= max(self._by, default=0):
            raise LovelockError(f"{self!r} takes at least {max(self._by, default=0) + 1} arguments")
        limits.at_most(len(arguments), limits.RANK, f"the number of arguments of {self._name}")
        scalars = [checked_scalar(each, f"an argument of {self._name}") for each in arguments]
        return Unknown.of(self._name, self._by, scalars).alone()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Function) and (self._name, self._by) == (other._name, other._by)

    def __hash__(self) -> int:
        return hash((self._name, self._by))

    def __repr__(self) -> str:
        return f"Function({self._name!r})" + f".diff({', '.join(map(str, self._by))})" * bool(
            self._by
        )


def exp(scalar: Formula) -> Polynomial:
    """Return the exponential of a scalar. For powers of a scalar, use ``**``.

    Parameters
    ----------
    scalar : Polynomial, Field or str
        A formula without free indices.

    Returns
    -------
    Polynomial
        The exponential. Two exponentials merge when they are multiplied.

    Examples
    --------
    >>> from lovelock import Field, exp
    >>> phi = Field("phi")
    >>> exp(-2 * phi) * exp(phi) / phi
    exp(-phi) phi^(-1)
    """
    argument = checked_scalar(scalar, "the argument of exp")
    for term in argument:
        factors = term._written()
        if len(factors) == 1 and isinstance(factors[0][0], Logarithm):
            return power(factors[0][0].arguments[0], term.coefficient) * exp(argument - term)
    constant = coefficients.total(term.coefficient for term in argument if not term._written())
    varying = Combination.of(argument - constant).polynomial()
    result = Exponential.of(varying).alone() if varying else sum_of_products([(1, ())])
    return result * coefficients.exponential(constant) if constant != 0 else result


def log(scalar: Formula) -> Polynomial:
    """Return the natural logarithm of a scalar.

    Parameters
    ----------
    scalar : Polynomial, Field or str
        A formula without free indices.

    Returns
    -------
    Polynomial
        The logarithm. An exponential factor of the scalar comes out of it.

    Examples
    --------
    >>> from lovelock import Field, RicciScalar, exp, log, nabla
    >>> nabla("a", RicciScalar * log(RicciScalar))
    log(R) ∇^{a}R + ∇^{a}R
    >>> log(RicciScalar * exp(Field("phi")))
    phi + log(R)
    """
    terms = Combination.of(checked_scalar(scalar, "the argument of log"))
    argument = terms.polynomial()
    for head in terms.heads() if len(argument) == 1 else ():
        if isinstance(head, Exponential):
            return head.arguments[0] + log(argument * exp(-head.arguments[0]))
    if not terms.heads():
        import sympy

        value = coefficients.sympy_value(argument._constant("an argument"))
        if value.is_positive is False:
            raise LovelockError(f"the logarithm of {value} is no real number")
        base, exponent = value.as_base_exp()
        if value == 1 or base is sympy.E:
            return Polynomial() + (0 if value == 1 else exponent)
    return Logarithm.of(argument).alone()


def power(base: Polynomial, exponent: Coefficient) -> Polynomial:
    """A scalar to any constant power."""
    if type(exponent) is int and exponent >= 0:
        return base**exponent
    base = Combination.of(checked_scalar(base, "the base of such a power")).polynomial()
    if coefficients.is_rational(exponent):
        size = max(abs(exponent.numerator), exponent.denominator)
        limits.at_most(size, limits.EXPONENT, "the exponent")
    value, factors = base[0]._term() if base else (0, ())
    if len(base) < 2 and not factors:
        return sum_of_products([(coefficients.raised(value, exponent), ())])
    # A fractional power of a product is the product of powers only where all are positive.
    is_positive = value == 1 and len(factors) == 1 and isinstance(factors[0][0], Exponential)
    if len(base) > 1 or not (type(exponent) is int or is_positive):
        return Power.of(base, exponent).alone()
    sign, key = canonical(factors)
    result = sum_of_products([(coefficients.raised(sign * value, exponent), ())])
    ordered = sorted(key, key=lambda each: printed_key((each,)))
    return reduce(mul, (_component_power(each, exponent) for each in ordered), result)


def _component_power(component: Product, exponent: Coefficient) -> Polynomial:
    head = heads_of((component,))[0]
    if isinstance(head, Exponential):
        return exp(head.arguments[0] * exponent)
    if isinstance(head, Power):
        return power(head.arguments[0], normal(head.exponent * exponent))
    sign, factors = readable_factors((component,))
    raised = Power.of(sum_of_products([(1, factors)]), exponent).alone()
    return raised * coefficients.raised(sign, exponent)


def together(polynomial: Polynomial) -> Polynomial:
    """Return a polynomial in which the powers of each sum have all been lowered to the least one.

    So (1 + αR)^(1/2)/α - (1 + αR)^(-1/2)/α becomes R (1 + αR)^(-1/2), which has a value at α = 0.
    """
    heads = [head for head in polynomial._other_heads() if isinstance(head, Power)]
    for base in dict.fromkeys(head.arguments[0] for head in heads if len(head.arguments[0]) > 1):
        parts = [_without_power(term, base) for term in polynomial]
        polynomial = Polynomial()
        for exponent, rest in parts:
            steps = (normal(exponent - other) for other, _ in parts)
            lowered = max(step for step in steps if type(step) is int)
            polynomial += rest * base**lowered * power(base, normal(exponent - lowered))
    return polynomial


def _without_power(term: Term, base: Polynomial) -> tuple[Coefficient, Polynomial]:
    """Return the exponent of a base in a term, and the rest of that term."""
    coefficient, factors = term._term()
    for place, (head, _) in enumerate(factors):
        if isinstance(head, Power) and head.arguments[0] == base:
            rest = factors[:place] + factors[place + 1 :]
            return head.exponent, sum_of_products([(coefficient, rest)])
    return 0, +term


upward.together = together
upward.power = power
