"""Solve some equations one after the other, and draw their consequences.

A derivative of an equation can be reduced in several ways. Where two ways disagree, the difference
is a new equation. So Proca's equation gives ∇·A = 0, and Killing's gives that the Lie derivative of
the curvature vanishes.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import combinations, permutations

from lovelock import limits, progress
from lovelock.algebra.combination import Combination
from lovelock.algebra.derivations import gradient
from lovelock.algebra.heads import HEADS
from lovelock.algebra.presentation import simplicity_key
from lovelock.errors import LimitError, LovelockError
from lovelock.identities.equations.equation import ENDS, Equation
from lovelock.identities.equations.solving import (
    Ranking,
    Unusable,
    WithoutTensors,
    solved,
    tensors_of,
)
from lovelock.identities.equations.system import OFF_SHELL, System, is_marked
from lovelock.kernel.codes import Key
from lovelock.kernel.products import heads_of
from lovelock.names import flipped

#: The normal form of a sum modulo some equations.
Reduce = Callable[[Combination, System], Combination]

#: Up to so many indices of a derivative are placed in every way. Of more, only the last one moves.
_MOST_INDICES = 5


class Completion:
    """Builds a ``system`` from equations whose free indices are the first of ``ENDS``."""

    def __init__(self, given: list[Combination], reduce: Reduce) -> None:
        self._reduce = reduce
        self._ranking = Ranking(any(map(_is_like_einsteins, given)))
        self.system = OFF_SHELL
        #: A user's equation may be divided by a sum of scalars, but no remote consequence.
        self._divides_by_sums = True
        #: The equations whose derivatives are still to be looked at, and up to which order.
        self._unexamined: list[tuple[Combination, int]] = []

    def impose(self, terms: Combination) -> None:
        """Add an equation of the user's."""
        products = _unmarked(terms).terms
        if products and not any(map(_has_tensors, products)):
            raise Unusable(
                "it holds no curvature, derivative or tensor field to solve for. Put in the value "
                "of a scalar field with replace, and that of a coupling with subs"
            )
        known = len(self.system.equations)
        self._add(terms)
        new = self.system.equations[known:]
        if all(each.is_linear for each in new):
            self._unexamined.append((terms, 2))
            if new and new[-1].vanishing is None:
                self._add_substitution(new[-1])
        else:
            # The norm of a vector meets the other equations only in its third derivative.
            is_norm = (
                not new[-1].rank and not new[-1].derivatives and "Riemann" not in new[-1].content
            )
            self._unexamined.append((terms, 3 if is_norm else 1))

    def _add_substitution(self, relation: Equation) -> None:
        """Add a rule for the next derivative of a tensor, if a relation fixes all its components.

        Killing's equation does so. The rule says nothing new, but keeps the searches small.
        """
        ((tensor, _),) = relation.content.items()
        head = HEADS[HEADS[tensor].with_derivatives(relation.derivatives + 1)]
        leading = Combination([(1, ((head, ENDS[: head.derivatives + head.rank]),))])
        value = self._reduce(leading, self.system)
        if head not in value.heads() and not head.degree:
            tail = Combination()
            tail.add_sum(value, -1)
            rule = Equation(head.derivatives + head.rank, leading, tail)
            self.system = System([*self.system.equations, rule], self.system.unused)
            self._unexamined.append((_whole(rule), 1))

    def draw_consequences(self) -> None:
        """Add what the first derivatives of the equations imply, as far as it can be used."""
        self._divides_by_sums = False
        while self._unexamined:
            terms, most = self._unexamined.pop(0)
            for placements in _derivatives(terms, most):
                # The derivatives of a consequence that is left out would only come in its place.
                if not all([self._draw(placed) for placed in placements]):  # noqa: C419
                    break

    def _draw(self, placed: Combination) -> bool:
        """Add what is left of a derivative of an equation. Returns whether it could be used."""
        progress.advance(1)
        before = self.system
        try:
            # Off shell the derivatives change places, and so the equations meet them anew.
            self._add(self._reduce(placed, OFF_SHELL))
        except (Unusable, LimitError):
            self.system = before
            return False
        for equation in self.system.equations[len(before.equations) :]:
            if equation.is_linear:
                self._unexamined.append((_whole(equation), 2))
        return True

    def finished(self) -> System:
        """Return the system, with the tail of each equation in normal form."""
        equations = [
            Equation(each.rank, each.leading, self._reduce(each.tail, self.system))
            for each in self.system.equations
        ]
        return System(equations, self.system.unused)

    def holds(self, terms: Combination) -> bool:
        """Whether the system reduces an equation to zero, or to what it cannot use."""
        rest = _unmarked(self._reduce(terms, self.system))
        return not any(map(_has_tensors, rest.terms))

    def _add(self, terms: Combination) -> None:
        """Add an equation after its traces, and after those divergences that simplify it."""
        terms = self._reduce(terms, self.system)
        if not _unmarked(terms).terms:
            return
        rank = len(terms.free_indices())
        before = self.system
        for one, other in combinations(range(rank), 2):
            self._add(_traced(terms, rank, one, other))
        for slot in range(rank):
            divergence = _traced(gradient(terms, ENDS[rank]), rank + 1, slot, rank)
            if self._is_simple(divergence):
                self._add(divergence)
        if self.system is not before:
            terms = self._reduce(terms, self.system)
        if not _unmarked(terms).terms:
            return
        try:
            equation = self._solved(terms)
        except WithoutTensors:
            self._note_unused(_unmarked(terms))
            return
        limits.at_most(
            len(self.system.equations) + 1,
            limits.EQUATIONS,
            "the number of equations, with their consequences,",
        )
        self.system = System([*self.system.equations, equation], self.system.unused)

    def _solved(self, terms: Combination) -> Equation:
        equation = solved(terms, self._ranking, self._divides_by_sums)
        return Equation(equation.rank, equation.leading, self._reduce(equation.tail, self.system))

    def _is_simple(self, divergence: Combination) -> bool:
        """Whether a divergence determines one factor, or is linear in the curvature."""
        terms = self._reduce(divergence, self.system)
        products = [tensors_of(key) for key in _unmarked(terms).terms if _has_tensors(key)]
        if not products:
            return False
        heads = [head for head in heads_of(self._ranking.highest(products)) if head != "Metric"]
        if len(heads) == 1 and HEADS[heads[0]].degree:
            return True
        with suppress(Unusable):
            return self._solved(terms).vanishing is not None
        return False

    def _note_unused(self, terms: Combination) -> None:
        # Of a multiple of the metric, only the scalar in front says anything.
        scalar = Combination()
        metrics = tensors_of(min(terms.terms, key=simplicity_key))
        for key, weights in terms.terms.items():
            if tensors_of(key) == metrics:
                scalar.add(tuple(part for part in key if part not in metrics), weights)
        polynomial = scalar.polynomial()
        if not scalar.heads() and not {str(s) for s in polynomial.free_symbols} - {"D"}:
            raise LovelockError("the equations contradict one another")
        if not self.system.unused:
            self.system = System(self.system.equations, [f"{polynomial!r} = 0"])


def _unmarked(terms: Combination) -> Combination:
    return terms.grouped(is_marked).get(False, Combination())


def _has_tensors(key: Key) -> bool:
    return any(head != "Metric" for head in heads_of(tensors_of(key)))


def _whole(equation: Equation) -> Combination:
    terms = Combination()
    terms.add_sum(equation.leading)
    terms.add_sum(equation.tail)
    return terms


def _is_like_einsteins(terms: Combination) -> bool:
    """Whether an equation has a term that is one curvature tensor with free indices."""
    for key in terms.terms:
        heads = [HEADS[head] for head in heads_of(tensors_of(key))]
        if len(heads) == 1 and heads[0].degree and heads[0].rank:
            return True
    return False


def _traced(terms: Combination, rank: int, one: int, other: int) -> Combination:
    """Return the trace over two of the ``ENDS``, with the others numbered again."""
    kept = [end for slot, end in enumerate(ENDS[:rank]) if slot not in (one, other)]
    metric = Combination([(1, (("Metric", (flipped(ENDS[one]), flipped(ENDS[other]))),))])
    return terms.times(metric).renamed(kept, ENDS)


def _derivatives(terms: Combination, most: int) -> Iterator[list[Combination]]:
    """Yield for an equation, and for each derivative of it, the ways to place its indices."""
    rank = len(terms.free_indices())
    for order in range(min(most, max(1, _MOST_INDICES - rank)) + 1):
        if order:
            terms = gradient(terms, ENDS[rank + order - 1])
        if rank + order > _MOST_INDICES:
            last = ENDS[rank + order - 1]
            others = ENDS[: rank + order - 1]
            yield [terms, *(terms.renamed((end, last), (last, end)) for end in others)]
            continue
        distinct = {
            frozenset((key, *weights.items()) for key, weights in placed.terms.items()): placed
            for placed in _placements(terms, rank + order)
        }
        yield list(distinct.values())


def _placements(terms: Combination, rank: int) -> Iterator[Combination]:
    for one, other in combinations(range(rank), 2):
        yield from _placements(_traced(terms, rank, one, other), rank - 2)
    for order in permutations(ENDS[:rank]):
        yield terms.renamed(ENDS[:rank], order)
