"""A theory: an action or a stated equation for the metric, and its field equations."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import sympy

from lovelock.algebra.contents import all_terms, other_heads, pairs_of, written_factors
from lovelock.algebra.fields import Field, head_of
from lovelock.algebra.heads import HEADS
from lovelock.algebra.polynomial import Polynomial, map_arguments, sum_of_products
from lovelock.checking.budget import Budget

#: The stress tensor of the matter that an action does not spell out.
SOURCE = Field("T", 2, "symmetric")
#: The ratio of that tensor to -2 δS/δg^{ab} over the volume element.
SOURCE_SCALE = sympy.Symbol("sourceScale")

_STRESS = re.compile(r"(?:cal)?(?:T|Theta)(?:hat|bar|tilde)?2?(?:_.*)?")


def is_stress(name: str, rank: int) -> bool:
    """Whether a tensor has the name of a stress tensor."""
    return rank == 2 and bool(_STRESS.fullmatch(name))


def redeclared(polynomial: Polynomial, fields: Mapping[Field, Field], scale: Any = 1) -> Polynomial:
    """Return a polynomial in which some fields are replaced by a multiple of others."""
    heads = {head_of(old): HEADS[head_of(new)] for old, new in fields.items()}
    if not set(polynomial.fields) & fields.keys():
        return polynomial
    terms = []
    inner = map_arguments(polynomial, lambda each: redeclared(each, fields, scale))
    for coefficient, factors in pairs_of(inner):
        changed = []
        for head, indices in factors:
            if HEADS[head].is_field and (new := heads.get(HEADS[head].with_derivatives(0))):
                head = new.with_derivatives(HEADS[head].derivatives)
                coefficient *= scale
            changed.append((head, indices))
        terms.append((coefficient, tuple(changed)))
    return sum_of_products(terms)


def with_one_source(polynomial: Polynomial, sources: Collection[Field]) -> Polynomial:
    """Return a polynomial in which some stress tensors are equal shares of the one source."""
    return redeclared(polynomial, dict.fromkeys(sources, SOURCE), Fraction(1, len(sources) or 1))


def has_curvature(polynomial: Polynomial) -> bool:
    """Whether a curvature stands anywhere in a polynomial, if only inside a function."""
    terms = all_terms(polynomial)
    return any(HEADS[head].degree for term in terms for head, _ in written_factors(term))


def _is_matter(term: Polynomial) -> bool:
    return bool(term.fields) and not has_curvature(term)


def _is_einsteins(term: Polynomial) -> bool:
    return term.degree <= 1 and not other_heads(term)


@dataclass(eq=False)
class Theory:
    """The known part of an action, or else an equation for the metric that is simply stated."""

    number: int
    words: str
    lagrangian: Polynomial = field(default_factory=Polynomial)
    #: With the indices a and b up, and with ``SOURCE`` for all stress tensors.
    stated: Polynomial | None = None
    #: The factor in front of an action or a Lagrangian that is not spelled out.
    matter: Any = None
    #: The dimension of the measure, as it is typed.
    dim: str | None = None
    #: Whether nothing is unknown but minimally coupled matter, so that a difference means much.
    is_sure: bool = True
    #: Whether it is a Lagrangian such as 𝓛_2, which is seldom a theory by itself.
    is_part: bool = False
    #: The definitions that it uses. A Lagrangian among them is no theory by itself.
    used: frozenset[int] = frozenset()
    #: The forms that it takes to be closed, by the arbitrary tensors that they are read as.
    forms: Mapping[Field, Field] = field(default_factory=dict)
    #: The values of ``SOURCE_SCALE`` with which equations have followed from it.
    scales: list[Any] = field(default_factory=list)
    #: Whether its equation for the metric has been met.
    has_given_equations: bool = False
    #: Whether the kinetic terms that count as unknown matter have constant coefficients.
    has_plain_matter: bool = True
    _varied: dict[tuple[Polynomial, Field | None], Polynomial] = field(default_factory=dict)

    @property
    def content(self) -> Polynomial:
        """The Lagrangian or the stated equation."""
        return self.lagrangian if self.stated is None else self.stated

    @property
    def equations(self) -> str:
        """Its equations, in words."""
        return self.words if self.stated is not None else f"the field equations of {self.words}"

    @cached_property
    def has_gravity(self) -> bool:
        """Whether it gives an equation for the metric, and not just a stress tensor."""
        return has_curvature(self.content)

    @cached_property
    def has_einstein_term(self) -> bool:
        """Whether the Lagrangian has R times a constant."""
        return any(_is_einsteins(part) and part.degree for part in self._parts)

    @cached_property
    def _parts(self) -> list[Polynomial]:
        """The Lagrangian, apart by the fields and the constants of its terms."""
        parts: dict[Any, Polynomial] = defaultdict(Polynomial)
        for term in (Polynomial([each]) for each in self.lagrangian):
            kind = _is_matter(term), _is_einsteins(term), term.fields, frozenset(term.free_symbols)
            parts[kind] += term
        return list(parts.values())

    def _vary(self, part: Polynomial, by: Field | None, budget: Budget) -> Polynomial:
        if (part, by) not in self._varied:
            varied = budget.varied(part, by)
            raised = {index: index.lstrip("-") for index in varied.free_indices}
            self._varied[part, by] = varied.reindex(raised)
        return self._varied[part, by]

    def _by_metric(self, parts: list[Polynomial], budget: Budget) -> Polynomial:
        return sum((self._vary(part, None, budget) for part in parts), Polynomial())

    def metric_equation(self, budget: Budget) -> Polynomial:
        """Return the tensor that vanishes, with a stress tensor for all matter that is unknown."""
        if self.stated is not None:
            return self.stated
        return self._by_metric(self._parts, budget) - SOURCE_SCALE / 2 * SOURCE("a", "b")

    def field_equations(self, budget: Budget) -> list[Polynomial]:
        """Return the equations of the scalars, the vectors and the potentials of closed forms."""
        fields = [
            each for each in self.lagrangian.fields if each.rank < 2 or each.symmetry != "none"
        ]
        return [self._vary(self.lagrangian, each, budget) for each in fields]

    def pieces(self, budget: Budget) -> list[Polynomial]:
        """Return the variation by the metric of each part that an author would give a name to."""
        symbols = sorted(self.lagrangian.free_symbols, key=str)
        parts = self._parts
        choices = [
            [part for part in parts if _is_matter(part)],
            [part for part in parts if not _is_einsteins(part)],
            parts,
            *([part for part in parts if field in part.fields] for field in self.lagrangian.fields),
            *([part for part in parts if symbol in part.free_symbols] for symbol in symbols),
            *([part] for part in parts),
        ]
        found = (self._by_metric(chosen, budget) for chosen in choices)
        return list(dict.fromkeys(filter(None, found)))

    @cached_property
    def gravity_alone(self) -> Theory | None:
        """The same theory, in which the minimally coupled fields count as unknown matter."""
        kept = [part for part in self._parts if not _is_matter(part)]
        if not self.has_gravity or len(kept) == len(self._parts):
            return None
        lagrangian = sum(kept, Polynomial())
        terms = (other_heads(Polynomial([term])) for term in self.lagrangian - lagrangian)
        kinetic = (heads for heads in terms if any(head.derivatives for head in heads))
        is_plain = not any(head.arguments for heads in kinetic for head in heads)
        return replace(self, lagrangian=lagrangian, matter=sympy.S.One, has_plain_matter=is_plain)

    def plus(self, other: Theory, words: str) -> Theory:
        """Return the theory whose action is the sum of two."""
        return Theory(
            max(self.number, other.number),
            words,
            self.lagrangian + other.lagrangian,
            matter=self.matter or other.matter,
            dim=self.dim or other.dim,
            is_sure=self.is_sure and other.is_sure,
            forms={**self.forms, **other.forms},
        )
