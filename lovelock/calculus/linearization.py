"""The first-order change of a sum, when the metric or a field changes.

Every tensor is taken with its indices down, so each pair of dummies and each upper index hides an
inverse metric. All that is left is a rule for each head, which is worked out once.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import lru_cache

from lovelock import progress
from lovelock.algebra.combination import Combination
from lovelock.algebra.contraction import in_slots
from lovelock.algebra.functions import Composite
from lovelock.algebra.heads import HEADS, Factor, Factors, Terms, with_derivatives
from lovelock.algebra.leibniz import differentiate
from lovelock.algebra.monomial import index_names, renamed, with_indices
from lovelock.algebra.polynomial import Polynomial, sum_of_products
from lovelock.algebra.presentation import factors_of
from lovelock.names import flipped, is_lower
from lovelock.scalars.coefficients import Coefficient

_HALF = Fraction(1, 2)
_DUMMY = "1"  # no canonical form and no user has a number for a name

#: The change of one product, term by term.
Change = Callable[[Factors], Iterator[tuple[Coefficient, Factors]]]


def _slots(head: str) -> tuple[str, ...]:
    return tuple(f"-s{slot}" for slot in range(HEADS[head].derivatives + HEADS[head].rank))


def _undifferentiated(name: str, own: tuple[str, ...], head: str, h: str) -> Terms:
    def twice(one: str, other: str, *slots: str) -> Factors:
        return (with_derivatives((h, slots), (one, other)),)

    if name == "Riemann":
        a, b, c, d = own
        return [
            (_HALF, twice(c, b, a, d)),
            (-_HALF, twice(c, a, b, d)),
            (-_HALF, twice(d, b, a, c)),
            (_HALF, twice(d, a, b, c)),
            (_HALF, (("Riemann", (a, "m", c, d)), (h, ("-m", b)))),
            (_HALF, (("Riemann", ("m", b, c, d)), (h, ("-m", a)))),
        ]
    if name == "Ricci":
        # The trace of the rule above, with the derivatives left in their order. Only then do the
        # terms from both rules cancel as soon as one derivative is moved off h.
        a, b = own
        return [
            (_HALF, twice("m", a, b, "-m")),
            (_HALF, twice(b, "m", a, "-m")),
            (-_HALF, twice("m", "-m", a, b)),
            (-_HALF, twice(b, a, "m", "-m")),
            (_HALF, (("Ricci", ("m", b)), (h, ("-m", a)))),
            (-_HALF, (("Riemann", ("m", a, "n", b)), (h, ("-m", "-n")))),
        ]
    if name == "Scalar":
        algebraic = (("Ricci", ("m", "n")), (h, ("-m", "-n")))
        return [
            (1, twice("m", "n", "-m", "-n")),
            (-1, twice("m", "-m", "n", "-n")),
            (-1, algebraic),
        ]
    if name == "Epsilon":
        return [(_HALF, ((h, ("m", "-m")), (head, own)))]
    return [(1, ((h, own),))] * (name == "Metric")


@lru_cache(maxsize=1024)
def _rule(head: str, h: str) -> Terms:
    """The change of a tensor with the indices ``_slots(head)``. Its dummies are numbers."""
    data, slots = HEADS[head], _slots(head)
    if not data.derivatives:
        # Either half of a curvature tensor may come first, so the rule treats both alike.
        half = len(slots) // 2
        orders = [slots, slots[half:] + slots[:half]] if data.degree else [slots]
        terms = [
            (value * Fraction(1, len(orders)), factors)
            for own in orders
            for value, factors in _undifferentiated(data.name, own, head, h)
        ]
    else:
        # δ(∇_e S_i) = ∇_e δS_i - δΓ^m_ei S_m, with 2 δΓ_mei = ∇_e h_mi + ∇_i h_me - ∇_m h_ei.
        (e, *inner), lower = slots, data.with_derivatives(data.derivatives - 1)
        shifted = dict(zip(_slots(lower), inner, strict=True))
        terms = differentiate([e], in_slots(_rule(lower, h), shifted))
        for place, i in enumerate(inner):
            tensor = (lower, (*inner[:place], "m", *inner[place + 1 :]))
            for sign, (first, *own) in ((1, (e, "-m", i)), (1, (i, "-m", e)), (-1, ("-m", e, i))):
                terms.append((-sign * _HALF, (with_derivatives((h, tuple(own)), [first]), tensor)))
    numbered = []
    for value, factors in sum_of_products(terms)._pairs():
        dummies = [name for name in index_names(factors) if "-" + name not in slots]
        numbered.append(
            (value, renamed(factors, {name: str(n) for n, name in enumerate(dummies, 1)}))
        )
    return numbered


def by_metric(h: str) -> Change:
    """The change under δg_ab = h_ab, with every field fixed."""

    def change(factors: Factors) -> Iterator[tuple[Coefficient, Factors]]:
        for place, (head, indices) in enumerate(factors):
            if isinstance(head, Composite):
                yield from _by_chain_rule(head, factors[:place] + factors[place + 1 :], change)
                continue
            before, after = factors[:place], factors[place + 1 :]
            new = dict(zip(_slots(head), indices, strict=True))
            for value, product in _rule(head, h):
                yield value, before + with_indices(product, new) + after
            # δg^{ab} = -h^{ab}. Of each pair of dummies, exactly one is up.
            for slot, index in enumerate(indices):
                if not is_lower(index):
                    cut: Factor = head, (*indices[:slot], _DUMMY, *indices[slot + 1 :])
                    yield -1, (*before, cut, *after, (h, (index, flipped(_DUMMY))))

    return change


def by_field(field: str, new: Callable[[tuple[str, ...]], Terms]) -> Change:
    """The change when one field changes by ``new`` of its indices, which is one tensor a term."""

    def change(factors: Factors) -> Iterator[tuple[Coefficient, Factors]]:
        for place, (head, indices) in enumerate(factors):
            rest, data = factors[:place] + factors[place + 1 :], HEADS[head]
            if isinstance(head, Composite):
                yield from _by_chain_rule(head, rest, change)
            elif data.name == HEADS[field].name:
                for value, (tensor,) in new(indices[data.derivatives :]):
                    yield value, (*rest, with_derivatives(tensor, indices[: data.derivatives]))

    return change


def _by_chain_rule(head: Composite, rest: Factors, change: Change) -> Terms:
    def of_argument(argument: Polynomial) -> Terms:
        values = changed(Combination.of(argument), change).values()
        return [(value, factors_of(key)) for key, value in values.items()]

    return head.chain_rule(rest, of_argument)


def changed(
    combination: Combination, change: Change, is_wanted: Callable[[Factors], bool] = lambda _: True
) -> Combination:
    """The change of a sum, without the terms that are not wanted."""
    result = Combination()
    for key, weights in combination.items():
        for value, factors in change(factors_of(key)):
            if is_wanted(factors):
                result.add_product(factors, weights, value)
        progress.advance(1)
    return result


def with_volume(h: str) -> Change:
    """The change of √|g| times a product under δg_ab = h_ab, divided by √|g|."""
    inner = by_metric(h)

    def change(factors: Factors) -> Iterator[tuple[Coefficient, Factors]]:
        yield from inner(factors)
        yield _HALF, (*factors, (h, (_DUMMY, flipped(_DUMMY))))

    return change
