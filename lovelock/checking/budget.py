"""The work that one formula may take.

A step is charged before it runs, by an estimate from the size of its input, in which one unit is
about a millisecond. So the outcome depends neither on the machine nor on what is in the caches. The
steps that the algorithms report are counted too, against a far wider limit, for what the estimates
miss.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from lovelock import limits, progress
from lovelock.algebra.contents import other_heads, written_factors
from lovelock.algebra.fields import Field
from lovelock.algebra.functions import Power
from lovelock.algebra.heads import HEADS
from lovelock.algebra.kinds.head import Head
from lovelock.algebra.polynomial import Polynomial
from lovelock.calculus.variation import vary
from lovelock.errors import LimitError
from lovelock.identities.stages import Options, normal_form


class Overrun(Exception):
    """The counted steps are used up. No handler of the package's own errors may catch this."""


class Budget:
    """Does the costly steps for one formula, as long as they fit."""

    def __init__(self) -> None:
        self._left = limits.ESTIMATED_WORK
        self._steps = 0
        #: Whether some step was left out.
        self.has_run_out = False

    @contextmanager
    def counting(self) -> Iterator[None]:
        """Count the steps of the work inside, and raise :class:`Overrun` past the limit."""
        outer = progress.current_listener()

        def count(steps: int) -> None:
            outer(steps)
            self._steps += steps
            if self._steps > limits.COUNTED_WORK:
                self.has_run_out = True
                raise Overrun

        with progress.reported_to(count):
            yield

    def charge(self, work: int) -> None:
        """Take some work off the budget. A step that does not fit is refused, and costs nothing."""
        if work > self._left:
            self.has_run_out = True
            raise LimitError("the budget of work ran out")
        self._left -= work

    def normal(self, polynomial: Polynomial, options: Options) -> Polynomial:
        """Return the normal form of a polynomial."""
        if not polynomial:
            return polynomial
        work = normal_form_work(polynomial) * (1 + 2 * options.by_parts + len(options.on.equations))
        work += 200 * sum(
            any(h.derivatives for h in other_heads(each)) for each in options.on.equations
        )
        if options.dim is not None:
            work += _dimension_work(polynomial, options.dim)
        self.charge(work)
        return normal_form(polynomial, options)

    def varied(self, lagrangian: Polynomial, field: Field | None) -> Polynomial:
        """Return the field equations of a Lagrangian, for a field or else for the metric."""
        arguments = [each for head in other_heads(lagrangian) for each in head.arguments]
        inner = max(
            (weight_of_heads(heads) for each in arguments for heads in _heads(each)), default=0
        )
        self.charge(
            sum(3 ** (weight_of_heads(heads) // 2 + inner) for heads in _heads(lagrangian)) // 3
        )
        self.charge(_quotient_work(lagrangian))
        return vary(lagrangian, field)


def _heads(polynomial: Polynomial) -> list[list[Head]]:
    return [[HEADS[head] for head, _ in written_factors(term)] for term in polynomial]


def weight_of_heads(heads: list[Head]) -> int:
    """Return the number of derivatives in a product, where a curvature counts as two."""
    return sum(2 * head.degree + head.derivatives for head in heads)


def normal_form_work(polynomial: Polynomial) -> int:
    """Return an estimate that grows with the orders in which derivatives can stand."""
    work = 0
    for heads in _heads(polynomial):
        orders = [head.derivatives for head in heads]
        commuted = max(orders, default=0) + sum(order - 1 for order in orders if order) // 4
        work += 3**commuted * 2 ** sum(head.degree for head in heads)
    return 1 + work // 100 + _quotient_work(polynomial)


def _quotient_work(polynomial: Polynomial) -> int:
    """Powers of several sums need a Gröbner basis in all that those sums hold."""
    bases = {head.arguments[0] for head in other_heads(polynomial) if isinstance(head, Power)}
    sums = [base for base in bases if len(base) > 1]
    variables = {head for base in sums for heads in _heads(base) for head in heads}
    if len(sums) < 2 or len(variables) < 2:
        return 0
    constants = set().union(*(base.free_symbols for base in sums))
    return 4 ** (len(sums) + len(variables) + len(constants))


def _dimension_work(polynomial: Polynomial, dim: int) -> int:
    """The identities of one dimension antisymmetrize more pairs of indices than it has axes."""
    free = len(polynomial.free_indices)
    ranks = [
        weight_of_heads(heads) + sum(head.rank for head in heads if head.is_field)
        for heads in _heads(polynomial)
    ]
    pairs = (max(ranks) + free) // 2
    if pairs < 4 or pairs < dim:
        return 5
    if not other_heads(polynomial):
        return (100 if free > 2 else 10) * 5 ** (pairs - 4)
    has_no_symmetry = any(each.rank > 1 and each.symmetry == "none" for each in polynomial.fields)
    return (300 if has_no_symmetry else 30) * 25 ** (pairs - 4)
