"""Sort the terms of a formula by the integral that they stand under, and by their √|g|."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import product
from math import prod
from typing import NamedTuple

from lovelock import limits
from lovelock.algebra.polynomial import Polynomial
from lovelock.errors import LovelockError
from lovelock.syntax import nodes
from lovelock.syntax.diagnostics import Unreadable
from lovelock.syntax.nodes import Known, Measure, Node, Sum

OUTSIDE, BULK, BOUNDARY = "", "bulk", "boundary"


class Grade(NamedTuple):
    """The domain of an integral, and the power of the volume element."""

    domain: str = OUTSIDE
    volume: int = 0


Graded = Mapping[Grade, Polynomial]


def by_grade(node: Node) -> dict[Grade, Node]:
    """Return a tree without measures for each grade. Together they make up the given tree."""
    if isinstance(node, Measure):
        return {Grade(node.domain, node.volume): Known(node.at, value=Polynomial() + 1)}
    inner = list(map(by_grade, node.parts))
    if all(list(each) == [Grade()] for each in inner):
        return {Grade(): node.having(parts=[each[Grade()] for each in inner]) if inner else node}
    if isinstance(node, nodes.Group):
        return {grade: node.having(parts=[part]) for grade, part in inner[0].items()}
    if isinstance(node, Sum):
        signed = zip(node.signs, inner, strict=True)
        return _sums([(grade, sign, part) for sign, each in signed for grade, part in each.items()])
    if isinstance(node, nodes.Product):
        limits.at_most(prod(map(len, inner)), limits.NESTING, "the number of integrals")
        choices = product(*(each.items() for each in inner))
        return _sums([_product(node, choice) for choice in choices])
    if isinstance(node, nodes.Power) and len(inner[0]) == 1:
        ((grade, base),) = inner[0].items()
        exponent = nodes.unwrapped(node.parts[1])
        sign = 1
        if isinstance(exponent, Sum) and len(exponent.parts) == 1:
            sign = exponent.signs[0]
            exponent = exponent.parts[0]
        if not grade.domain and isinstance(times := getattr(exponent, "value", None), int):
            return {
                Grade(volume=grade.volume * times * sign): node.having(parts=[base, node.parts[1]])
            }
    what = "derivative" if isinstance(node, nodes.Derivative) else "function"
    cause = f"a {what} of an integral or of the volume element cannot be read"
    raise Unreadable(node.position, cause)


def _product(
    node: nodes.Product, choice: tuple[tuple[Grade, Node], ...]
) -> tuple[Grade, int, Node]:
    domain, volume = OUTSIDE, 0
    for (joint, _), (grade, part) in zip(node.joints, choice, strict=True):
        if grade.domain and (domain or joint == nodes.OVER):
            raise Unreadable(part.position, "a product or a quotient of integrals cannot be read")
        domain = domain or grade.domain
        volume += -grade.volume if joint == nodes.OVER else grade.volume
    return Grade(domain, volume), 1, node.having(parts=[part for _, part in choice])


def _sums(terms: list[tuple[Grade, int, Node]]) -> dict[Grade, Node]:
    found: dict[Grade, Node] = {}
    for grade in dict.fromkeys(term[0] for term in terms):
        _, signs, parts = zip(*(term for term in terms if term[0] == grade), strict=True)
        found[grade] = Sum(parts[0].at, parts, signs)
    return found


def as_tree(value: Graded, place: Node) -> Node:
    """Return a node that stands for a scalar which was worked out elsewhere."""
    terms: list[Node] = []
    for grade, part in value.items():
        measure = Measure(place.at, (), grade.domain, grade.volume)
        factors = [nodes.Factor("*", each) for each in (measure, Known(place.at, value=part))]
        terms.append(nodes.product_of(factors[grade == Grade() :]))
    if len(terms) > 1 or (terms and terms[0].parts):
        return Sum(place.at, terms, [1] * len(terms))
    return terms[0] if terms else Known(place.at, value=Polynomial())


def difference(left: Graded, right: Graded) -> Graded:
    """Return left minus right."""
    zero = Polynomial()
    return {grade: left.get(grade, zero) - right.get(grade, zero) for grade in {**left, **right}}


def by_domain(value: Graded) -> dict[str, Polynomial]:
    """Return the integrand in the bulk, that on the boundary, and what stands outside both.

    A density, whose every term has the volume element, counts as the scalar that it is made of.
    """
    parts = {grade: part for grade, part in value.items() if part}
    is_density = list(parts) == [Grade(volume=1)]
    if not is_density and any(grade.volume != (1 if grade.domain else 0) for grade in parts):
        raise LovelockError(
            r"each term of an integral or a density needs the volume element once, as in \sqrt{-g}"
        )
    return {grade.domain: parts[grade] for grade in sorted(parts, key=_order)}


def _order(grade: Grade) -> int:
    return (BULK, BOUNDARY, OUTSIDE).index(grade.domain)


def lagrangian_in(value: Graded) -> Polynomial | None:
    """Return the L of ∫√|g| L or of √|g| L. Anything more, such as a boundary term, gives None."""
    parts = [(grade, part) for grade, part in value.items() if part]
    is_action = len(parts) == 1 and parts[0][0] in (Grade(BULK, 1), Grade(volume=1))
    return parts[0][1] if is_action else None
