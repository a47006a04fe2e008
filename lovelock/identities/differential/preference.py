"""Which products a basis should keep."""

from lovelock.algebra.canonical import Key, other_blocks
from lovelock.algebra.heads import HEADS


def preference(key: Key, is_beside_function: bool = False) -> tuple[object, ...]:
    """A sort key, with what the literature prefers first.

    That is few Riemann tensors, few derivatives on one factor, the scalar rather than Ricci, and
    boxes rather than divergences. Beside f(R), a derivative that is moved onto the function gives
    ∇R. That ends only if such terms are the ones to stay, so there a bare R counts most.
    """
    heads = [HEADS[head] for component in key for head in component.heads]
    boxes = divergences = 0
    for component in key:
        for factor, others in enumerate(other_blocks(component.heads)):
            head = HEADS[component.heads[factor]]
            blocks = zip(others, head.blocks, strict=True)
            outer = [number for number, block in blocks if block.start < head.derivatives]
            for partner in (partner for block in outer for partner in component.partners[block]):
                boxes += partner in outer
                divergences += partner not in outer and (
                    partner in others or partner >> 1 == factor
                )
    names = [head.name for head in heads]
    spread = sorted((head.derivatives for head in heads), reverse=True)
    bare = sum(component.heads.count("Scalar") for component in key) * is_beside_function
    usual = names.count("Riemann"), spread, names.count("Ricci"), divergences, -boxes
    # R_{abcd} F^{ab} F^{cd} reads better than R_{abcd} F^{ac} F^{bd}.
    links = sum(len(set(row)) for component in key for row in component.partners)
    return bare, *usual, sum(not component.oriented for component in key), links, key
