"""The kernel's labelling against pynauty, on a graph of slots that is built here."""

import subprocess
import sys
from itertools import combinations

import pynauty
import pytest

import lovelock
from lovelock.algebra.canonical import canonical, factors_of
from lovelock.algebra.heads import HEADS, tensor_head
from lovelock.algebra.presentation import readable_factors
from tests import jets

TENSORS = [(name, rank, symmetry) for name, (rank, symmetry) in jets.FIELDS.items()]


def blocks_of(head):
    """Each block of slots as its colour, its places, and whether it is antisymmetric."""
    data = HEADS[head]
    found = [(n, range(a, b), not is_even) for n, (a, b, is_even) in enumerate(data.blocks)]
    starts = [data.derivatives, data.derivatives + data.width] if data.width else []
    return found + [(-1, range(start, start + data.width), True) for start in starts]


def oracle(factors):
    """A certificate of the product, and whether a symmetry changes its sign."""
    colours, edges, odd_blocks, ends = [], [], [], {}

    def vertex(*colour):
        colours.append(colour)
        return len(colours) - 1

    for head, indices in factors:
        factor = vertex("factor", head)
        for role, places, is_odd in blocks_of(head):
            block = vertex("block", head, role)
            slots = [vertex("slot") for _ in places]
            edges += [(factor, block), *((block, slot) for slot in slots)]
            odd_blocks += [slots] if is_odd else []
            for place, slot in zip(places, slots, strict=True):
                ends.setdefault(indices[place].lstrip("-"), []).append(slot)
    for name, slots in ends.items():
        if len(slots) == 1:
            colours[slots[0]] = ("free", name)
        else:
            edges.append(tuple(slots))
    adjacency = {v: [b for a, b in edges if a == v] for v in range(len(colours))}
    cells = [{v for v, own in enumerate(colours) if own == c} for c in sorted(set(colours))]
    graph = pynauty.Graph(len(colours), adjacency_dict=adjacency, vertex_coloring=cells)
    is_zero = any(
        sum(images[a] > images[b] for slots in odd_blocks for a, b in combinations(slots, 2)) % 2
        for images in pynauty.autgrp(graph)[0]
    )
    return (pynauty.certificate(graph), tuple(sorted(colours))), is_zero


def contracted(rng, heads, free=()):
    sizes = [HEADS[head].rank + HEADS[head].derivatives for head in heads]
    free = [*free, "z"] if (sum(sizes) + len(free)) % 2 else list(free)
    dummies = [f"x{n}" for n in range((sum(sizes) - len(free)) // 2)]
    indices = [*free, *dummies, *("-" + name for name in dummies)]
    rng.shuffle(indices)
    return [
        (head, tuple(indices.pop() for _ in range(n))) for head, n in zip(heads, sizes, strict=True)
    ]


def disguised(rng, factors):
    """A sign, and the same product with its factors, halves and slots in another order."""
    sign, result = 1, []
    for head, indices in rng.sample(factors, len(factors)):
        slots, width = list(indices), HEADS[head].width
        for _, places, is_odd in blocks_of(head):
            order = rng.sample(places, len(places))
            slots[places.start : places.stop] = [indices[place] for place in order]
            sign *= (-1) ** (is_odd * sum(a > b for a, b in combinations(order, 2)))
        if width and rng.random() < 0.5:
            slots[-2 * width :] = slots[-width:] + slots[-2 * width : -width]
        result.append((head, tuple(slots)))
    return sign, result


@pytest.mark.parametrize("size", [1, 2, 3, 5, 9])
def test_products_have_one_form_exactly_if_nauty_finds_them_alike(rng, size):
    forms = {}
    zeros = 0
    for _ in range(40):
        kinds = [tensor_head(*rng.choice(TENSORS), rng.choice([0, 0, 1, 2, 3])) for _ in range(2)]
        heads = rng.choices(kinds, k=size)
        for _ in range(6):
            factors = contracted(rng, heads)
            certificate, is_zero = oracle(factors)
            sign, key = canonical(factors)
            assert (sign == 0) == is_zero
            zeros += is_zero
            flip, other = disguised(rng, factors)
            assert canonical(other) == (sign * flip, key)
            if sign:
                assert forms.setdefault(certificate, key) == key
                assert canonical(factors_of(key)) == (1, key)
                printed_sign, printed = readable_factors(key)
                assert canonical(printed) == (printed_sign, key)
    assert len(set(forms.values())) == len(forms) > 20
    assert zeros


def star(centre, rank, leaf):
    names = [f"x{n}" for n in range(rank)]
    return [(tensor_head("T", rank, centre), tuple(names)), *((leaf, ("-" + n,)) for n in names)]


def ring(length):
    return [
        ("Riemann", (f"a{n}", f"b{n}", f"-a{(n + 1) % length}", f"-b{(n + 1) % length}"))
        for n in range(length)
    ]


def test_products_that_are_too_symmetric_for_the_search(rng):
    vector = tensor_head("V", 1, "none")
    form = tensor_head("B", 2, "antisymmetric")
    # Twelve equal vectors fill the search with even symmetries before the odd one turns up.
    hidden = [
        (tensor_head("T", 14, "symmetric"), tuple(f"x{n}" for n in range(14))),
        *((vector, (f"-x{n}",)) for n in range(12)),
        (form, ("-x12", "p")),
        (form, ("-p", "q")),
        (form, ("-q", "-x13")),
    ]
    for factors in (
        star("symmetric", 16, vector),
        star("antisymmetric", 9, vector),
        hidden,
        ring(60),
    ):
        sign, key = canonical(factors)
        assert (sign == 0) == oracle(factors)[1]
        for _ in range(5):
            flip, other = disguised(rng, factors)
            assert canonical(other) == (sign * flip, key)


def test_a_derivative_past_the_limit_is_refused_in_the_kernel():
    with pytest.raises(lovelock.LimitError, match="derivatives on one factor is 41"):
        lovelock.vary(r"\phi f(\Box^{20} \phi)", by="phi")


def test_results_do_not_depend_on_the_order_in_which_codes_were_handed_out():
    script = r"""
import sys
from lovelock import *
fields = ["phi", "F:2:closed", "K:2:symmetric", "A:1"]
for first in sys.argv[1:]:
    parse(first, fields=fields)
action = parse(r"e^{\phi} K^{ab} \nabla_c F_{ad} \nabla^d F_b{}^c + R A^a \Box A_a", fields=fields)
print(vary(action), integrate_by_parts(action), perturb("R_{abc}{}^d", 2))
print(integrate_by_parts(r"G(\phi, X) \Box\phi \nabla_a\nabla_b\phi \nabla^a\nabla^b\phi"))
"""
    warm_ups = ["A_d", "K_{cb}", "F_{za}", r"\nabla_b e^{\phi}"]
    outputs = {
        subprocess.check_output([sys.executable, "-c", script, *given])
        for given in ([], warm_ups, warm_ups[::-1])
    }
    assert len(outputs) == 1
