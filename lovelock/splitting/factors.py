"""The blocks of one factor, with its covariant derivatives and its own contractions."""

from collections.abc import Sequence

from lovelock.algebra.contraction import as_riemann_traces
from lovelock.algebra.derivations import gradient
from lovelock.algebra.heads import HEADS
from lovelock.algebra.kinds.head import Factor
from lovelock.names import name_of
from lovelock.splitting.blocks import Blocks
from lovelock.splitting.split import Split, with_names

_SPARE = "@spare"  # no user's index has an @


class FactorBlocks:
    """Keeps the blocks of every factor that it has split."""

    def __init__(self, split: Split) -> None:
        self._split = split
        self._known: dict[tuple[str, tuple[str, ...]], Blocks] = {}

    def of(self, factor: Factor) -> Blocks:
        """Return the blocks of a factor, with its own indices."""
        ((head, indices),) = as_riemann_traces([factor])
        # Slots are numbered from the last, so that a derivative keeps the names of its operand.
        standard: dict[str, str] = {}
        for number, index in enumerate(reversed(indices)):
            standard.setdefault(name_of(index), _slot(number))
        blocks = self._blocks(head, tuple(standard[name_of(index)] for index in indices))
        return blocks.renamed({standard[name_of(index)]: index for index in indices})

    def _blocks(self, head: str, names: tuple[str, ...]) -> Blocks:
        if (head, names) not in self._known:
            self._known[head, names] = self._new_blocks(head, names)
        return self._known[head, names]

    def _new_blocks(self, head: str, names: tuple[str, ...]) -> Blocks:
        data = HEADS[head]
        slots = [_slot(number) for number in reversed(range(len(names)))]
        if data.derivatives:
            operand = self._blocks(data.with_derivatives(data.derivatives - 1), names[1:])
            return self._traced(self._derivative(operand, slots[0]), slots[:1], names)
        return self._traced(self._split.tensor(head, slots), slots, names)

    def _traced(self, blocks: Blocks, slots: Sequence[str], names: Sequence[str]) -> Blocks:
        """Contract each slot that bears the name of another."""
        for slot, name in zip(slots, names, strict=False):
            if slot != name:
                blocks = blocks.times(self._split.tensor("Metric", (slot, name)))
        return blocks

    def _derivative(self, tensor: Blocks, name: str) -> Blocks:
        """∇_a T_b = e_a(T_b) - ω_abc T^c, with one such term for each index."""
        split = self._split
        result = Blocks(split.across, {name, *tensor.names})
        slope = with_names(split.blocks("a", split.slope), "a", [name])
        for legs, power, terms in tensor:
            result.block(legs, power).add_sum(gradient(terms, "-" + name))
            for _, more, log_gradient in slope if power else ():
                result.block(legs, power + more).add_sum(terms.times(log_gradient), power)
            for _, new_power, change in split.derivative_across(terms, power):
                result.block(legs | {frozenset([name])}, new_power).add_sum(change)
        for slot in sorted(tensor.names):
            connection = with_names(split.connection_blocks, "abc", (name, _SPARE, slot))
            result.add(with_names(tensor.times(connection), [_SPARE], [slot]), -1)
        return result.scaled(-split.stretch)


def _slot(number: int) -> str:
    return f"@{number}"
