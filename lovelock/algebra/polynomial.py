"""Sums of monomials with exact coefficients."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cache, partial, reduce
from math import comb
from operator import mul
from typing import TYPE_CHECKING, Any

from lovelock import limits
from lovelock.algebra.canonical import canonical
from lovelock.algebra.contraction import in_slots, juxtapose
from lovelock.algebra.factors import degree, free_indices, pair_dummies
from lovelock.algebra.fields import Field, Fields
from lovelock.algebra.heads import HEADS
from lovelock.algebra.kinds.head import Factors, Head, Place, Terms
from lovelock.algebra.like_terms import (
    LAZY_ADVICE,
    Entries,
    added,
    check_same_indices,
    collect,
    side_by_side,
    with_one_symbol_a_name,
)
from lovelock.algebra.monomial import Monomial
from lovelock.algebra.operand import Operand
from lovelock.algebra.printing import notebook, text
from lovelock.algebra.printing.notation import leading
from lovelock.algebra.printing.notebook import SHOWN_TERMS
from lovelock.algebra.roles import check_roles
from lovelock.algebra.substitution import checked_pairs, substituted
from lovelock.algebra.term import Term
from lovelock.algebra.upward import upward
from lovelock.errors import LovelockError
from lovelock.hints import Exact, Formula, Values
from lovelock.kernel.codes import Key
from lovelock.names import checked_index
from lovelock.scalars import coefficients
from lovelock.scalars.coefficients import Coefficient, exact, is_scalar, normal, sympy_value
from lovelock.scalars.symbols import namesakes, symbols_in

if TYPE_CHECKING:
    import sympy


class Polynomial:
    """An immutable sum of products of tensors, with equal products collected.

    Two products are equal if they differ by the names of dummies, by the order of factors, by
    raising and lowering, or by the symmetries of each tensor's slots. ``==`` compares polynomials
    in this sense, and :func:`simplify` knows the other identities. One exception keeps a density at
    one term for each digraph: a product whose Riemann tensors all have one pair up and one pair
    down stays apart from the product with those pairs exchanged.

    Parameters
    ----------
    terms : iterable
        Each is a :class:`Term`, or a pair of an exact coefficient and a :class:`Monomial`. Without
        terms the polynomial is zero. :func:`parse` is the usual way to make a polynomial.

    Examples
    --------
    >>> from lovelock import Monomial, Polynomial, parse
    >>> square = Polynomial([(1, Monomial([("Ricci", ["a", "-b"]), ("Ricci", ["b", "-a"])]))])
    >>> (parse("R^2") - 4 * square) / 2
    1/2 R^2 - 2 R^{a}_{b} R^{b}_{a}
    """

    __slots__ = ("_collected", "_heads", "_listed")
    # At least one of the two is there; the other is made when it is first needed.
    _collected: Entries | None
    _listed: tuple[Term, ...] | None
    _heads: tuple[Head, ...] | None

    # Make NumPy and SymPy leave ``coefficient * polynomial`` to this class.
    __array_ufunc__ = None
    _op_priority = 100.0

    def __init__(self, terms: Iterable[Term | tuple[Exact, Monomial]] = ()) -> None:
        if isinstance(terms, str) or not isinstance(terms, Iterable):
            raise LovelockError("a Polynomial takes a list of terms; parse reads text")
        self._collected, self._listed, self._heads = collect(map(_checked_term, terms)), None, None
        self._checked()

    @classmethod
    def _of(cls, entries: Entries | None, terms: tuple[Term, ...] | None = None) -> Polynomial:
        """Wrap terms that are known to be distinct and not zero."""
        polynomial = cls.__new__(cls)
        polynomial._collected, polynomial._listed, polynomial._heads = entries, terms, None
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

    def _pairs(self) -> Terms:
        return [term._term() for term in self]

    def _unordered(self) -> Iterable[Term]:
        return self._listed or (term for _, term in self._entries().values())

    def _other_heads(self) -> tuple[Head, ...]:
        """All heads but the plain ones, also those inside functions."""
        if self._heads is None:
            found = {head for term in self._unordered() for head, _ in term._written()}
            mine = [head for head in found if isinstance(head, Head)]
            inner = [h for head in mine for each in head.arguments for h in each._other_heads()]
            self._heads = tuple(sorted({*mine, *inner}))
        return self._heads

    def _all_terms(self) -> Iterator[Term]:
        """The terms, and those of the arguments of functions."""
        yield from self._unordered()
        for head in self._other_heads():
            for argument in head.arguments:
                yield from argument._unordered()

    def _all_coefficients(self) -> list[Coefficient]:
        """Those of all terms, and the exponents."""
        exponents = [getattr(head, "exponent", 0) for head in self._other_heads()]
        return [term.coefficient for term in self._all_terms()] + exponents

    def _checked(self) -> Polynomial:
        if heads := self._other_heads():
            names = {HEADS[h].name for term in self._all_terms() for h, _ in term._written()}
            check_roles(heads, self._all_coefficients(), "Weyl" in names)
        return self

    def _constant(self, role: str) -> Coefficient:
        """The coefficient that this polynomial is, where nothing else will do."""
        if any(term._written() for term in self):
            raise LovelockError(f"{role} must be a constant, but {self!r} holds a tensor")
        return self[0].coefficient if self else 0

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
        return next((free_indices(term._written()) for term in self._unordered()), ())

    @property
    def fields(self) -> tuple[Field, ...]:
        """The fields that it holds, by their names."""
        found = {head.name: head for head in self._other_heads() if head.is_field}
        return Fields(Field._of(found[name]) for name in sorted(found))

    @property
    def free_symbols(self) -> set[sympy.Symbol]:
        """The SymPy symbols in the coefficients."""
        return set().union(*map(symbols_in, self._all_coefficients()))

    def subs(
        self,
        values: str | sympy.Symbol | Values | Iterable[tuple[str | sympy.Symbol, str | Exact]],
        value: str | Exact | None = None,
        *,
        simultaneous: bool = False,
    ) -> Polynomial:
        """Return the polynomial with values for some couplings, or for the dimension ``D``.

        Parameters
        ----------
        values : str, sympy.Symbol, list or dict
            One symbol or its name; or a list of pairs (symbol, value), which act one after the
            other; or a dictionary, whose entries act at once.
        value : int, Fraction, sympy.Expr or str, optional
            The value, if ``values`` is one symbol.
        simultaneous : bool
            If true, the pairs of a list act at once too.

        Returns
        -------
        Polynomial
            The polynomial with its new coefficients.

        Examples
        --------
        >>> from lovelock import parse
        >>> parse("(alpha + d) R").subs("alpha", 2).subs({"d": "D"})
        (D + 2) R
        """
        pairs = checked_pairs(values, value, checked_polynomial)
        if len(pairs) > 1 and not (simultaneous or isinstance(values, Mapping)):
            return reduce(lambda polynomial, pair: polynomial.subs([pair]), pairs, self)
        change = partial(substituted, pairs=pairs)
        try:
            result = self._mapped(change)
        except LovelockError:
            # Partial fractions may have a pole in a coupling that their sum does not have.
            result = upward.together(self)._mapped(change)
        if not self._other_heads():
            return result
        if fields := [old for old, _ in pairs if old in self.fields]:
            raise LovelockError(f"{fields[0]} is a field, and no coupling; use replace for it")
        inner = partial(Polynomial.subs, values=pairs, simultaneous=True)
        return map_arguments(result, inner, change)

    def applyfunc(self, function: Callable[[sympy.Expr], Exact]) -> Polynomial:
        """Return the polynomial with a function applied to each coefficient.

        Parameters
        ----------
        function : callable
            It gets each coefficient as a SymPy expression, and returns the new coefficient.

        Returns
        -------
        Polynomial
            It prints its coefficients in the form that the function gave them.

        Examples
        --------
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
        if namesakes({term.coefficient for term in terms}):
            return Polynomial(terms)
        result = self._of(None, tuple(term for term in terms if term.coefficient != 0))
        return result._checked_after(self)

    def _checked_after(self, *operands: Polynomial) -> Polynomial:
        """Check a result, unless all that went into it was pure curvature."""
        if any(operand._other_heads() for operand in operands):
            return self._checked()
        self._heads = ()
        return self

    def coeff(self, of: Formula, power: int = 1) -> Exact | Polynomial:
        """Return the coefficient of a product, or the polynomial beside a power of a coupling.

        Like ``==``, this knows the symmetries of the slots alone. :func:`express` knows the other
        identities too.

        Parameters
        ----------
        of : Polynomial, Monomial, sympy.Symbol or str
            One product of tensors, or a coupling.
        power : int
            The power of the coupling.

        Returns
        -------
        int, Fraction, sympy.Expr or Polynomial
            A constant for a product, and a polynomial for a coupling.

        Examples
        --------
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
        """Return the polynomial with its free indices renamed, raised, lowered or contracted.

        Parameters
        ----------
        indices : dict
            The new index for each old one. A minus sign marks a lower index. Two indices that get
            the same name are summed over.

        Returns
        -------
        Polynomial
            The tensor with its new indices.

        Examples
        --------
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
        return sum_of_products(in_slots(self._pairs(), new))

    def __add__(self, other: Any) -> Polynomial:
        other = _operand(other)
        if other is None:
            return NotImplemented
        if self and other:
            check_same_indices(self.free_indices, other.free_indices, "the second")
        else:
            return self or other
        terms = side_by_side(self._listed, other._listed)
        if terms is not None and None in (self._collected, other._collected):
            return self._of(None, terms)._checked_after(self, other)
        return self._of(added(self._entries(), other._entries()))._checked_after(self, other)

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
        # A density has thousands of terms for each distinct coefficient.
        times = cache(lambda value: normal(factor * value))
        if self._collected is None:
            return self._mapped(times)
        entries = self._collected.items()
        scaled = {key: (sign, term._with(times(term.coefficient))) for key, (sign, term) in entries}
        return self._of(with_one_symbol_a_name(scaled))._checked_after(self)

    def __mul__(self, other: Any) -> Polynomial:
        """Free indices of one name are summed over; dummies are kept apart."""
        if is_scalar(other):
            return self._scaled(exact(other))
        other = _operand(other)
        if other is None:
            return NotImplemented
        limits.at_most(self.degree + other.degree, limits.DEGREE, "the degree")
        limits.at_most(len(self) * len(other), limits.PRODUCT_TERMS, "the size of a product")
        others = other._pairs()
        return sum_of_products(
            (one * value, _times(left, right))
            for one, left in self._pairs()
            for value, right in others
        )

    def __rmul__(self, other: Any) -> Polynomial:
        return _operand(other) * self if isinstance(other, Operand | str) else self.__mul__(other)

    def __truediv__(self, other: Any) -> Polynomial:
        if not is_scalar(other):
            divisor = _operand(other)
            return NotImplemented if divisor is None else self * divisor**-1
        if exact(other) == 0:
            raise LovelockError("division by zero")
        return self._scaled(Fraction(1) / exact(other))

    def __rtruediv__(self, other: Any) -> Polynomial:
        dividend = _operand(other)
        return NotImplemented if dividend is None else dividend / self

    def __pow__(self, exponent: Coefficient) -> Polynomial:
        """A scalar takes any constant exponent."""
        exponent = exact(exponent)
        if type(exponent) is not int or exponent < 0:
            return upward.power(self, exponent)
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


def restored(terms: tuple[Term, ...]) -> Polynomial:
    """The polynomial of distinct terms in their order. Pickles refer to this name."""
    return Polynomial._of(None, terms)


def of_pure_curvature(terms: Iterable[Term]) -> Polynomial:
    """Like :func:`restored`, for terms that need never be searched for fields."""
    polynomial = restored(tuple(terms))
    polynomial._heads = ()
    return polynomial


def sum_of_products(
    terms: Iterable[tuple[Coefficient, Factors]],
    is_collected: bool = False,
) -> Polynomial:
    """The sum of products that are known to be valid, and perhaps to be distinct and not zero."""
    made = (Term(*term) for term in terms)
    if is_collected:
        return restored(tuple(sorted(made, key=simplest_first)))._checked()
    return Polynomial._of(collect(made))._checked()


def checked_polynomial(value: Any) -> Polynomial:
    """A user's argument as a polynomial."""
    polynomial = _operand(value)
    if polynomial is None:
        raise LovelockError(f"expected a Polynomial or a formula, not {limits.brief(value)}")
    return polynomial


upward.polynomial = checked_polynomial


def map_arguments(
    polynomial: Polynomial,
    function: Callable[[Polynomial], Polynomial],
    change: Callable[[Coefficient], Coefficient] = normal,
) -> Polynomial:
    """Apply a function to every argument of the outermost functions of scalars."""
    heads: list[Any] = [head for head in polynomial._other_heads() if head.arguments]
    if not heads:
        return polynomial
    used = {head for term in polynomial for head, _ in term._written()}
    new = {
        head: head.applied_to(list(map(function, head.arguments)), change)
        for head in heads
        if head in used
    }
    terms: Terms = []
    for coefficient, factors in polynomial._pairs():
        rest = tuple(factor for factor in factors if not HEADS[factor[0]].arguments)
        images = (new[head] for head, _ in factors if HEADS[head].arguments)
        terms += reduce(mul, [*images, sum_of_products([(coefficient, rest)])])._pairs()
    return sum_of_products(terms)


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
    """Scalars move to the front, and tensors stay in their order."""
    factors = pair_dummies(juxtapose(left, right))
    return tuple(sorted(factors, key=lambda factor: min(HEADS[factor[0]].order, Place.RICCI)))


def _line(terms: tuple[Term, ...]) -> str:
    line = " ".join(text.term(term.coefficient, term._written()) for term in terms)
    return leading(line) if line else "0"


def _operand(value: Any) -> Any:
    if isinstance(value, Polynomial):
        return value
    if isinstance(value, str):
        return upward.parse(value)
    if isinstance(value, Operand):
        return Polynomial([value if isinstance(value, Term) else Term(*value._term())])
    return Polynomial([(value, Monomial())]) if is_scalar(value) else None


def _checked_term(term: Any) -> Term:
    if isinstance(term, Term):
        return term
    if not isinstance(term, tuple | list) or len(term) != 2 or not isinstance(term[1], Monomial):
        raise LovelockError(f"a term is a pair (coefficient, Monomial), not {limits.brief(term)}")
    return Term(exact(term[0]), term[1]._factors)
