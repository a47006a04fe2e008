"""Polynomials to and from ``sympy.tensor``.

SymPy's operators are slow on long sums, so a sum is built in one step. Each product is worked out
with ``doit``, because the raw constructor leaves its coefficient and its dummies unset.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.tensor.tensor import (
    TensAdd,
    TensExpr,
    TensMul,
    Tensor,
    TensorHead,
    TensorIndex,
    TensorIndexType,
    TensorSymmetry,
)

from lovelock import limits
from lovelock.algebra.contents import written_factors
from lovelock.algebra.contraction import as_riemann_traces, contract_traces, juxtapose
from lovelock.algebra.factors import free_indices, index_names, pair_dummies
from lovelock.algebra.heads import HEADS, PAIRING_OF
from lovelock.algebra.kinds.head import Factor
from lovelock.algebra.polynomial import Polynomial, checked_polynomial
from lovelock.algebra.term import Term
from lovelock.errors import LovelockError
from lovelock.formats import sympy_fields
from lovelock.names import checked_index, fresh_names, is_lower, name_of
from lovelock.scalars.coefficients import Coefficient, exact

if TYPE_CHECKING:
    from lovelock.algebra.fields import Field


_NAMES = {
    "Riemann": re.compile(r"R4?|Rm|[Rr]iem(ann)?"),
    "Weyl": re.compile(r"[CW]|[Ww]eyl"),
    "Ricci": re.compile(r"R[2c]?|[Rr]ic(ci)?"),
    "Scalar": re.compile(r"R[0sS]?|[Ss]cal(ar)?|RicciScalar"),
}
_RANKS = {"Riemann": 4, "Weyl": 4, "Ricci": 2, "Scalar": 0}


@cache
def _lorentz() -> Any:
    return TensorIndexType("Lorentz", dummy_name="L", dim=sympy.Symbol("D"))


def _given_heads(riemann: Any, ricci: Any, scalar: Any, weyl: Any) -> dict[str, Any]:
    given = {"Riemann": riemann, "Ricci": ricci, "Scalar": scalar, "Weyl": weyl}
    given = {name: head for name, head in given.items() if head is not None}
    for name, head in given.items():
        is_symbol = name == "Scalar" and isinstance(head, sympy.Symbol)
        if not is_symbol and not (isinstance(head, TensorHead) and head.rank == _RANKS[name]):
            raise LovelockError(f"{name.lower()} must be a TensorHead of rank {_RANKS[name]}")
        if not is_symbol:
            _check_head(head, name)
    return given


def _check_head(head: Any, meaning: str) -> None:
    """Refuse a head that is declared to be something that this curvature tensor is not."""
    if head.comm != 0:
        raise LovelockError(f"{head.name} is declared not to commute, so it is no curvature tensor")
    for generator in head.symmetry.generators if head.rank else ():
        *slots, sign_point, _ = generator.array_form
        wanted = PAIRING_OF[tuple(slots)] if head.rank == 4 else (0, 1)
        if wanted != (0, 1 if sign_point == head.rank else -1):
            raise LovelockError(
                f"{head.name} is declared with a symmetry that the {meaning} tensor lacks"
            )


def _checked_kind(kinds: set[Any]) -> Any:
    """The one index type in use, which must have a symmetric metric."""
    if len(kinds) > 1:
        raise LovelockError("all heads must have one and the same index type")
    kind = next(iter(kinds), _lorentz())
    if kind.args[4] != 1:  # the symmetry of the metric; without one, ``kind.metric`` raises
        raise LovelockError(f"the index type {kind.name} must have a symmetric metric")
    return kind


def _dimension(kind: Any) -> Any:
    # SymPy makes up a symbol for a dimension that was not given.
    return sympy.Symbol("D") if str(kind.dim).startswith("dim_") else kind.dim


def to_sympy(
    polynomial: Polynomial | str,
    *,
    riemann: TensorHead | None = None,
    ricci: TensorHead | None = None,
    scalar: sympy.Symbol | None = None,
    weyl: TensorHead | None = None,
) -> sympy.Expr:
    """Return a polynomial as an expression of ``sympy.tensor``.

    If you give heads of your own, ``D`` becomes the dimension of their index type.

    Parameters
    ----------
    polynomial : Polynomial or str
        The formula to convert.
    riemann : TensorHead, optional
        Your head for the Riemann tensor.
    ricci : TensorHead, optional
        Your head for the Ricci tensor. If only ``riemann`` is given, the Ricci tensor is its trace.
    scalar : sympy.Symbol, optional
        A symbol for the Ricci scalar. By default the scalar is a trace of the Ricci tensor.
    weyl : TensorHead, optional
        Your head for the Weyl tensor.

    Returns
    -------
    sympy.Expr
        The tensor expression.

    Examples
    --------
    >>> import sympy
    >>> from lovelock import tensor, to_sympy
    >>> to_sympy(tensor(1), scalar=sympy.Symbol("R"))
    -(1/2)*R*metric(a, -b) + Ricci(a, -b)
    """
    polynomial = checked_polynomial(polynomial)
    limits.at_most(len(polynomial), limits.SYMPY_TERMS, "the number of terms for SymPy")
    heads = _given_heads(riemann, ricci, scalar, weyl)
    if isinstance(scalar, TensorHead):
        raise LovelockError("SymPy cannot canonicalize heads of rank 0; give a Symbol as scalar")
    kinds = {kind for name in heads if name != "Scalar" for kind in heads[name].index_types}
    kind = _checked_kind(kinds)
    polynomial = polynomial.subs("D", _dimension(kind))
    if riemann is None:
        heads.setdefault("Ricci", TensorHead("Ricci", [kind] * 2, _symmetric()))
    for name in ("Riemann", "Weyl"):
        heads.setdefault(name, TensorHead(name, [kind] * 4, TensorSymmetry.riemann()))
    heads["Metric"] = kind.metric
    return _sympy_sum(polynomial, heads, kind)


def _sympy_sum(polynomial: Polynomial, heads: dict[str, Any], kind: Any) -> Any:
    terms = [_sympy_term(term, heads, kind) for term in polynomial]
    if not any(isinstance(term, TensExpr) for term in terms):
        return sympy.Add(*terms)
    return terms[0] if len(terms) == 1 else TensAdd(*terms)


def _sympy_term(term: Term, heads: dict[str, Any], kind: Any) -> Any:
    coefficient = sympy.S.One * term.coefficient
    factors = []
    for head, indices in written_factors(term):
        if HEADS[head].arguments:
            # A function of a symbol can be differentiated, and one of a trace cannot.
            inner = {"Scalar": sympy.Symbol("R")} | heads
            arguments = [_sympy_sum(each, inner, kind) for each in HEADS[head].arguments]
            coefficient *= sympy_fields.applied(HEADS[head], arguments)
        elif not indices and (head != "Scalar" or head in heads):
            coefficient *= heads.get(head) or sympy_fields.ScalarField(HEADS[head].name)
        else:
            factors.append((head, indices))
    if "Ricci" in heads:
        fresh = zip(factors, fresh_names(index_names(factors)), strict=False)
        factors = [factor if factor[1] else ("Ricci", (i, "-" + i)) for factor, i in fresh]
    else:
        factors = as_riemann_traces(factors)
    if not factors:
        return coefficient
    free = set(map(name_of, free_indices(factors)))
    numbered = (f"{kind.dummy_name}_{number}" for number in range(4 * len(factors)))
    dummies = [name for name in index_names(factors) if name not in free]
    new = dict(zip(dummies, (name for name in numbered if name not in free), strict=False))
    tensors = [
        Tensor(
            heads.get(head) or sympy_fields.tensor_head_of(HEADS[head], kind),
            [TensorIndex(new.get(name_of(i), name_of(i)), kind, not is_lower(i)) for i in indices],
        )
        for head, indices in factors
    ]
    arguments = tensors if coefficient == 1 else [coefficient, *tensors]
    return TensMul(*arguments).doit(deep=False) if len(arguments) > 1 else tensors[0]


def from_sympy(
    expression: sympy.Expr,
    *,
    riemann: TensorHead | None = None,
    ricci: TensorHead | None = None,
    scalar: sympy.Symbol | None = None,
    weyl: TensorHead | None = None,
    fields: Sequence[Field | str | TensorHead | sympy.Symbol] = (),
) -> Polynomial:
    """Return the polynomial of an expression of ``sympy.tensor``.

    A head is recognized by its rank and a usual name, such as R, Riem, Ric, C or Weyl, and the
    symbol R is the Ricci scalar. One head of any name with Riemann's symmetry is the Riemann
    tensor.

    Parameters
    ----------
    expression : sympy.Expr
        The tensor expression.
    riemann, ricci : TensorHead, optional
        The heads of these tensors, if they have other names.
    scalar : sympy.Symbol, optional
        The symbol of the Ricci scalar, if it has another name.
    weyl : TensorHead, optional
        The head of the Weyl tensor, if it has another name.
    fields : list
        Fields, or SymPy's heads and symbols that are to be taken for fields. Those that
        :func:`to_sympy` made need no listing.

    Returns
    -------
    Polynomial
        The same tensor.

    Examples
    --------
    >>> from lovelock import density, from_sympy, to_sympy
    >>> from_sympy(to_sympy(density(3))) == density(3)
    True
    """
    if not isinstance(expression, sympy.Basic):
        if isinstance(expression, str):
            raise LovelockError("from_sympy takes a SymPy expression; parse reads text")
        return checked_polynomial(expression)
    if isinstance(expression, sympy.Eq):
        expression = expression.lhs - expression.rhs
    if not isinstance(expression, sympy.Expr):
        raise LovelockError(f"{expression} is not a polynomial in the curvature")
    given = _given_heads(riemann, ricci, scalar, weyl)
    meanings = {head: name for name, head in given.items()}
    used = sorted({tensor.head for tensor in expression.atoms(Tensor)}, key=str)
    kind = _checked_kind({kind for head in used for kind in head.index_types})
    meanings |= sympy_fields.meanings(expression, used, fields)
    for head in used:
        if head not in meanings:
            meanings[head] = _meaning(
                head,
                meanings,
                [each for each in used if each not in meanings or meanings[each] in _RANKS],
            )
    if scalar is None:
        meanings |= {s: "Scalar" for s in expression.atoms(sympy.Symbol) if s.name == "R"}
    return _Reading(meanings, _dimension(kind)).polynomial(expression)


@cache
def _symmetric() -> Any:
    return TensorSymmetry.fully_symmetric(2)


def _meaning(head: Any, known: dict[Any, str], used: list[Any]) -> str:
    kind = head.index_types[0] if head.rank else None
    if kind is not None and head in (kind.metric, kind.delta):
        return "Metric"
    named = _by_name(head)
    if named is None and head.rank == 4 and head.symmetry == TensorSymmetry.riemann():
        named = None if any(_by_name(other) == "Riemann" for other in used) else "Riemann"
    if named is None or named in known.values():
        raise LovelockError(
            f"unknown tensor {head.name} of rank {head.rank}; if it is a curvature tensor, pass "
            "its head as riemann=, ricci=, scalar= or weyl=, and else in fields="
        )
    _check_head(head, named)
    return named


def _by_name(head: Any) -> str | None:
    fits = (n for n, rank in _RANKS.items() if rank == head.rank and _NAMES[n].fullmatch(head.name))
    return next(fits, None)


class _Reading:
    """Walks an expression, once the meaning of each head is known."""

    def __init__(self, meanings: dict[Any, str], dim: Any) -> None:
        self._meanings, self._dim = meanings, dim
        self._scalars = [each for each in meanings if isinstance(each, sympy.Symbol)]

    def polynomial(self, expression: Any) -> Polynomial:
        return Polynomial(self._terms(expression))

    def _terms(self, expression: Any) -> Iterator[Term]:
        if isinstance(expression, TensAdd | sympy.Add) and not self._is_constant(expression):
            for argument in expression.args:
                yield from self._terms(argument)
            return
        is_product = isinstance(expression, TensMul | sympy.Mul)
        value: Coefficient = sympy.S.One
        factors: list[Factor] = []
        groups = []
        for part in expression.args if is_product else [expression]:
            if isinstance(part, Tensor):
                indices = tuple("-" * (not i.is_up) + i.name for i in part.indices)
                factors.append((self._meanings[part.head], indices))
            elif part in self._scalars:
                factors.append((self._meanings[part], ()))
            elif self._is_constant(part):
                value *= part
            elif isinstance(part, TensAdd | TensMul | sympy.Add | sympy.Mul):
                groups.append(self.polynomial(part))
            elif part.is_Pow and self._is_constant(part.exp):
                groups.append(self.polynomial(part.base) ** part.exp)
            elif isinstance(part, AppliedUndef) or sympy_fields.is_elementary(part):
                groups.append(
                    sympy_fields.from_applied(part, list(map(self.polynomial, part.args)))
                )
            else:
                raise LovelockError(f"{part} is not a polynomial in the curvature")
        terms = [(value, pair_dummies([(h, tuple(map(checked_index, i))) for h, i in factors]))]
        for group in groups:
            limits.at_most(len(terms) * len(group), limits.PRODUCT_TERMS, "the size of a product")
            terms = [
                (number * term.coefficient, pair_dummies(juxtapose(written, written_factors(term))))
                for number, written in terms
                for term in group
            ]
        for number, written in terms:
            # A trace of the metric is the dimension of the index type, which need not be D.
            sign, traces, written = contract_traces(written)
            if sign:
                yield Term(exact(sign * number * self._dim**traces), written)

    def _is_constant(self, expression: Any) -> bool:
        return not isinstance(expression, TensExpr) and not expression.has(TensExpr, *self._scalars)
