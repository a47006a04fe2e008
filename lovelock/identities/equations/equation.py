"""One equation, parted into the terms that it is solved for and the rest."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property

from lovelock import limits
from lovelock.algebra.canonical import canonical
from lovelock.algebra.combination import Combination
from lovelock.algebra.derivations import gradient
from lovelock.algebra.heads import HEADS
from lovelock.algebra.kinds.head import Factors, Head
from lovelock.algebra.presentation import printed_factors, printed_key
from lovelock.identities.equations.matching import Match, matches
from lovelock.kernel.codes import SLOTS, Key, Vanishing
from lovelock.kernel.products import heads_of
from lovelock.names import flipped, name_of
from lovelock.scalars.weights import ONE, Number

#: The free indices of an equation.
ENDS = tuple(f"-#e{number:02}" for number in range(limits.FREE_INDICES))
#: Where an equation is contracted with a product: its own indices, and then those of its
#: derivatives, innermost first. The product may have ``ENDS`` itself.
_JOINTS = tuple(f"-#j{number}" for number in range(256))


def tensor_content(heads: Iterable[str]) -> Counter[str]:
    """Return how often each tensor occurs, with all curvature as Riemann's and no metric."""
    content = Counter[str]()
    for head in map(HEADS.__getitem__, heads):
        if head != HEADS["Metric"]:
            content["Riemann" if head.degree else head.with_derivatives(0)] += 1
    return content


class Equation:
    """The equation ``leading + tail = 0``, with the free indices ``ENDS[:rank]``.

    The leading terms have numbers for coefficients. They all have the same tensors, and the same
    number of derivatives in all. So they relate classes as a Bianchi identity does.
    """

    def __init__(self, rank: int, leading: Combination, tail: Combination) -> None:
        self.rank = rank
        self.leading = leading
        self.tail = tail
        keys = sorted(leading.terms, key=printed_key)
        self._terms = [printed_factors(key)[1] for key in keys]
        self.content = tensor_content(heads_of(keys[0]))
        self.derivatives = sum(HEADS[head].derivatives for head in heads_of(keys[0]))
        self._leading_derivatives = {0: leading.renamed(ENDS[:rank], _JOINTS)}
        self._tail_derivatives = {0: tail.renamed(ENDS[:rank], _JOINTS)}

    @property
    def is_linear(self) -> bool:
        """Whether each leading term is one tensor."""
        return self.content.total() == 1

    @cached_property
    def vanishing(self) -> Vanishing | None:
        """The factors that it determines by itself, if its leading part is one such factor."""
        if len(self._terms) > 1 or len(self._terms[0]) > 1:
            return None
        ((head, indices),) = self._terms[0]
        data = HEADS[head]
        contracted = [slot for slot, index in enumerate(indices) if index not in ENDS]
        if not contracted:
            return Vanishing(data.code)
        if len(contracted) > 2:
            return None
        return Vanishing(data.code, *(_like_slots(data, slot) for slot in contracted))

    @property
    def is_substitution(self) -> bool:
        """Whether it gives every component of one factor, as R_ab = T_ab does."""
        return self.vanishing is not None and not self.vanishing.one_end

    def value_of(self, head: str) -> Combination | None:
        """Return the rule for a head, if this is a substitution for it or for fewer derivatives."""
        ((own_head, own_indices),) = self._terms[0]
        data, own = HEADS[head], HEADS[own_head]
        further = data.derivatives - own.derivatives
        if data.arguments or data.code - further != own.code or further < 0:
            return None
        ((_, weights),) = self.leading.terms.items()
        value = Combination()
        value.add_sum(self.tail_derivative(further), -canonical(self._terms[0])[0] * weights[ONE])
        outer = reversed(_JOINTS[self.rank : self.rank + further])
        inner = (_JOINTS[ENDS.index(index)] for index in own_indices)
        return value.renamed((*outer, *inner), SLOTS)

    def leading_derivative(self, order: int) -> Combination:
        """Return a derivative of the leading terms."""
        return self._derivative(self._leading_derivatives, order)

    def tail_derivative(self, order: int) -> Combination:
        """Return a derivative of the other terms."""
        return self._derivative(self._tail_derivatives, order)

    def _derivative(self, known: dict[int, Combination], order: int) -> Combination:
        if order not in known:
            lower = self._derivative(known, order - 1)
            known[order] = gradient(lower, _JOINTS[self.rank + order - 1])
        return known[order]

    def multiples_with(self, product: Factors, with_traces: bool = False) -> Iterator[Multiple]:
        """Yield the multiples of its derivatives whose leading terms hold the class of a product.

        A trace of the equation is an equation of its own, and so is left out unless asked for.
        """
        seen: set[Key] = set()
        for term in self._terms:
            for match in matches(term, product):
                own = [match.indices[name_of(end)] for end in ENDS[: self.rank]]
                if with_traces or len(set(map(name_of, own))) == len(own):
                    multiple = Multiple(self, match, own)
                    if not seen.issuperset(multiple.factor.terms):
                        seen.update(multiple.factor.terms)
                        yield multiple


def _like_slots(head: Head, slot: int) -> int:
    """Return the slots that a symmetry exchanges with one, as the bits of a ``Vanishing``."""
    if slot < head.derivatives:
        return 1
    if head.symmetry == "none":
        return 2 << (slot - head.derivatives)
    return (2 << head.rank) - 2


class Multiple:
    """A derivative of an equation, contracted with a product. It vanishes."""

    def __init__(self, equation: Equation, match: Match, own: list[str]) -> None:
        self._equation = equation
        self._order = len(match.further)
        indices = (*own, *reversed(match.further))
        ends = [
            ("Metric", (index, flipped(end))) for index, end in zip(indices, _JOINTS, strict=False)
        ]
        self.factor = Combination([(1, (*match.others, *ends))])

    def leading(self) -> dict[Key, Number]:
        """Return the terms that come from the equation's leading terms."""
        terms = self.factor.times(self._equation.leading_derivative(self._order)).terms
        return {key: weights[ONE] for key, weights in terms.items()}

    def tail(self) -> Combination:
        """Return the other terms."""
        return self.factor.times(self._equation.tail_derivative(self._order))
