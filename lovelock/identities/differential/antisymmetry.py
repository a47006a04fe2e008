"""The identities of one dimension, with derivatives and fields.

They all say that nothing can be antisymmetrized over D + 1 indices. So they are the contractions of
the tensors with a generalized delta of that size or, if there is a Levi-Civita tensor, with
Schouten's ε_[a... g_b]c. Both are listed as products with two helpers, and then written out.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache, cached_property, lru_cache, partial
from itertools import permutations
from typing import NamedTuple

import flint

from lovelock import limits, progress
from lovelock.algebra.canonical import canonical
from lovelock.algebra.combination import Combination
from lovelock.algebra.heads import HEADS, are_plain, tensor_head
from lovelock.algebra.kinds.head import Factors
from lovelock.errors import LimitError
from lovelock.graphs.permutations import sign
from lovelock.identities.differential.multigraphs import (
    distributions,
    rows_of,
    spanning_products,
    without_loops,
)
from lovelock.identities.differential.preference import preference
from lovelock.identities.differential.reduction import Reduction, one_of_each_content
from lovelock.identities.differential.spaces import Rules, Vector
from lovelock.identities.dimension import dimensional_normal_forms
from lovelock.identities.equations.system import System, is_marked
from lovelock.identities.modular_rank import Row, independent_rows, modular_row, pivots
from lovelock.kernel.codes import Key
from lovelock.kernel.products import free_indices_of, heads_of
from lovelock.names import alphabetical, flipped
from lovelock.scalars.weights import ONE, Number, Part

_HELPER = "a helper"  # no user's field has a space in its name
_MOST_ROUNDS = 1_000
#: Names for the slots of the two helpers, one after the other.
_ENDS = tuple(f"#end{slot}" for slot in range(64))


class Sector(NamedTuple):
    """The products that one identity can relate: those of the same tensors, or by parts, of the
    same tensors with their derivatives dealt out in any way."""

    heads: tuple[str, ...]
    free: tuple[str, ...]
    rules: Rules
    dim: int
    on: System

    @classmethod
    def of(cls, tensors: Key, rules: Rules, dim: int, on: System) -> "Sector":
        """The sector of a product."""
        data = [HEADS[head] for head in heads_of(tensors) if head != "Metric"]
        heads = [
            (HEADS["Riemann"] if head.degree else head).with_derivatives(head.derivatives)
            for head in data
        ]
        if rules.is_whole:
            bare = sorted(HEADS[head].with_derivatives(0) for head in heads)
            heads = list(next(distributions(bare, sum(head.derivatives for head in data))))
        free = sorted(free_indices_of(tensors))
        return cls(tuple(sorted(heads)), tuple(free), rules, dim, on)

    def contents(self) -> Iterator[tuple[str, ...]]:
        """Each list of differentiated tensors in it."""
        if not self.rules.is_whole:
            return iter([self.heads])
        bare = sorted(HEADS[head].with_derivatives(0) for head in self.heads)
        return distributions(bare, sum(HEADS[head].derivatives for head in self.heads))

    @property
    def is_numerical(self) -> bool:
        """Whether random values of the curvature find its identities, which is far quicker."""
        return are_plain(self.heads) and not self.on.constrains_curvature


class Identities:
    """The identities of a sector, each solved for the product that is liked least."""

    def __init__(self, sector: Sector) -> None:
        self._sector = sector
        rules = sector.rules
        leading = cache(partial(_leading, Reduction(on=sector.on), rules))
        # Most identities follow from others, and a prime shows which at little cost.
        numbers: dict[Key, int] = {}
        found: dict[Row, Factors] = {}
        for helped in self._helped_products():
            row = self._leading_terms(helped, leading)
            entries = [(numbers.setdefault(key, len(numbers)), row[key]) for key in row]
            found.setdefault(modular_row(entries), helped)
            progress.advance(1)
        dislike = partial(preference, is_beside_function=rules.is_beside_function)
        self._keys = sorted(numbers, key=dislike, reverse=True)
        self._columns = {key: column for column, key in enumerate(self._keys)}
        rows, solved = independent_rows(list(found), [self._columns[key] for key in numbers])
        self._rows = [(self._leading_terms(found[row], leading), found[row]) for row in rows]
        self._solved = {self._keys[column] for column in solved}

    def _leading_terms(self, helped: Factors, leading: Callable[[Key], Vector]) -> Vector:
        row = Combination()
        for key, weights in self._written_out(helped).terms.items():
            row.add_vector((), leading(key), weights)
        return {key: weights[ONE] for key, weights in row.terms.items()}

    def __contains__(self, key: Key) -> bool:
        return key in self._solved

    @cached_property
    def _solutions(self) -> dict[Key, list[tuple[Number, Factors]]]:
        """For each product that is solved for, the multiples of identities that hold it once."""
        width = len(self._keys)
        matrix = flint.fmpq_mat(len(self._rows), width + len(self._rows))
        for number, (row, _) in enumerate(self._rows):
            matrix[number, width + number] = 1
            for key, value in row.items():
                matrix[number, self._columns[key]] = value
        reduced, rank = matrix.rref()
        solutions = {}
        for number, column in enumerate(pivots(reduced, rank)):
            values = [(reduced[number, width + n], row[1]) for n, row in enumerate(self._rows)]
            solutions[self._keys[column]] = [each for each in values if each[0]]
        return solutions

    def holding(self, vector: Vector) -> Combination:
        """An exact identity that holds these multiples of the products that are solved for."""
        multiples: dict[Factors, Number] = defaultdict(int)
        for key, value in vector.items():
            for weight, helped in self._solutions[key]:
                multiples[helped] += weight * value
        identity = Combination()
        for helped, value in multiples.items():
            if value:
                identity.add_sum(self._written_out(helped), value)
        return identity

    def _helped_products(self) -> Iterator[Factors]:
        _, free, rules, dim, on = self._sector
        seen = set()
        loopless = without_loops(self._sector.heads, Reduction(on=on))
        relations = rules.relations()
        for content in self._sector.contents():
            heads = [head for head in content if not HEADS[head].fixes_dimension]
            if sum(rows_of(HEADS[head]) for head in heads) + len(free) <= dim:
                continue
            wide = tensor_head(_HELPER, dim + 1, "antisymmetric")
            narrow = tensor_head(_HELPER, 1, "none")
            helpers = [wide, wide if len(heads) == len(content) else narrow]
            for factors in spanning_products([*helpers, *heads], free, loopless, apart=2):
                flip, key = canonical(factors)
                component = relations.class_of(key)[1] if flip else None
                if component is not None and component not in seen:
                    seen.add(component)
                    yield factors

    def _written_out(self, helped: Factors) -> Combination:
        """The identity that a product with two helpers stands for."""
        rest = tuple(factor for factor in helped if HEADS[factor[0]].name != _HELPER)
        rows = [indices for head, indices in helped if HEADS[head].name == _HELPER]
        if len(rows[1]) == 1:
            epsilon = next(head for head in self._sector.heads if HEADS[head].fixes_dimension)
            rule = _schouten(epsilon)
        else:
            halves = _halves(rest)
            pairs = [_antisymmetric_pairs(row, halves) for row in rows]
            if len(pairs[1]) > len(pairs[0]):
                rows.reverse()
            rule = _delta(len(rows[0]), max(pairs, key=len))
        ends = [("Metric", pair) for pair in zip((*rows[0], *rows[1]), _ENDS, strict=False)]
        return Combination([(1, (*rest, *ends))]).times(rule)


def _leading(reduction: Reduction, rules: Rules, key: Key) -> Vector:
    """A product of tensors in the basis, up to terms that come later."""
    result: Vector = {(): 1}
    for unit in reduction.units(key, rules):
        grown: Vector = defaultdict(int)
        for other, weight in reduction.leading(unit, rules).items():
            for known, value in result.items():
                grown[tuple(sorted(known + other))] += value * weight
        result = dict(grown)
    return result


def _halves(factors: Factors) -> list[tuple[str, ...]]:
    """The antisymmetric pairs of indices on the tensors like Riemann's."""
    own = [indices for head, indices in factors if HEADS[head].width == 2]
    return [indices[-4:-2] for indices in own] + [indices[-2:] for indices in own]


def _antisymmetric_pairs(
    row: tuple[str, ...], halves: list[tuple[str, ...]]
) -> tuple[tuple[int, ...], ...]:
    """The places in a row that meet one of the halves, and so need only one order."""
    places = {flipped(index): place for place, index in enumerate(row)}
    pairs = [sorted([places[a], places[b]]) for a, b in halves if a in places and b in places]
    return tuple(sorted(map(tuple, pairs)))


@lru_cache(maxsize=256)
def _delta(size: int, pairs: tuple[tuple[int, ...], ...]) -> Combination:
    """The generalized delta on the first of ``_ENDS``, with some pairs in one order only."""
    return Combination(
        (sign(order), tuple(("Metric", (_ENDS[a], _ENDS[size + b])) for a, b in enumerate(order)))
        for order in permutations(range(size))
        if all(order[a] < order[b] for a, b in pairs)
    )


@lru_cache(maxsize=16)
def _schouten(epsilon: str) -> Combination:
    """ε_[a... g_b]c on the first of ``_ENDS``."""
    *row, last = _ENDS[: HEADS[epsilon].rank + 2]
    return Combination(
        ((-1) ** n, ((epsilon, (*row[:n], *row[n + 1 :])), ("Metric", (index, last))))
        for n, index in enumerate(row)
    )


identities_of = lru_cache(maxsize=512)(Identities)


def check_size(weight: int, ranks: int, dim: int, is_curvature: bool) -> None:
    """Refuse the identities of a weight, where fields and free indices add ``ranks`` slots."""
    # The delta that is written out grows with the dimension.
    fewer = 2 if dim > 4 else 0
    slots = limits.SLOTS_IN_ONE_DIMENSION - fewer
    scalar_weight = limits.CURVATURE_WEIGHT_IN_ONE_DIMENSION - fewer
    if is_curvature and not ranks and weight <= scalar_weight:
        return
    if 2 * weight + ranks > max(slots, 2 * dim + 1):
        raise LimitError(
            f"weight {weight} with {ranks} indices on fields or free, in {dim} dimensions, is past "
            f"the limit for the identities of one dimension: twice the weight and those indices "
            f"may add up to {slots}, and a scalar of the curvature alone may have the weight "
            f"{scalar_weight}"
        )


def check_sizes(combination: Combination, reduction: Reduction, dim: int) -> None:
    """Refuse, before any work, the terms that would take too long."""
    for key in one_of_each_content(combination):
        heads = [HEADS[head] for head in heads_of(reduction.split(key)[1])]
        if is_marked(key):
            continue
        if reduction.on.constrains_curvature or not are_plain(heads_of(reduction.split(key)[1])):
            weight = sum(2 * head.degree + head.derivatives for head in heads)
            ranks = sum(head.rank for head in heads if head.is_field) + len(free_indices_of(key))
            check_size(weight, ranks, dim, is_curvature=all(head.degree for head in heads))


def in_dimension(combination: Combination, reduction: Reduction, dim: int) -> Combination:
    """A normal form, further reduced by the identities of one dimension."""
    for _ in range(_MOST_ROUNDS):
        combination = combination.added_up(dim)
        terms = sorted(combination.terms.items(), key=lambda term: reduction.plan(term[0]).level)
        groups: dict[tuple[Key, Sector, Part], Vector] = {}
        level = None
        for key, weights in terms:
            if level not in (None, reduction.plan(key).level):
                break
            if reduction.plan(key).is_marked:
                continue
            scalars, tensors = reduction.split(key)
            sector = Sector.of(tensors, reduction.plan(key).rules, dim, reduction.on)
            if not sector.is_numerical and tensors in identities_of(sector):
                level = reduction.plan(key).level
                for part, weight in weights.items():
                    groups.setdefault((scalars, sector, part), {})[tensors] = weight
        if not groups:
            return _numerically_reduced(combination, reduction, dim)
        for (scalars, sector, part), vector in groups.items():
            identity = identities_of(sector).holding(vector)
            beside = Combination()
            beside.add(scalars, {part: -1})
            combination.add_product(identity, beside)
        combination = reduction.normal_form(combination)
    raise LimitError(f"reducing by the identities of {dim} dimensions is past the limit of steps")


def _numerically_reduced(combination: Combination, reduction: Reduction, dim: int) -> Combination:
    """Reduce the terms whose tensors are pure curvature."""
    result, groups, free = Combination(), defaultdict[Key, Combination](Combination), list[str]()
    for key, weights in combination.terms.items():
        scalars, tensors = reduction.split(key)
        if are_plain(heads_of(tensors)) and not reduction.on.constrains_curvature:
            groups[scalars].add(tensors, weights)
            free = list(free_indices_of(tensors))
        else:
            result.add(key, weights)
    for scalars, reduced in zip(
        groups,
        dimensional_normal_forms(list(groups.values()), alphabetical(free), dim),
        strict=True,
    ):
        for tensors, weights in reduced.terms.items():
            result.add_merged(tuple(sorted(scalars + tensors)), weights)
    return result
