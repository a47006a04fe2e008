# cython: annotation_typing=False, infer_types=True
"""Products up to the order of their derivatives, and the identities among them.

The *class* of a product is its canonical form with the derivatives on each factor taken to commute.
Each class has a *standard* product, whose derivatives stand as in ∇_a □ ∇^b V_b: gradients, then
boxes, then divergences. Any other product of the class differs from it by terms with one more
factor.
"""

from typing import Any

import cython
from cython.cimports.lovelock.kernel import bits
from cython.cimports.lovelock.kernel.draft import Draft
from cython.cimports.lovelock.kernel.nauty_order import follow_nauty, graph_of
from cython.cimports.lovelock.kernel.wiring import Wiring

from lovelock import limits, progress
from lovelock.kernel.codes import INDEX_CODES, Key, Product

CYCLIC = cython.declare(cython.int, 0)
BIANCHI = cython.declare(cython.int, 1)
DIVERGENCE = cython.declare(cython.int, 2)


def _kind_of_derivative(draft: Draft, factor: int, slot: int) -> int:
    """0 for a gradient, 1 for half a box, and 2 for a divergence."""
    own = draft.starts[factor] + bits.derivatives_of(draft.heads[factor])
    for other in range(draft.starts[factor], draft.starts[factor + 1]):
        if other != slot and draft.labels[other] == draft.labels[slot]:
            return 1 if other < own else 2
    return 0


def standard_order(draft: Draft, factor: int, numbers: Any, order: Any) -> None:
    """Fill ``order`` with the labels of a factor's derivatives, by kind and then by ``numbers``.

    Without ``numbers``, those of one kind stay in their order.
    """
    ranks = cython.declare(cython.longlong[64])
    start = draft.starts[factor]
    for place in range(bits.derivatives_of(draft.heads[factor])):
        rank = cython.cast(cython.longlong, _kind_of_derivative(draft, factor, start + place)) << 32
        rank += place if numbers == cython.NULL else numbers[place]
        at = place
        while at and ranks[at - 1] > rank:
            ranks[at] = ranks[at - 1]
            order[at] = order[at - 1]
            at -= 1
        ranks[at] = rank
        order[at] = draft.labels[start + place]


def _with_standard_derivatives(draft: Draft) -> Product:
    order = cython.declare(cython.int[64])
    for factor in range(draft.size):
        standard_order(draft, factor, cython.NULL, order)
        for place in range(bits.derivatives_of(draft.heads[factor])):
            draft.labels[draft.starts[factor] + place] = order[place]
    return draft.product()


def _as_riemann_traces(key: Key) -> Draft:
    """A product with its Ricci tensors and scalars written as traces of Riemann's tensor."""
    given = Draft()
    for product in key:
        given.append(product, cython.NULL)
    draft = Draft()
    draft.fresh = given.fresh
    for factor in range(given.size):
        head = given.heads[factor]
        if not bits.is_curvature_trace(head):
            draft.copy_factor(given, factor)
            continue
        own = given.starts[factor] + bits.derivatives_of(head)
        draft.begin(bits.RIEMANN + bits.derivatives_of(head))
        for slot in range(given.starts[factor], own):
            draft.put(given.labels[slot])
        outer_trace = draft.new_label()
        inner_trace = draft.new_label()
        for half in range(2):
            draft.put(given.labels[own + half] if bits.rank_of(head) else outer_trace)
            draft.put(inner_trace)
    return draft


def own_standard(key: Key) -> tuple[int, Product]:
    """A standard product of a class that is quick to find, and the sign between the two."""
    return 1, _with_standard_derivatives(_as_riemann_traces(key))


def printed_standard(key: Key) -> tuple[int, Product]:
    """The standard product in which results are written, and its sign against the class."""
    draft = _as_riemann_traces(key)
    wiring = Wiring()
    wiring.load(draft.product(), True)
    follow_nauty(wiring, graph_of(wiring, False), False)
    sign = wiring.arrange()
    draft.clear()
    draft.append(wiring.product(), cython.NULL)
    return sign, _with_standard_derivatives(draft)


def exact_form(product: Product) -> tuple[int, Key]:
    """The sign and the canonical form of a standard product."""
    draft = Draft()
    draft.append(product, cython.NULL)
    key = draft.key(bits.EXACT, ())
    return draft.sign, key


def has_curvature_trace(key: Key) -> bool:
    """Whether a Ricci tensor or scalar is among the factors."""
    for product in key:
        for factor in range(bits.size_in(product)):
            if bits.is_curvature_trace(bits.heads_in(product)[factor]):
                return True
    return False


def _bit_of(slot: int, own: int) -> int:
    """The bit of a slot in a ``Vanishing``, where the factor's own slots start at ``own``."""
    return 1 if slot < own else 2 << (slot - own)


def _holds(key: Key, head: int, one_end: int, other_end: int) -> bool:
    """Whether a product has a factor that a ``Vanishing`` describes."""
    for product in key:
        heads = bits.heads_in(product)
        partners = bits.partners_in(product)
        end = 0
        for factor in range(bits.size_in(product)):
            start = end
            end = start + bits.slots_of(heads[factor])
            if bits.undifferentiated(heads[factor]) != bits.undifferentiated(head):
                continue
            if heads[factor] < head:
                continue
            if not one_end:
                return True
            own = end - bits.rank_of(head)
            for slot in range(start, end):
                is_loop = start <= partners[slot] < end
                if is_loop and _bit_of(slot, own) & one_end:  # noqa: SIM102 (a long line)
                    if _bit_of(partners[slot], own) & other_end:
                        return True
    return False


class _Found:
    """The classes that a search has met, each with its standard product and the sign of that."""

    def __init__(self, standard: Any) -> None:
        self.standard = standard
        self.numbers = {}
        self.classes = []
        self.products = []
        self.signs = []

    def number_of(self, key: Key) -> int:
        number = self.numbers.setdefault(key, len(self.classes))
        if number == len(self.classes):
            sign, product = self.standard(key)
            self.classes.append(key)
            self.products.append(product)
            self.signs.append(sign)
        return number

    def add_to(self, row: dict[int, Any], number: int, multiple: Any) -> int:
        """Add a multiple of a class to an identity among the standard products."""
        value = row.pop(number, 0) + multiple * self.signs[number]
        if value:
            row[number] = value
        return 0


class Relations:
    """The identities that standard products take part in.

    They are the cyclic identity, ∇_[e R_ab]cd = 0 and dF = 0 at each factor. By parts there is also
    one for each derivative: the divergence of the vector that is left without it. An identity is
    known by its product, and by its *place* in the list of that product's identities.
    """

    def __init__(self, rules: Any) -> None:
        """The attributes of ``rules`` say which identities hold."""
        self.by_parts = rules.by_parts
        self.is_whole = rules.is_whole
        self.is_cyclic = rules.is_cyclic
        self.keeps_gradients = rules.keeps_gradients
        self.vanishing = [tuple(each) for each in rules.vanishing]
        self.source = Draft()
        self.draft = Draft()
        self.wiring = Wiring()

    def _class_of_draft(self) -> Key | None:
        key = self.draft.key(bits.COMMUTING, ())
        if key is None:
            return None
        for head, one_end, other_end in self.vanishing:
            if _holds(key, head, one_end, other_end):
                return None
        return key

    def class_of(self, key: Key) -> tuple[int, Key | None]:
        """The sign between a product and its class, and the class unless it vanishes."""
        self.draft.clear()
        for product in key:
            self.draft.append(product, cython.NULL)
        found = self._class_of_draft()
        return self.draft.sign, found

    def _distinct_derivatives(self, factor: int) -> list[int]:
        """The slots of a factor's derivatives. Of those that a symmetry exchanges, the last."""
        wiring = self.wiring
        start = wiring.starts[factor]
        end = start + bits.derivatives_of(wiring.heads[factor])
        slots = []
        for slot in range(start, end):
            if slot + 1 == end or wiring.far_block(slot + 1) != wiring.far_block(slot):
                slots.append(slot)
        return slots

    def _listed(self, product: Product) -> list[tuple[int, int, int, int]]:
        """Load a product. Each identity is a kind, a factor, a derivative's slot, and a half."""
        source = self.source
        source.clear()
        source.append(product, cython.NULL)
        self.wiring.load(product, True)
        self.wiring.number_blocks()
        identities = []
        divergences = []
        for factor in range(source.size):
            head = source.heads[factor]
            if self.is_cyclic and bits.width_of(head) == 2:
                own = source.labels + source.starts[factor + 1] - 4
                if own[0] != own[2] and own[0] != own[3] and own[1] != own[2] and own[1] != own[3]:
                    identities.append((CYCLIC, factor, 0, 0))
            halves = 1 if bits.symmetry_of(head) == bits.CLOSED else 0
            if bits.undifferentiated(head) == bits.RIEMANN:
                halves = 2
            for slot in self._distinct_derivatives(factor):
                for half in range(halves):
                    identities.append((BIANCHI, factor, slot, half))
                is_gradient = bits.slots_of(head) == 1 and not bits.rank_of(head)
                if self.by_parts and not (is_gradient and self.keeps_gradients):
                    divergences.append((DIVERGENCE, factor, slot, 0))
        return identities + divergences

    def _count(self, kind: int, factor: int) -> int:
        """The number of terms in an identity."""
        if kind == DIVERGENCE:
            return self.source.size
        head = self.source.heads[factor]
        return 3 if bits.width_of(head) == 2 else bits.rank_of(head) + 1

    def _put_without(self, factor: int, left_out: int, end: int) -> int:
        """Write the labels of a factor up to the slot ``end``, but for one."""
        for slot in range(self.source.starts[factor], end):
            if slot != left_out:
                self.draft.put(self.source.labels[slot])
        return 0

    def _write_term(self, kind: int, factor: int, slot: int, half: int, turn: int) -> int:
        """Write one term of an identity as the draft. Returns its sign, or 0 if there is none."""
        source = self.source
        draft = self.draft
        labels = source.labels
        head = source.heads[factor]
        end = source.starts[factor + 1]
        own = end - bits.rank_of(head)
        if kind == DIVERGENCE:
            if source.heads[turn] & bits.CONSTANT:
                return 0
            draft.clear()
            for other in range(source.size):
                draft.begin(source.heads[other] + (other == turn) - (other == factor))
                if other == turn:
                    draft.put(labels[slot])
                self._put_without(other, slot, source.starts[other + 1])
            return 1
        draft.copy_others(source, factor)
        draft.begin(head)
        if kind == CYCLIC:
            self._put_without(factor, -1, own + 1)
            for step in range(3):
                draft.put(labels[own + 1 + (turn + step) % 3])
            return 1
        # The innermost derivative takes turns with a half, or with all slots of a form.
        self._put_without(factor, slot, own)
        turning = self._count(kind, factor)
        for step in range(turning):
            place = (turn + step) % turning
            draft.put(labels[own + 2 * half + place - 1] if place else labels[slot])
        if bits.width_of(head) == 2:
            draft.put(labels[own + 2 - 2 * half])
            draft.put(labels[own + 3 - 2 * half])
        return -1 if turn * (turning - 1) & 1 else 1

    def search(
        self, start: Key, standard: Any, further: Any
    ) -> tuple[list[Key], list[Product], list[int], Any]:
        """All classes that identities lead to from one, with ``standard`` products and their signs.

        Last come the identities, each as the multiple of each standard product by its number, the
        number of the product that it came from, and its place there. ``further`` may give more
        identities for a standard product. Those have the places -1, -2 and so on.
        """
        found = _Found(standard)
        found.number_of(start)
        rows = []
        origin = 0
        while origin < len(found.classes):
            identities = self._listed(found.products[origin])
            for place in range(len(identities)):
                kind, factor, slot, half = identities[place]
                # All but a divergence start with the product that they came from.
                skipped = 0 if kind == DIVERGENCE else 1
                row = {origin: 1} if skipped else {}
                for turn in range(skipped, self._count(kind, factor)):
                    term_sign = self._write_term(kind, factor, slot, half, turn)
                    key = self._class_of_draft() if term_sign else None
                    if key is None:
                        continue
                    number = found.number_of(key)
                    if number < origin and not self.is_whole:
                        # An identity is met at each of its terms, and once will do. By parts, the
                        # vector that is dropped would then depend on where the search began.
                        row = {}
                        break
                    found.add_to(row, number, term_sign * self.draft.sign)
                if row:
                    rows.append((row, origin, place))
            for place, terms in enumerate(further(found.products[origin]) if further else ()):
                row = {}
                for exact_key, value in terms.items():
                    sign, key = self.class_of(exact_key)
                    if key is not None:
                        found.add_to(row, found.number_of(key), sign * value)
                if row:
                    rows.append((row, origin, -1 - place))
            origin += 1
            what = "the number of related products"
            limits.at_most(len(found.classes), limits.RELATED_PRODUCTS, what)
            progress.advance(1)
        return found.classes, found.products, found.signs, rows

    def exact(self, product: Product, place: int, index: str) -> tuple[Any, Any]:
        """An identity with its derivatives in order, as the multiple of each canonical form.

        The terms add up to the divergence of the vector that comes second, with the free ``index``.
        """
        kind, factor, slot, half = self._listed(product)[place]
        source = self.source
        draft = self.draft
        terms = {}
        for turn in range(self._count(kind, factor)):
            term_sign = self._write_term(kind, factor, slot, half, turn)
            key = draft.key(bits.EXACT, ()) if term_sign else None
            if key is not None:
                terms[key] = terms.get(key, 0) + term_sign * draft.sign
        if kind != DIVERGENCE:
            return terms, {}
        draft.copy_others(source, factor)
        draft.begin(source.heads[factor] - 1)
        self._put_without(factor, slot, source.starts[factor + 1])
        draft.begin(bits.METRIC)
        draft.put(source.labels[slot])
        draft.put(INDEX_CODES[index])
        key = draft.key(bits.EXACT, ())
        return terms, {} if key is None else {key: draft.sign}
