"""Pick the one formula of a document that a user means."""

from __future__ import annotations

import re
from contextlib import suppress
from typing import Any

from lovelock import limits
from lovelock.algebra.polynomial import Polynomial
from lovelock.calculus.replacement import replace
from lovelock.errors import LovelockError, ParseError, reading
from lovelock.formats import files
from lovelock.formats.documents import integrals
from lovelock.formats.documents.document import Document
from lovelock.formats.documents.splitting import Formula
from lovelock.formats.documents.usage import called_function
from lovelock.scalars.coefficients import symbol

_NAMED_DIMENSION = re.compile(r"([dnN])(?:\+([12]))?")


def is_markdown(text: str, path: files.PathLike | None) -> bool:
    """By the name of the file, or else by a heading or a fence."""
    suffix = files.content_suffix(path) if path else ""
    if suffix in (".md", ".markdown", ".qmd", ".rmd", ".tex", ".ltx"):
        return suffix not in (".tex", ".ltx")
    return r"\begin{document}" not in text and bool(
        re.search(r"(?m)^(?:#+ \w|```)", text) and "$" in text
    )


def defined_function(formula: Formula) -> str | None:
    """The left side of f(R) = ..., which gives one case of a function that others leave open."""
    is_defined = len(formula.members) > 1 and called_function(formula.members[0])
    return formula.members[0].strip("& ") if is_defined else None


def chosen_polynomial(document: Document, equation: Any) -> tuple[Polynomial, list[str]]:
    """Its value, and the doubts about that. An integral is its integrand."""
    for position, cause in document.refusals() if equation is None else ():
        raise ParseError(f"{document.source.place(position)}: {cause}")
    number = _one_of(document, _candidates(document, equation), equation)
    formula = document.formulas[number]
    with reading(formula.place):
        value, doubts = _value(document, number)
    doubts += [f"{document.source.place(at)}: {cause}" for at, cause in document.refusals()]
    return value, [f"{formula.place}: {doubt}" for doubt in dict.fromkeys(doubts)]


def _candidates(document: Document, equation: Any) -> list[int]:
    shown = {n: formula for n, formula in enumerate(document.formulas) if not formula.is_inline}
    if equation is None:
        return list(shown)
    if isinstance(equation, bool) or not isinstance(equation, str | int):
        raise LovelockError(f"an equation is a label or a number, not {limits.brief(equation)}")
    wanted = str(equation).strip()
    tags = {formula.number for formula in shown.values()} - {None}
    rules = [
        lambda n, f: f.label == wanted,
        lambda n, f: f.number == wanted.strip("()") != "?",
        lambda n, f: wanted == f"line:{f.place.line}",
        lambda n, f: wanted == f"#{n}" or (wanted == str(n) and not tags),
    ]
    for rule in rules:
        if found := [key for n, (key, formula) in enumerate(shown.items(), 1) if rule(n, formula)]:
            return found
    own = "; its numbers are its own, so give a label or line:N" * ("?" in tags)
    raise ParseError(f"the document has no equation {wanted[:60]}{own}; lovelock check lists them")


def _one_of(document: Document, numbers: list[int], equation: Any) -> int:
    """Those that only serve another are not meant."""
    used: set[int] = set()
    for number in numbers if 1 < len(numbers) <= 50 else ():
        for member in range(len(document.formulas[number].members)):
            if document.definitions.names.get(number, (None, -1))[1] != member:
                with suppress(LovelockError):
                    used |= document.reading(number, member).used
    left = [number for number in numbers if number not in used]
    if len(left) == 1:
        return left[0]
    if not numbers:
        raise ParseError("the document holds no displayed formula")
    shown = [n for n, formula in enumerate(document.formulas) if not formula.is_inline]
    names = [
        (equation is None and document.formulas[n].label) or f"#{shown.index(n) + 1}"
        for n in numbers[:6]
    ]
    raise ParseError(
        f"{document.formulas[numbers[1]].place}: only one equation can be read at a time, and "
        f"there are {len(numbers)}; choose with --equation or equation=, among {', '.join(names)}"
        + ", ..."
        * (len(numbers) > 6)
    )


def _value(document: Document, number: int) -> tuple[Polynomial, list[str]]:
    formula = document.formulas[number]
    if number in document.definitions.names:
        sides = [document.definition(number)[1]]
    elif defined_function(formula):
        sides = [document.reading(number, 1)]
    else:
        sides = [document.reading(number, n) for n in sorted({0, len(formula.members) - 1})]
    value = sides[0].value - sides[1].value if len(sides) > 1 else sides[0].value
    doubts = [doubt for side in sides for doubt in side.doubts]
    unknown = [field for side in sides for field in side.unknown]
    for dots in (field for field in unknown if field.name == "dots"):
        value = replace(value, dots, 0)
        doubts.append("the terms that the dots stand for are left out")
    parts = integrals.by_kind(value)
    outside = parts.get("", Polynomial())
    if set(parts) - {""}:
        # S_matter may stand beside the integral, but nothing that belongs under one.
        if (
            integrals.BULK not in parts
            or outside.degree
            or not set(outside.fields) <= set(unknown)
            or (outside and not outside.fields)
        ):
            raise ParseError(
                "only an integral over the whole space can be read, with all terms under it"
            )
        doubts += ["the integral over the boundary is left out"] * (integrals.BOUNDARY in parts)
        doubts += [f"{outside!r} is left out, as it is not defined"] * bool(outside)
    value = parts.get(integrals.BULK, outside)
    for field in (each for each in unknown if each in value.fields):
        what = (
            "a scalar field" if not field.rank else f"a field of rank {field.rank} with no symmetry"
        )
        doubts.append(
            f"{field.name} is not defined, and is taken for {what}; declare it with --field"
        )
    called = {head.name for head in value._other_heads()}
    for other in document.formulas:
        if (
            other is not formula
            and (function := defined_function(other))
            and called_function(function) in called
        ):
            doubts.append(
                f"{function} is left as an unknown function, although {other.place} gives one"
            )
    measure = _NAMED_DIMENSION.fullmatch(sides[0].dim or "")
    if measure and document.settings.dim_name is None:
        value = value.subs(measure[1], symbol("D") - int(measure[2] or 0))
    return value, doubts
