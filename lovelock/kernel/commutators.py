# cython: annotation_typing=False, infer_types=True
"""The curvature terms that come from commuting derivatives into their standard order."""

from typing import Any

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.lovelock.kernel import bits
from cython.cimports.lovelock.kernel.classes import has_curvature_trace, standard_order
from cython.cimports.lovelock.kernel.draft import Draft
from cython.cimports.lovelock.kernel.labelling import Labeller

from lovelock import limits
from lovelock.kernel.codes import Key
from lovelock.scalars.weights import Number, divided


class _Reordering:
    """Exchanges the derivatives of its ``source``, and adds up in ``terms`` what that leaves."""

    def __init__(self, is_ricci_flat: bool) -> None:
        self.source = Draft()
        self.draft = Draft()
        self.terms = {}
        self.is_ricci_flat = is_ricci_flat

    def load(self, key: Key) -> int:
        self.source.clear()
        for product in key:
            self.source.append(product, cython.NULL)
        return 0

    def reorder(self, first: int, size: int, numbers: Any) -> int:
        """Bring some factors into the standard order, by ``numbers`` for their slots.

        The outermost derivative goes to its place first. Later exchanges then lie under few
        derivatives each.
        """
        order = cython.declare(cython.int[64])
        source = self.source
        for factor in range(first, first + size):
            labels = source.labels + source.starts[factor]
            own_numbers = numbers + source.starts[factor] - source.starts[first]
            standard_order(source, factor, own_numbers, order)
            for target in range(bits.derivatives_of(source.heads[factor])):
                place = target
                while labels[place] != order[target]:
                    place += 1
                while place > target:
                    place -= 1
                    self._add_commutator(factor, place)
                    labels[place + 1] = labels[place]
                    labels[place] = order[target]
        return 0

    def _add_commutator(self, factor: int, outer: int) -> int:
        """∇...[∇_c, ∇_d] T, with [∇_c, ∇_d] V_a = R_{aecd} V^e for each index of T.

        Each of the ``outer`` derivatives falls on the curvature or on T.
        """
        source = self.source
        draft = self.draft
        head = source.heads[factor]
        labels = source.labels + source.starts[factor]
        one = cython.declare(cython.longlong, 1)
        for chosen in range(one << outer if bits.slots_of(head) > outer + 2 else 0):
            on_curvature = 0
            for place in range(outer):
                on_curvature += chosen >> place & 1
            for acted_on in range(outer + 2, bits.slots_of(head)):
                draft.copy_others(source, factor)
                dummy = draft.new_label()
                draft.begin(bits.RIEMANN + on_curvature)
                for place in range(outer):
                    if chosen >> place & 1:
                        draft.put(labels[place])
                draft.put(labels[acted_on])
                draft.put(dummy)
                draft.put(labels[outer])
                draft.put(labels[outer + 1])
                draft.begin(head - on_curvature - 2)
                for place in range(outer):
                    if not chosen >> place & 1:
                        draft.put(labels[place])
                for place in range(outer + 2, bits.slots_of(head)):
                    draft.put(dummy if place == acted_on else labels[place])
                key = draft.key(bits.EXACT, ())
                if key is not None and not (self.is_ricci_flat and has_curvature_trace(key)):
                    self.terms[key] = self.terms.get(key, 0) + draft.sign
            if chosen & 1023 == 1023:
                limits.at_most(
                    len(self.terms), limits.TERMS_ON_THE_WAY, "the number of terms on the way"
                )
            PyErr_CheckSignals()
        return 0


def commutators(key: Key, is_ricci_flat: bool) -> dict[Key, Number]:
    """A product less a standard product of its class, or all of it if the class vanishes."""
    reordering = _Reordering(is_ricci_flat)
    reordering.load(key)
    labeller = Labeller()
    wiring = labeller.wiring
    first = 0
    for product in key:
        wiring.load(product, True)
        has_order = False
        for factor in range(wiring.size):
            has_order |= bits.has_ordered_derivatives(wiring.heads[factor])
        if has_order and labeller.label(False):
            reordering.reorder(first, wiring.size, wiring.new_slots)
        elif has_order:
            # The product can be reordered to two that add up to zero.
            reordering.terms = {}
            reordering.load(key)
            reordering.reorder(first, wiring.size, wiring.new_slots)
            reordering.load(key)
            reordering.reorder(first, wiring.size, labeller.rival_slots)
            return {term: divided(value, 2) for term, value in reordering.terms.items() if value}
        first += wiring.size
    return {term: value for term, value in reordering.terms.items() if value}
