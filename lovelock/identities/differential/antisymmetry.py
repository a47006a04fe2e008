"""The identities of one dimension, with derivatives and fields.

They all say that nothing can be antisymmetrized over D + 1 indices. So they are the contractions of
the tensors with a generalized delta of that size or, if there is a Levi-Civita tensor, with
Schouten's ε_[a... g_b]c. Both are listed as products with two helpers, and then written out.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import permutations, product
from math import prod
from typing import NamedTuple

import flint

from lovelock import limits, progress
from lovelock.algebra.canonical import canonical, factors_of
from lovelock.algebra.combination import Combination
from lovelock.algebra.contraction import contract_traces
from lovelock.algebra.heads import HEADS, Factors, Terms, are_plain, tensor_head
from lovelock.errors import LimitError
from lovelock.graphs.permutations import sign
from lovelock.identities.differential.multigraphs import distributions, rows_of, spanning_products
from lovelock.identities.differential.preference import preference
from lovelock.identities.differential.reduction import Reduction, one_of_each_content
from lovelock.identities.differential.spaces import Rules, Vector
from lovelock.identities.dimension import dimensional_normal_forms
from lovelock.kernel.codes import Key
from lovelock.kernel.products import free_indices_of, heads_of
from lovelock.names import alphabetical, name_of
from lovelock.scalars.weights import Number, Part

_PRIME = 2**61 - 1
_MOST_ROUNDS = 1_000


class Sector(NamedTuple):
    """The products that one identity can relate: those of the same tensors, or by parts, of the
    same tensors with their derivatives dealt out in any way."""

    heads: tuple[str, ...]
    free: tuple[str, ...]
    rules: Rules
    dim: int

    @classmethod
    def of(cls, tensors: Key, rules: Rules, dim: int) -> "Sector":
        """The sector of a product."""
        data = [HEADS[head] for head in heads_of(tensors) if head != "Metric"]
        heads = [
            (HEADS["Riemann"] if head.degree else head).with_derivatives(head.derivatives)
            for head in data
        ]
        if rules.by_parts:
            bare = sorted(HEADS[head].with_derivatives(0) for head in heads)
            heads = list(next(distributions(bare, sum(head.derivatives for head in data))))
        free = sorted(free_indices_of(tensors))
        return cls(tuple(sorted(heads)), tuple(free), rules, dim)

    def contents(self) -> Iterator[tuple[str, ...]]:
        """Each list of differentiated tensors in it."""
        if not self.rules.by_parts:
            return iter([self.heads])
        bare = sorted(HEADS[head].with_derivatives(0) for head in self.heads)
        return distributions(bare, sum(HEADS[head].derivatives for head in self.heads))

    @property
    def is_numerical(self) -> bool:
        """Whether random values of the curvature find its identities, which is far quicker."""
        return are_plain(self.heads) and not self.rules.is_on_shell


class Identities:
    """The identities of a sector, each solved for the product that is liked least."""

    def __init__(self, sector: Sector) -> None:
        self._sector, reduction = (
            sector,
            Reduction(
                on="ricci-flat" if sector.rules.is_on_shell else None,
                transverse=sector.rules.transverse,
            ),
        )
        found: dict[frozenset[tuple[Key, Number]], Factors] = {}
        for helped in self._helped_products():
            vector: Vector = defaultdict(int)
            for scale, factors in self._written_out(helped):
                sign, key = canonical(factors)
                units = reduction.units(key, sector.rules) if sign else [None]
                for choice in product(
                    *(
                        reduction.leading(unit, sector.rules).items() if unit is not None else ()
                        for unit in units
                    )
                ):
                    vector[tuple(sorted(sum((k for k, _ in choice), ())))] += (
                        sign * scale * prod(v for _, v in choice)
                    )
            if entries := frozenset(item for item in vector.items() if item[1]):
                found.setdefault(entries, helped)
            progress.advance(1)
        is_beside = sector.rules.is_beside_function
        keys = sorted(
            {key for row in found for key, _ in row},
            key=lambda k: preference(k, is_beside),
            reverse=True,
        )
        #: For each product that is solved for, the multiples of identities that hold it once.
        self._solutions: dict[Key, list[tuple[Number, Factors]]] = {}
        if found:
            self._solve(keys, [dict(row) for row in found], list(found.values()))

    def _solve(self, keys: list[Key], rows: list[Vector], products: list[Factors]) -> None:
        def residue(value: Number) -> int:
            return (
                int(value.numerator) * pow(int(value.denominator), -1, _PRIME) % _PRIME
                if value
                else 0
            )

        # Most identities follow from others, and a prime shows which at little cost.
        columns = flint.nmod_mat(
            [[residue(row.get(key, 0)) for row in rows] for key in keys], _PRIME
        )
        chosen = _pivots(*columns.rref())
        entries = [
            [rows[n].get(key, 0) for key in keys] + [int(n == m) for m in chosen] for n in chosen
        ]
        reduced, rank = flint.fmpq_mat(entries).rref()
        for row, column in enumerate(_pivots(reduced, rank)):
            values = ((reduced[row, len(keys) + place], n) for place, n in enumerate(chosen))
            self._solutions[keys[column]] = [(v, products[n]) for v, n in values if v]

    def __contains__(self, key: Key) -> bool:
        return key in self._solutions

    def holding(self, vector: Vector) -> Terms:
        """An exact identity that holds these multiples of the products that are solved for."""
        multiples: dict[Factors, Number] = defaultdict(int)
        for key, value in vector.items():
            for weight, helped in self._solutions[key]:
                multiples[helped] += weight * value
        return [
            (value * s, f)
            for helped, value in multiples.items()
            if value
            for s, f in self._written_out(helped)
        ]

    def _helped_products(self) -> Iterator[Factors]:
        _, free, rules, dim = self._sector
        wide, seen = tensor_head("wide helper", dim + 1, "antisymmetric"), set()
        relations = rules.relations()
        for content in self._sector.contents():
            heads = [head for head in content if HEADS[head].name != "Epsilon"]
            helpers = [
                wide,
                wide if len(heads) == len(content) else tensor_head("narrow helper", 1, "none"),
            ]
            if sum(rows_of(HEADS[head]) for head in heads) + len(free) <= dim:
                continue
            for factors in spanning_products([*helpers, *heads], free, rules.is_on_shell, apart=2):
                flip, key = canonical(factors)
                component = relations.class_of(key)[1] if flip else None
                if component is not None and component not in seen:
                    seen.add(component)
                    yield factors

    def _written_out(self, helped: Factors) -> Terms:
        one, other = (indices for head, indices in helped if "helper" in head)
        rest = tuple(factor for factor in helped if "helper" not in factor[0])
        terms: Terms = []
        if len(other) == 1:
            epsilon = next(head for head in self._sector.heads if HEADS[head].name == "Epsilon")
            for place, index in enumerate(one):
                left = (*one[:place], *one[place + 1 :])
                terms.append(((-1) ** place, ((epsilon, left), ("Metric", (index, *other)), *rest)))
        else:
            one, other = sorted((one, other), key=lambda row: -len(_antisymmetric_pairs(row, rest)))
            for order in _orders(len(one), _antisymmetric_pairs(one, rest)):
                deltas = (("Metric", (one[a], other[b])) for a, b in enumerate(order))
                terms.append((sign(order), (*deltas, *rest)))
        traced = ((scale, *contract_traces(factors)) for scale, factors in terms)
        return [(scale * s * self._sector.dim**power, f) for scale, s, power, f in traced if s]


def _antisymmetric_pairs(row: tuple[str, ...], factors: Factors) -> tuple[tuple[int, int], ...]:
    """The places in a row that meet one pair of a Riemann tensor, and so need only one order."""
    places = {name_of(index): place for place, index in enumerate(row)}
    halves = (h for head, i in factors if HEADS[head].width == 2 for h in (i[-4:-2], i[-2:]))
    pairs = ([places.get(name_of(index), -1) for index in half] for half in halves)
    return tuple(sorted((min(pair), max(pair)) for pair in pairs if min(pair) >= 0))


@lru_cache(maxsize=256)
def _orders(size: int, pairs: tuple[tuple[int, int], ...]) -> list[tuple[int, ...]]:
    return [p for p in permutations(range(size)) if all(p[a] < p[b] for a, b in pairs)]


def _pivots(reduced: flint.nmod_mat | flint.fmpq_mat, rank: int) -> list[int]:
    pivots, column = [], 0
    for row in range(rank):
        while not reduced[row, column]:
            column += 1
        pivots.append(column)
    return pivots


identities_of = lru_cache(maxsize=512)(Identities)


def check_size(weight: int, ranks: int, dim: int) -> None:
    """Refuse the identities of a weight, where fields and free indices add ``ranks`` slots."""
    slots = 2 * weight + ranks
    most = limits.SLOTS_IN_ONE_DIMENSION - 2 * (dim > 4)
    if slots > max(most, 2 * dim + 1):
        raise LimitError(
            f"weight {weight} with {ranks} indices on fields or free, in {dim} dimensions, is past "
            f"the limit for the identities of one dimension: twice the weight and those indices "
            f"may add up to {most}"
        )


def check_sizes(combination: Combination, reduction: Reduction, dim: int) -> None:
    """Refuse, before any work, the terms that would take too long."""
    for key in one_of_each_content(combination):
        heads = [HEADS[head] for head in heads_of(reduction.split(key)[1])]
        if reduction.on or not are_plain(heads_of(reduction.split(key)[1])):
            weight = sum(2 * head.degree + head.derivatives for head in heads)
            ranks = sum(head.rank for head in heads if head.is_field) + len(free_indices_of(key))
            check_size(weight, ranks, dim)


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
            scalars, tensors = reduction.split(key)
            sector = Sector.of(tensors, reduction.plan(key).rules, dim)
            if not sector.is_numerical and tensors in identities_of(sector):
                level = reduction.plan(key).level
                for part, weight in weights.items():
                    groups.setdefault((scalars, sector, part), {})[tensors] = weight
        if not groups:
            return _numerically_reduced(combination, reduction, dim)
        for (scalars, sector, part), vector in groups.items():
            for scale, factors in identities_of(sector).holding(vector):
                combination.add_factors(factors_of(scalars) + factors, {part: -1}, scale)
        combination = reduction.normal_form(combination)
    raise LimitError(f"reducing by the identities of {dim} dimensions is past the limit of steps")


def _numerically_reduced(combination: Combination, reduction: Reduction, dim: int) -> Combination:
    """Reduce the terms whose tensors are pure curvature."""
    result, groups, free = Combination(), defaultdict[Key, Combination](Combination), list[str]()
    for key, weights in combination.terms.items():
        scalars, tensors = reduction.split(key)
        if are_plain(heads_of(tensors)) and not reduction.on:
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
            result.add_factors(factors_of(scalars + tensors), weights)
    return result
