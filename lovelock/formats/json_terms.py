"""Write polynomials as JSON and JSON Lines."""

import json
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any

from lovelock.algebra.composite import Composite, Elementary
from lovelock.algebra.contents import digraph_behind, written_factors
from lovelock.algebra.heads import HEADS
from lovelock.algebra.kinds.head import Factors, Head
from lovelock.algebra.term import Term
from lovelock.formats.outline import Outline
from lovelock.formats.rows import Line
from lovelock.formats.writer import Writer, check_portable
from lovelock.scalars.coefficients import Coefficient, is_rational

_factor = lru_cache(maxsize=65536)(json.dumps)


@lru_cache(maxsize=64)
def _arcs_template(arcs: int) -> str:
    return ", ".join(f"[{arc // 2}, %d]" for arc in range(arcs))


def coefficient_text(value: Coefficient) -> str:
    """A coefficient as an exact string."""
    if is_rational(value):
        return str(value)
    from lovelock.scalars.printing import infix

    check_portable(value)
    return infix(value, str, "**", bare=True)


def _term(term: Term) -> str:
    value, factors = (
        coefficient_text(term.coefficient),
        ", ".join(map(_factor, written_factors(term))),
    )
    line = f'{{"coefficient": "{value}", "factors": [{factors}]'
    if (digraph := digraph_behind(term)) is None:
        return line + "}"
    heads, automorphisms = digraph
    arcs = _arcs_template(len(heads)) % tuple(heads)
    return f'{line}, "arcs": [{arcs}], "automorphisms": {automorphisms}}}'


def _line(start: str, end: str) -> Line:
    signs = (start + '{"coefficient": "', start + '{"coefficient": "-')
    after = ('], "arcs": [', '], "automorphisms": ')

    def spelled(factors: Factors) -> str:
        return json.dumps(factors)[1:-1]

    scalar = spelled((("Scalar", ()),))
    return Line(spelled, ", ", signs, '", "factors": [', end, after, lambda _: scalar)


def _any_term(term: Term) -> dict[str, Any]:
    return {
        "coefficient": coefficient_text(term.coefficient),
        "factors": listed(written_factors(term)),
    }


def listed(written: Factors) -> list[Any]:
    """Any factors as JSON's lists."""
    factors = []
    for name, indices in written:
        head = HEADS[name]
        inner = [[_any_term(each) for each in argument] for argument in head.arguments]
        shown: Any = head.name
        if isinstance(head, Composite):
            shown = {**head.in_json(coefficient_text), "arguments": inner}
        own, outer = indices[head.derivatives :], indices[: head.derivatives]
        factors.append([shown, own, outer] if outer else [shown, own])
    return factors


def _declaration(field: Head) -> dict[str, Any]:
    declared: dict[str, Any] = {"rank": field.rank, "symmetry": field.symmetry}
    if field.potential is not None:
        declared["potential"] = HEADS[field.potential].name
    return declared


def declarations(outline: Outline) -> dict[str, Any]:
    """The declarations, with the earliest version that can hold the polynomial."""
    declared: dict[str, Any] = {"version": 1}
    if outline.heads or outline.is_transcendental:
        declared = {"version": 2, "fields": {h.name: _declaration(h) for h in outline.fields}}
    known = {head.name for head in outline.heads if isinstance(head, Elementary)}
    if known - {"exp"} or any(head.potential for head in outline.heads):
        declared["version"] = 3
    if outline.epsilon is not None:
        declared["signature"] = outline.epsilon.signature
    return declared


class _JsonTerms(Writer):
    def __init__(self, outline: Outline) -> None:
        self._declared = declarations(outline)

    def _spelling(self, more: dict[str, Any]) -> Callable[[Term], str]:
        if self._declared["version"] == 1:
            return _term
        return lambda term: json.dumps(_any_term(term) | more)


class JsonLinesWriter(_JsonTerms):
    """One term a line, each with the declarations."""

    def part(self, items: Iterable[Term]) -> str:
        spell = self._spelling(self._declared)
        return "".join([spell(term) + "\n" for term in items])

    def line(self) -> Line:
        return _line("", "}\n")


class JsonWriter(_JsonTerms):
    """One document, with its version and declarations."""

    closing = "\n]}\n"

    def __init__(self, outline: Outline) -> None:
        super().__init__(outline)
        self.opening = json.dumps(self._declared)[:-1] + ', "terms": ['

    def part(self, items: Iterable[Term]) -> str:
        spell = self._spelling({})
        return "".join([",\n" + spell(term) for term in items])

    def line(self) -> Line:
        return _line(",\n", "}")

    def first(self, part: str) -> str:
        return part[1:]
