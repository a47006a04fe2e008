"""Sums of monomials with exact coefficients."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import reduce
from math import comb
from typing import Any

from lovelock import limits
from lovelock.algebra.canonical import Key, canonical
from lovelock.algebra.contraction import juxtapose, rename_dummies_away
from lovelock.algebra.heads import HEAD_ORDER
from lovelock.algebra.like_terms import (
    LAZY_ADVICE,
    Entries,
    check_same_indices,
    collect,
    with_one_symbol_a_name,
)
from lovelock.algebra.monomial import (
    Factors,
    Monomial,
    degree,
    free_indices,
    pair_dummies,
    with_indices,
)
from lovelock.algebra.printing import notebook, text
from lovelock.algebra.printing.notebook import SHOWN_TERMS
from lovelock.algebra.term import Term
from lovelock.errors import LovelockError
from lovelock.names import checked_index, coupling_name, name_of
from lovelock.scalars import coefficients
from lovelock.scalars.coefficients import Coefficient, exact, is_scalar, normal, sympy_value
from lovelock.scalars.symbols import namesakes, symbols_in, unified


class Polynomial:
    """An immutable sum of products of curvature tensors, with equal products collected.

    Products are equal if they differ by the names of dummies, the order of factors, raising and
    lowering, or slot symmetries. The one exception keeps a density at one term per digraph: a
    product written as a digraph stays apart from its converse. ``==`` compares on these terms;
    :func:`simplify` knows the other identities.

    >>> square = Polynomial([(1, Monomial([("Ricci", ["a", "-b"]), ("Ricci", ["b", "-a"])]))])
    >>> R = Polynomial([(1, Monomial([("Scalar", [])]))])
    >>> (R**2 - 4 * square) / 2
    1/2 R^2 - 2 R^{a}_{b} R^{b}_{a}
    """

    __slots__ = ("_collected", "_listed")
    # At least one of the two is there; the other is made when it is first needed.
    _collected: Entries | None
    _listed: tuple[Term, ...] | None

    # Make NumPy and SymPy leave ``coefficient * polynomial`` to this class.
    __array_ufunc__ = None
    _op_priority = 100.0

    def __init__(self, terms: Iterable[Term | tuple[Coefficient, Monomial]] = ()) -> None:
        if isinstance(terms, str) or not isinstance(terms, Iterable):
            raise LovelockError("a Polynomial takes a list of terms; parse reads text")
        self._collected, self._listed = collect(map(_checked_term, terms)), None

    @classmethod
    def _of(cls, entries: Entries | None, terms: tuple[Term, ...] | None = None) -> Polynomial:
        """Wrap terms that are known to be distinct and not zero."""
        polynomial = cls.__new__(cls)
        polynomial._collected, polynomial._listed = entries, terms
        return polynomial

    def _entries(self) -> Entries:
        if self._collected is None:
            limits.at_most(len(self), limits.TERMS, "the number of terms to collect", LAZY_ADVICE)
            self._collected = collect(self._terms())
        return self._collected

    def _terms(self) -> tuple[Term, ...]:
        if self._listed is None:
            terms = [term for _, term in self._entries().values()]
            self._listed = tuple(sorted(terms, key=simplest_first))
        return self._listed

    def __len__(self) -> int:
        return len(self._terms() if self._collected is None else self._collected)

    def __iter__(self) -> Iterator[Term]:
        return iter(self._terms())

    def __getitem__(self, place: int) -> Term:
        return self._terms()[place]

    @property
    def degree(self) -> int:
        """The most curvature factors in any term."""
        return degree(self[-1]._written()) if self else 0

    @property
    def free_indices(self) -> tuple[str, ...]:
        """The free indices, which all terms share, in alphabetical order. Zero has none."""
        terms = self._listed or (term for _, term in self._entries().values())
        return next((free_indices(term._written()) for term in terms), ())

    @property
    def free_symbols(self) -> set[Any]:
        """The SymPy symbols in the coefficients."""
        return set().union(*(symbols_in(term.coefficient) for term in self))

    def subs(self, values: Any, value: Any = None, *, simultaneous: bool = False) -> Polynomial:
        """Put in values for couplings or for the dimension ``D``, given as symbols or names.

        As in SymPy, this takes a symbol and its value, a list of such pairs, which act one after
        the other, or a dictionary. The entries of a dictionary act at once.

        >>> from lovelock import parse
        >>> parse("(alpha + d) R").subs("alpha", 2).subs({"d": "D"})
        (D + 2) R
        """
        pairs = _substitutions(values, value)
        if len(pairs) > 1 and not (simultaneous or isinstance(values, Mapping)):
            return reduce(lambda polynomial, pair: polynomial.subs([pair]), pairs, self)
        named = {old: new for old, new in pairs if isinstance(old, str)}
        others = [(old, new) for old, new in pairs if not isinstance(old, str)]

        def changed(value: Coefficient) -> Coefficient:
            if others and not coefficients.is_rational(value):
                value, *sides = unified(value, *(sympy_value(x) for pair in others for x in pair))
                value = exact(value.subs(list(zip(sides[::2], sides[1::2], strict=True))))
            return coefficients.substituted(value, named)

        return self._mapped(changed)

    def applyfunc(self, function: Callable[[Any], Coefficient]) -> Polynomial:
        """Apply a function to each coefficient, which it gets as a SymPy expression.

        The result prints its coefficients in the form that the function gave them.

        >>> import sympy
        >>> from lovelock import parse
        >>> parse("(D - 1) (D - 2) R").applyfunc(sympy.expand)
        (D^2 - 3*D + 2) R
        """
        if not callable(function):
            raise LovelockError(f"applyfunc takes a function, not {limits.brief(function)}")

        def changed(value: Coefficient) -> Coefficient:
            new = function(sympy_value(value))
            return checked if coefficients.is_rational(checked := exact(new)) else new

        return self._mapped(changed)

    def _mapped(self, change: Callable[[Coefficient], Coefficient]) -> Polynomial:
        terms = [term._with(change(term.coefficient)) for term in self]
        if namesakes(term.coefficient for term in terms):
            return Polynomial(terms)
        return self._of(None, tuple(term for term in terms if term.coefficient != 0))

    def coeff(self, of: Any, power: int = 1) -> Any:
        """The coefficient of a product, or the polynomial that multiplies a power of a coupling.

        Like ``==``, this knows only the slot symmetries; :func:`express` knows more.

        >>> from lovelock import parse
        >>> action = parse("R + alpha (R^2 - 4 R_{ab} R^{ab})")
        >>> action.coeff("R^a_b R^b_a"), action.coeff("alpha"), action.coeff("alpha", 0)
        (-4*alpha, R^2 - 4 R_{ab} R^{ab}, R)
        """
        wanted = checked_polynomial(of)
        if len(wanted) != 1:
            raise LovelockError(f"coeff takes one product or one coupling, not {wanted!r}")
        scale, factors = wanted[0]._term()
        if not factors and not coefficients.is_rational(scale):
            return self._mapped(lambda value: coefficients.part_of(value, scale, power))
        if power != 1:
            return self.coeff(wanted**power)
        if self:
            check_same_indices(self.free_indices, wanted.free_indices, "the product")
        sign, key = canonical(factors)
        signed = ((*canonical(term._written()), term.coefficient) for term in self)
        found = coefficients.total(more * value for more, each, value in signed if each == key)
        return normal(Fraction(sign) * found / scale)

    def reindex(self, indices: Mapping[str, str]) -> Polynomial:
        """Rename, raise, lower or contract free indices.

        >>> from lovelock import tensor
        >>> tensor(1).reindex({"a": "-m", "-b": "-n"})
        -1/2 g_{mn} R + R_{mn}
        >>> tensor(1).reindex({"-b": "-a"})
        (1 - D/2) R
        """
        if not isinstance(indices, Mapping):
            raise LovelockError("reindex takes a dictionary, such as {'a': '-c'}")
        new = {checked_index(old): checked_index(index) for old, index in indices.items()}
        for old in new:
            if self and old not in self.free_indices:
                raise LovelockError(f"{old} is not among the free indices {self.free_indices}")
        taken = set(map(name_of, new.values()))
        return sum_of_products(
            (
                term.coefficient,
                pair_dummies(with_indices(rename_dummies_away(term._written(), taken), new)),
            )
            for term in self
        )

    def __add__(self, other: Any) -> Polynomial:
        other = _operand(other)
        if other is None:
            return NotImplemented
        if self and other:
            check_same_indices(self.free_indices, other.free_indices, "the second")
        else:
            return self or other
        entries = dict(self._entries())
        for key, (sign, term) in other._entries().items():
            if key not in entries:
                entries[key] = sign, term
                continue
            first_sign, first = entries[key]
            value = coefficients.total([first.coefficient, first_sign * sign * term.coefficient])
            if value == 0:
                del entries[key]
            else:
                entries[key] = first_sign, first._with(value)
        limits.at_most(len(entries), limits.TERMS, "the number of terms", LAZY_ADVICE)
        return self._of(with_one_symbol_a_name(entries))

    __radd__ = __add__

    def __neg__(self) -> Polynomial:
        return self._scaled(-1)

    def __pos__(self) -> Polynomial:
        return self

    def __sub__(self, other: Any) -> Polynomial:
        other = _operand(other)
        return NotImplemented if other is None else self + -other

    def __rsub__(self, other: Any) -> Polynomial:
        return (-self).__add__(other)

    def _scaled(self, factor: Coefficient) -> Polynomial:
        if factor == 0:
            return Polynomial()
        if self._collected is None:
            return self._mapped(lambda value: normal(factor * value))
        entries = self._collected.items()
        scaled = {k: (s, t._with(normal(factor * t.coefficient))) for k, (s, t) in entries}
        return self._of(with_one_symbol_a_name(scaled))

    def __mul__(self, other: Any) -> Polynomial:
        """Free indices of one name are summed over; dummies are kept apart."""
        if is_scalar(other):
            return self._scaled(exact(other))
        other = _operand(other)
        if other is None:
            return NotImplemented
        limits.at_most(self.degree + other.degree, limits.DEGREE, "the degree")
        limits.at_most(len(self) * len(other), limits.PRODUCT_TERMS, "the size of a product")
        return sum_of_products(
            (left.coefficient * right.coefficient, _times(left._written(), right._written()))
            for left in self
            for right in other
        )

    def __rmul__(self, other: Any) -> Polynomial:
        return (
            _operand(other) * self
            if isinstance(other, Monomial | Term | str)
            else self.__mul__(other)
        )

    def __truediv__(self, other: Any) -> Polynomial:
        if isinstance(other, Polynomial):
            raise LovelockError("a polynomial can be divided only by a coefficient")
        if not is_scalar(other):
            return NotImplemented
        if exact(other) == 0:
            raise LovelockError("division by zero")
        return self._scaled(Fraction(1) / exact(other))

    def __pow__(self, exponent: int) -> Polynomial:
        exponent = limits.whole_number(exponent, "the exponent of a polynomial")
        limits.at_most(exponent, limits.EXPONENT, "the exponent")
        limits.at_most(exponent * self.degree, limits.DEGREE, "the degree")
        if self.free_indices and exponent > 2:
            raise LovelockError("a power above 2 of a tensor would use its free indices too often")
        work = power_work(len(self), exponent, self.degree)
        limits.at_most(work, limits.PRODUCT_TERMS, "the size of a power")
        result = sum_of_products([(1, ())])
        for _ in range(exponent):
            result *= self
        return result

    def _values(self) -> dict[Key, Coefficient]:
        entries = self._entries().items()
        return {
            key: coefficients.comparable(sign * term.coefficient) for key, (sign, term) in entries
        }

    def __eq__(self, other: object) -> bool:
        try:
            operand = None if isinstance(other, str) else _operand(other)
        except LovelockError:
            operand = None
        if operand is None:
            return NotImplemented
        if len(self) != len(operand):
            return False
        return self._terms() == operand._terms() or self._values() == operand._values()

    def __hash__(self) -> int:
        values = self._values()
        # A constant equals its coefficient, so it must hash like it.
        return hash(values.get((), 0) if set(values) <= {()} else frozenset(values.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        # Terms are saved, never canonical forms, which depend on the version of nauty.
        return restored, (self._terms(),)

    def __str__(self) -> str:
        return _line(self._terms())

    def __repr__(self) -> str:
        more = len(self) - SHOWN_TERMS
        return _line(self._terms()[:SHOWN_TERMS]) + f" + ... ({more} more terms)" * (more > 0)

    def _latex(self, printer: Any = None) -> str:
        return notebook.one_line(term._term() for term in self)

    def _repr_latex_(self) -> str:
        shown = [term._term() for term in self._terms()[:SHOWN_TERMS]]
        return notebook.aligned(f"& {row}" for row in notebook.rows(shown, len(self)))


#: The reader of formulas lies above the algebra, and enters itself here.
_text_readers: list[Callable[[str], Polynomial]] = []
read_text_with = _text_readers.append


def restored(terms: tuple[Term, ...]) -> Polynomial:
    """The polynomial of distinct terms in their order. Pickles refer to this name."""
    return Polynomial._of(None, terms)


def sum_of_products(terms: Iterable[tuple[Coefficient, Factors]]) -> Polynomial:
    """The sum of products that are known to be valid."""
    return Polynomial._of(collect(Term(*term) for term in terms))


def checked_polynomial(value: Any) -> Polynomial:
    """A user's argument as a polynomial."""
    polynomial = _operand(value)
    if polynomial is None:
        raise LovelockError(f"expected a Polynomial or a formula, not {limits.brief(value)}")
    return polynomial


def power_work(terms: int, exponent: int, degree: int) -> int:
    """A bound on the products that a power takes, with long ones counted several times."""
    products = terms * comb(terms + exponent - 1, max(exponent - 1, 0)) if terms else 0
    return products * max(1, degree * exponent // 16)


def simplest_first(term: Term) -> tuple[int, int, int]:
    """A sort key: low degree, then few indices, then many scalars."""
    factors = term._written()
    sizes = [len(indices) for _, indices in factors]
    return degree(factors), sum(sizes), -sizes.count(0)


def _times(left: Factors, right: Factors) -> Factors:
    factors = pair_dummies(juxtapose(left, right))
    return tuple(sorted(factors, key=lambda factor: min(HEAD_ORDER[factor[0]], 2)))


def _line(terms: tuple[Term, ...]) -> str:
    line = " ".join(text.term(term.coefficient, term._written()) for term in terms)
    return text.leading(line) if line else "0"


def _operand(value: Any) -> Any:
    if isinstance(value, Polynomial):
        return value
    if isinstance(value, str):
        return _text_readers[-1](value)
    if isinstance(value, Monomial | Term):
        return Polynomial([value if isinstance(value, Term) else (1, value)])
    return Polynomial([(value, Monomial())]) if is_scalar(value) else None


def _substitutions(values: Any, value: Any) -> list[tuple[Any, Coefficient]]:
    """The arguments of ``subs`` as pairs: a name or an expression, and a coefficient."""
    if value is not None:
        values = [(values, value)]
    elif isinstance(values, Mapping):
        values = values.items()
    pairs: list[Any] = list(values) if isinstance(values, Iterable) else [None]
    if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs):
        raise LovelockError("subs takes a symbol and a value, or a dictionary such as {'D': 4}")
    return [(_replaced(old), _checked_constant(new)) for old, new in pairs]


def _replaced(old: Any) -> Any:
    if isinstance(old, str) or getattr(old, "is_Symbol", False):
        return coupling_name(getattr(old, "name", str(old)))
    if not is_scalar(old) or coefficients.is_rational(exact(old)):
        raise LovelockError(f"subs puts in values for couplings, not for {limits.brief(old)}")
    return old


def _checked_constant(value: Any) -> Coefficient:
    if not isinstance(value, str):
        return exact(value)
    polynomial = checked_polynomial(value)
    if any(term._written() for term in polynomial):
        raise LovelockError(
            f"a coupling cannot take the value {polynomial!r}, which holds a tensor"
        )
    return polynomial[0].coefficient if polynomial else 0


def _checked_term(term: Any) -> Term:
    if isinstance(term, Term):
        return term
    if not isinstance(term, tuple | list) or len(term) != 2 or not isinstance(term[1], Monomial):
        raise LovelockError(f"a term is a pair (coefficient, Monomial), not {limits.brief(term)}")
    return Term(exact(term[0]), term[1].factors)
