"""Which products a basis should keep."""

from functools import lru_cache

from lovelock.algebra.heads import HEADS
from lovelock.algebra.presentation import printed_key
from lovelock.kernel.codes import HEAD_OF_CODE, Key
from lovelock.kernel.products import derivative_contractions, head_codes


@lru_cache(maxsize=4096)
def _by_heads(codes: tuple[int, ...], is_beside_function: bool) -> tuple[object, ...]:
    heads = [HEAD_OF_CODE[code] for code in codes]
    names = [HEADS[head].name for head in heads]
    spread = tuple(sorted((HEADS[head].derivatives for head in heads), reverse=True))
    bare = heads.count("Scalar") if is_beside_function else 0
    return bare, names.count("Riemann"), spread, names.count("Ricci")


def rough_preference(key: Key, is_beside_function: bool = False) -> tuple[object, ...]:
    """A sort key, with what the literature prefers first. It is the same for a whole class.

    That is few Riemann tensors, few derivatives on one factor, the scalar rather than Ricci, and
    boxes rather than divergences. Beside f(R), a derivative that is moved onto the function gives
    ∇R. That ends only if such terms are the ones to stay, so there a bare R counts most.
    """
    divergences, in_boxes = derivative_contractions(key)
    return _by_heads(head_codes(key), is_beside_function), divergences, -in_boxes


def tie_break(key: Key) -> tuple[object, ...]:
    """A sort key without ties, for products that are otherwise liked as well."""
    components = printed_key(key)
    without_digraph = 0
    links = 0
    for component in components:
        without_digraph += not component.oriented
        # R_{abcd} F^{ab} F^{cd} reads better than R_{abcd} F^{ac} F^{bd}.
        links += sum(map(len, map(set, component.partners)))
    return without_digraph, links, components


def preference(key: Key, is_beside_function: bool = False) -> tuple[object, ...]:
    """The whole sort key."""
    return rough_preference(key, is_beside_function), tie_break(key)
