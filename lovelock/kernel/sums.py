# cython: annotation_typing=False, infer_types=True
"""Sums of canonical forms, and their rewriting by rules.

A *rule* says what is put in the place of one factor. It is a sum whose free indices ``SLOTS`` stand
for the slots of that factor. Any other free index of a rule is contracted with one of its name in
the product, or else stays free.
"""

from collections.abc import Callable, Sequence
from typing import Any

import cython
from cython.cimports.lovelock.kernel import bits
from cython.cimports.lovelock.kernel.draft import Draft

from lovelock import limits, progress
from lovelock.kernel.codes import HEAD_OF_CODE, Key
from lovelock.scalars.weights import ONE, Number, Weights, dimension_power, product_of_parts

#: The rule for a head, or ``None`` if it has none.
RuleOf = Callable[[Any], Any]

MOST_TERMS = cython.declare(cython.Py_ssize_t, limits.TERMS_ON_THE_WAY)


def multiplied(left: Weights, right: Weights) -> Weights:
    """The product of two coefficients."""
    result = {}
    for one, weight in left.items():
        for other, number in right.items():
            if one is ONE or other is ONE:
                part = other if one is ONE else one
                value = weight * number
            else:
                scale, part = product_of_parts(one, other)
                value = weight * number if scale == 1 else weight * number * scale
            known = result.get(part)
            result[part] = value if known is None else known + value
    return result


def _has_merging(key: Key) -> bool:
    for product in key:  # noqa: SIM110 (a generator would be a closure)
        if bits.heads_in(product)[0] & bits.MERGING:
            return True
    return False


class _Rules(dict[int, Any]):
    """For each code of a head, the terms of its rule: a key, its weights, and a number.

    The weights are ``None`` where the number is the whole coefficient.
    """

    def __init__(self, rule_of: RuleOf) -> None:
        self._rule_of = rule_of

    def __missing__(self, code: int) -> Any:
        rule = self._rule_of(HEAD_OF_CODE[code])
        self[code] = None if rule is None else _listed(rule)
        return self[code]


def _listed(rule: Any) -> list[tuple[Key, Weights | None, Number]]:
    terms = []
    for key, weights in rule.terms.items():
        is_number = len(weights) == 1 and ONE in weights
        terms.append((key, None, weights[ONE]) if is_number else (key, weights, 1))
    return terms


class Sum:
    """The weights of each canonical form. A form whose weights cancel is dropped."""

    def __cinit__(self) -> None:
        self.terms = {}

    def merged(self, key: Key) -> Any:
        """``None``, or else the factors that stay, and the sum that the others merge into."""
        raise NotImplementedError

    def add(self, key: Key, weights: Weights, number: Number = 1) -> None:
        """Add a multiple of a canonical form whose functions are merged."""
        mine = cython.cast(dict, self.terms.get(key))
        if mine is None:
            mine = {}
            self.terms[key] = mine
        for part, weight in weights.items():
            value = weight * number
            known = mine.get(part)
            if known is not None:
                value += known
            if value:
                mine[part] = value
            elif known is not None:
                del mine[part]
        if not mine:
            del self.terms[key]
        elif len(self.terms) > MOST_TERMS:
            limits.at_most(
                len(self.terms), limits.TERMS_ON_THE_WAY, "the number of terms on the way"
            )

    def add_merged(self, key: Key, weights: Weights, number: Number = 1) -> None:
        """Add a multiple of any canonical form."""
        merged = self.merged(key) if _has_merging(key) else None
        if merged is None:
            self.add(key, weights, number)
            return
        rest, image = merged
        for other, scale in image.terms.items():
            self.add_merged(tuple(sorted(rest + other)), multiplied(weights, scale), number)

    def add_vector(self, context: Key, vector: dict[Key, Number], weights: Weights) -> None:
        """Add a multiple of a sum with plain numbers, times a product without indices in common."""
        for key, number in vector.items():
            self.add_merged(tuple(sorted(context + key)) if context else key, weights, number)

    def _prepare(self) -> int:
        if self._draft is None:
            self._source = Draft()
            self._draft = Draft()
        return 0

    def _add_draft(self, context: Key, weights: Weights, number: Number) -> int:
        draft = self._draft
        key = draft.key(bits.EXACT, context)
        if key is not None:
            if draft.dimensions:
                weights = multiplied(weights, dimension_power(draft.dimensions))
            self.add_merged(key, weights, number if draft.sign > 0 else -number)
        return 0

    def add_factors(self, factors: Sequence[Any], weights: Weights, number: Number = 1) -> None:
        """Add a multiple of any product with names."""
        self._prepare()
        self._draft.write(factors)
        self._add_draft((), weights, number)

    def _load(self, key: Key, wanted: int) -> Key:
        """Write one connected part, and then all with free indices, as the source.

        Returns the other parts, which no rule can touch.
        """
        source = self._source
        source.clear()
        if wanted >= 0:
            source.append(key[wanted], cython.NULL)
        context = []
        for place in range(len(key)):
            if place == wanted:
                continue
            partners = bits.partners_in(key[place])
            is_open = False
            for slot in range(bits.slots_in(key[place])):
                is_open |= partners[slot] < 0
            if is_open:
                source.append(key[place], cython.NULL)
            else:
                context.append(key[place])
        return tuple(context)

    def _add_substituted(
        self, context: Key, factor: int, rule: list[Any], weights: Weights, slot_labels: Any
    ) -> int:
        """Add the source, with a rule in the place of one factor."""
        draft = self._draft
        for key, scale, number in rule:
            draft.copy_others(self._source, factor)
            for product in cython.cast(tuple, key):
                draft.append(product, slot_labels)
            both = weights if scale is None else multiplied(weights, scale)
            self._add_draft(context, both, number)
        return 0

    def add_product(self, left: "Sum", right: "Sum") -> None:
        """Add the product of two sums, contracted over the free indices that they share."""
        self._prepare()
        rule = _listed(right)
        for key, weights in left.terms.items():
            self._add_substituted(self._load(key, -1), -1, rule, weights, cython.NULL)
            progress.advance(1)

    def add_rewritten(self, given: "Sum", rule_of: RuleOf, untouched: Any = None) -> None:
        """Add a sum with a rule in the place of one factor.

        Without ``untouched``, this is done for each factor in turn, as in Leibniz's rule. With it,
        only the first factor that has a rule is replaced, and a term without one is added there.
        """
        self._prepare()
        source = self._source
        rules = _Rules(rule_of)
        for key, weights in given.terms.items():
            is_touched = False
            for place in range(len(key)):
                product = cython.cast(bytes, key[place])
                context = None
                for factor in range(bits.size_in(product)):
                    rule = rules[bits.heads_in(product)[factor]]
                    if rule is None or (is_touched and untouched is not None):
                        continue
                    is_touched = True
                    if context is None:
                        context = self._load(key, place)
                    slot_labels = source.labels + source.starts[factor]
                    self._add_substituted(context, factor, rule, weights, slot_labels)
            if untouched is not None and not is_touched:
                untouched.add(key, weights)
            progress.advance(1)
