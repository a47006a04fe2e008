"""Pick the one formula of a document that a user means, and give its polynomial."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from lovelock import limits
from lovelock.algebra.contents import other_heads
from lovelock.algebra.polynomial import Polynomial
from lovelock.errors import LimitError, LovelockError, ParseError, reading
from lovelock.reading.formulas import with_dimension
from lovelock.reading.papers import measures
from lovelock.reading.papers.definitions import defined_function, is_action
from lovelock.reading.papers.document import Document
from lovelock.reading.papers.formulas import Formula
from lovelock.reading.papers.scope import PaperScope, Reading
from lovelock.syntax.diagnostics import Code, Diagnostic, Unreadable
from lovelock.syntax.displays import UNKNOWN_NUMBER
from lovelock.syntax.tokens import spelling

#: The dimension of a measure such as d^{d+1}x.
NAMED_DIMENSION = re.compile(r"([dnN])(?:\+([12]))?")


def chosen_polynomial(document: Document, equation: Any) -> tuple[Polynomial, list[str]]:
    """Return the value of the formula, and the doubts about it. An integral is its integrand."""
    refused = [each.statement.members[0][0] for each in document.formulas if each.is_refusal]
    lost = [Diagnostic(Code.DOUBT, token.position, token.text) for token in refused]
    if lost and equation is None:
        raise ParseError(document.sources.described(lost[0]))
    # A missing file may hold macros or definitions that the formula needs.
    lost = [doubt for doubt, token in zip(lost, refused, strict=True) if token.value]
    numbers = candidates(document, equation)
    number = the_one(document, _without_definitions(document, numbers) or numbers, equation)
    with reading(document.place(document.formulas[number]).described()):
        try:
            value, doubts = _value(document, number)
        except Unreadable as refusal:
            if refusal.diagnostic.code is Code.LIMIT:
                raise LimitError(str(refusal)) from None
            raise
    return value, list(dict.fromkeys(map(document.sources.described, [*doubts, *lost[:3]])))


def candidates(document: Document, equation: Any) -> list[int]:
    """Return the numbers of the formulas that a label, a printed number or line:N names."""
    shown = [number for number in document.shown() if not document.formulas[number].is_refusal]
    if equation is None:
        return shown
    if isinstance(equation, bool) or not isinstance(equation, str | int):
        raise LovelockError(f"an equation is a label or a number, not {limits.brief(equation)}")
    wanted = str(equation).strip()
    printed = {document.formulas[number].number for number in shown} - {None}
    rules: list[Callable[[int, Formula], bool]] = [
        lambda count, formula: formula.label == wanted,
        lambda count, formula: formula.number == wanted.strip("()") != UNKNOWN_NUMBER,
        lambda count, formula: wanted == f"line:{document.place(formula).line}",
        lambda count, formula: wanted == f"#{count}" or (wanted == str(count) and not printed),
    ]
    for rule in rules:
        if found := [n for count, n in enumerate(shown, 1) if rule(count, document.formulas[n])]:
            return found
    own = (
        "; its numbers are its own, so give a label or line:N" if UNKNOWN_NUMBER in printed else ""
    )
    raise ParseError(f"the document has no equation {wanted[:60]}{own}; lovelock check lists them")


def _without_definitions(document: Document, numbers: list[int]) -> list[int]:
    """Return the formulas that are not just definitions used by another one."""
    used: set[int] = set()
    for number in numbers if 1 < len(numbers) <= 50 else ():
        definitions = document.usage.definitions
        side = definitions.shaped[number].side if number in definitions.numbers else None
        with suppress(LovelockError):
            scope = PaperScope(document, number)
            for place in range(len(document.formulas[number].members)):
                with suppress(LovelockError):
                    if place != side:
                        scope.member(place)
            used |= scope.used
    left = [number for number in numbers if number not in used]
    return left if len(left) == 1 else []


def the_one(document: Document, numbers: list[int], equation: Any, flag: str = "--equation") -> int:
    """Return the one of some formulas, or say how to choose among several."""
    if len(numbers) == 1:
        return numbers[0]
    if not numbers:
        raise ParseError("the document holds no displayed formula")
    shown = candidates(document, None)
    names = [
        (equation is None and document.formulas[number].label) or f"#{shown.index(number) + 1}"
        for number in numbers[:6]
    ]
    raise ParseError(
        f"{document.place(document.formulas[numbers[1]]).described()}: only one equation can be "
        f"read at a time, and there are {len(numbers)}; choose with {flag} or equation=, among "
        + ", ".join([*names, "..."] if len(numbers) > 6 else names)
    )


def _value(document: Document, number: int) -> tuple[Polynomial, list[Diagnostic]]:
    scope, formula = PaperScope(document, number), document.formulas[number]
    if number in document.usage.definitions.numbers:
        sides = [_defined_value(formula, scope)]
    elif defined_function(formula):
        sides = [scope.member(1)]
    else:
        sides = [scope.member(place) for place in sorted({0, len(formula.members) - 1})]
        if number in document.usage.definitions.shaped and sides[0].value == sides[-1].value:
            cause = "this only repeats a definition, so left minus right is 0; choose the first one"
            scope.doubts.add(formula.position, cause)
    graded = measures.difference(*(side.value for side in sides)) if sides[1:] else sides[0].value
    value = _integrand(measures.by_domain(graded), scope, formula.position)
    _refuse_unknown_lagrangian(value, scope)
    scope.doubt_unknown_fields(value.fields)
    _doubt_given_functions(document, formula, value, scope)
    settings = document.settings
    if settings.dim_name is not None:
        value = with_dimension(value, settings.dim_name, settings.dim_shift, scope)
    elif measure := NAMED_DIMENSION.fullmatch(sides[0].dim or ""):
        value = with_dimension(value, measure[1], int(measure[2] or 0), scope)
    else:
        scope.doubt_dimension(value, formula.position)
    return value, [*(doubt for side in sides for doubt in side.doubts), *scope.doubts.listed()]


def _defined_value(formula: Formula, scope: PaperScope) -> Reading:
    """Of S = ∫ L = ∫ (...), the first member that leaves nothing unknown is the action."""
    for place in (
        range(1, len(formula.members)) if is_action(formula) and formula.members[2:] else ()
    ):
        with suppress(LovelockError):
            found = scope.member(place)
            is_known = all(field.rank or field not in scope.unknown for field in found.fields)
            if is_known and found.fields | {part.degree for part in found.value.values()} - {0}:
                measures.by_domain(found.value)
                return found
    return scope.definition()[1]


def _refuse_unknown_lagrangian(value: Polynomial, scope: PaperScope) -> None:
    """As a scalar field, an 𝓛 that is the whole action would give equations without meaning."""
    if len(value) == 1 and not value.degree and len(value.fields) == 1:
        field = value.fields[0]
        if field in scope.unknown and field.name.removeprefix("cal").partition("_")[0] == "L":
            raise LovelockError(f"the Lagrangian {scope.why_unknown(field)}")


def _integrand(parts: dict[str, Polynomial], scope: PaperScope, position: int) -> Polynomial:
    outside = parts.get(measures.OUTSIDE, Polynomial())
    if set(parts) <= {measures.OUTSIDE}:
        return outside
    # S_matter may stand beside the integral, but nothing that belongs under one.
    is_unknown = bool(outside.fields) and all(field in scope.unknown for field in outside.fields)
    if measures.BULK not in parts or (outside and (outside.degree or not is_unknown)):
        raise ParseError(
            "only an integral over the whole space can be read, with all terms under it"
        )
    if measures.BOUNDARY in parts:
        scope.doubts.add(position, "the integral over the boundary is left out")
    if outside:
        field = outside.fields[0]
        cause = f"{outside!r} is left out, as {scope.why_unknown(field)}"
        scope.doubts.add(scope.unknown[field].position, cause)
    return parts[measures.BULK]


def _doubt_given_functions(
    document: Document, formula: Formula, value: Polynomial, scope: PaperScope
) -> None:
    called = {head.name for head in other_heads(value) if head.arguments}
    for other in document.formulas:
        call = defined_function(other)
        if other is not formula and call is not None and call.name in called:
            called.remove(call.name)
            cause = f"{spelling(other.statement.members[0])} is left as an unknown function"
            scope.doubts.add(other.position, f"{cause}, although this line gives one")
