"""The verdict on one formula, from all the comparisons that apply to it."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from lovelock.checking.claims import Claim
from lovelock.checking.context import Context
from lovelock.checking.field_equations import compared_with_theories, remember_if_einsteins
from lovelock.checking.judgement import Judgement
from lovelock.checking.links import Link
from lovelock.checking.misplaced_indices import is_about_indices, with_one_other_index
from lovelock.checking.near_identities import compared_with_rescaling, nearest_identity
from lovelock.checking.paper import Sides
from lovelock.checking.riemann_sign import USUAL
from lovelock.checking.trials import Finding, Outcome
from lovelock.errors import LovelockError
from lovelock.syntax.diagnostics import printable
from lovelock.syntax.tokens import spelling


def judged_as_tensors(context: Context, number: int) -> Judgement:
    """Return the verdict on a formula of tensors."""
    try:
        sides = context.paper.sides(number)
        links = [_on_link(context, number, link) for link in range(len(sides.readings) - 1)]
    except LovelockError as error:
        return _on_unread(context, number, error)
    side = context.paper.defined_side(number)
    members = context.paper.formulas[number].statement.members
    names = [] if side is None else [printable(spelling(members[side]))]
    finding = _on_definition(context, number) if sides.readings else None
    if not links:
        verdict = "defines" if names else "expression"
        details = [*names, finding.in_row] if finding else [*names, *_arbitrary(sides)]
        return _with_outcome(Judgement(verdict, "; ".join(details)), finding)
    worst = max(links, key=lambda each: each.severity)
    details = [worst.detail] if worst.detail else []
    if details and len(links) + len(names) > 1:
        details[0] = f"equality {links.index(worst) + 1 + len(names)}: {details[0]}"
    details += [f"defines {name}" for name in names]
    is_open = not worst.is_confirmed and not worst.correction
    is_graver = finding is not None and finding.outcome is Outcome.SUSPECT and not worst.correction
    if finding is not None and (is_open or is_graver):
        worst = _with_outcome(worst, finding)
        details.append(finding.in_row)
    if worst.verdict != "holds" and not worst.correction:
        details += _arbitrary(sides)
    needs_signs = any(each.needs_signs for each in links)
    return worst._replace(detail="; ".join(details), needs_signs=needs_signs)


def _with_outcome(judgement: Judgement, finding: Finding | None) -> Judgement:
    if finding is None:
        return judgement
    correction = finding.detail if finding.outcome is Outcome.SUSPECT else ""
    is_confirmed = finding.outcome is Outcome.CONFIRMED
    return judgement._replace(correction=correction, is_confirmed=is_confirmed)


def _arbitrary(sides: Sides) -> list[str]:
    fields = {field for each in sides.readings for field in each.fields} & sides.unknown
    names = sorted({field.name for field in fields})
    return [f"taken as arbitrary: {', '.join(names)}"] if names else []


def _claim(context: Context, number: int, link: int | None) -> Claim:
    """The signs are looked up only once they are needed, as that reads much of the document."""
    paper = context.paper
    has_curvature = paper.names_curvature(number)
    is_compound = not paper.keys_of(number).isdisjoint(
        paper.definitions.shaped[each].key for each in paper.definitions.numbers
    )
    signs = context.convention.signs if has_curvature or is_compound else USUAL
    return Claim(paper, signs, number, link)


def _tried(compare: Callable[[], Finding | None]) -> Finding | None:
    """A comparison that cannot be carried out shows nothing."""
    with suppress(LovelockError):
        return compare()
    return None


def _on_definition(context: Context, number: int) -> Finding | None:
    """Return what is found about the last member of a formula that starts with a name."""
    definition = context.paper.definitions.shaped.get(number)
    if definition is None:
        return None
    claim = _claim(context, number, None)
    finding = _tried(lambda: compared_with_rescaling(context, claim))
    if finding is None and definition.key[1] == 2:
        finding = _tried(lambda: compared_with_theories(context, claim))
    if finding is not None and finding.outcome is Outcome.CONFIRMED:
        return finding._replace(detail=f"it {finding.detail}")
    return finding


def _on_link(context: Context, number: int, place: int) -> Judgement:
    claim = _claim(context, number, place)
    if claim.signs != USUAL and context.convention.witnesses == [number]:
        # Nothing else shows that this is the document's convention, and no mistake.
        link = Link(context, replace(claim, signs=USUAL))
        if link.remainder:
            detail = f"the remainder is {link.shown_remainder()}"
            return Judgement("differs", detail, link.remainder, needs_signs=True)
    link = Link(context, claim)
    if not link.remainder:
        return Judgement("holds", "", is_confirmed=True, needs_signs=link.needs_signs)
    finding = None if link.is_integral else _tried(lambda: compared_with_theories(context, claim))
    # What a mistyped identity leaves over often vanishes by the field equations.
    is_confirmed = finding is not None and finding.outcome is Outcome.CONFIRMED
    if is_confirmed and _tried(lambda: nearest_identity(context, claim, True)):
        finding = None
    if finding is not None and finding.outcome is Outcome.CONFIRMED:
        return Judgement(
            "holds", finding.detail, link.remainder, is_confirmed=True, is_field_equation=True
        )
    remainder = f"the remainder is {link.shown_remainder()}"
    condition = link.condition
    if condition is None or condition.is_weak:
        if finding is None or finding.outcome is not Outcome.SUSPECT:
            near = _tried(lambda: nearest_identity(context, claim, condition is not None))
            finding = near or finding
        if finding is not None and finding.outcome is Outcome.SUSPECT:
            detail = f"{remainder}; {finding.in_row}"
            return Judgement("differs", detail, link.remainder, finding.detail)
        with suppress(LovelockError):
            remember_if_einsteins(context, claim)
    if condition is not None:
        detail = f"only {condition.words}; otherwise {remainder}"
        return Judgement("holds", detail, link.remainder, is_confirmed=True)
    detail = remainder if finding is None else f"{remainder}; {finding.detail}"
    return Judgement("differs", detail, link.remainder)


def _on_unread(context: Context, number: int, error: LovelockError) -> Judgement:
    """The rest of a chain may still be judged, and indices that do not fit may be a slip."""
    paper = context.paper
    members = len(paper.formulas[number].members) - (paper.defined_side(number) is not None)
    links: list[int | None] = list(range(members - 1))
    if number in paper.definitions.shaped:
        links.append(None)
    found = [_on_part(context, _claim(context, number, link)) for link in links]
    finding = min(
        filter(None, found), key=lambda each: each.outcome is not Outcome.SUSPECT, default=None
    )
    details = [printable(str(error))]
    if finding is not None:
        details.append(finding.in_row)
    return _with_outcome(Judgement("unread", "; ".join(details)), finding)


def _as_finding(judgement: Judgement) -> Finding | None:
    """Of a formula that is not read whole, only a mistake or a field equation is worth a word."""
    if judgement.correction:
        return Finding(Outcome.SUSPECT, judgement.correction)
    return Finding(Outcome.CONFIRMED, judgement.detail) if judgement.is_field_equation else None


def _on_part(context: Context, claim: Claim) -> Finding | None:
    members = context.paper.formulas[claim.number].members
    if any(members[place].tree is None for place in claim.places):
        return None
    try:
        if claim.link is None:
            finding = compared_with_theories(context, claim)
        else:
            finding = _as_finding(_on_link(context, claim.number, claim.link))
    except LovelockError as error:
        return with_one_other_index(context, claim) if is_about_indices(error) else None
    if finding is not None and finding.outcome is Outcome.CONFIRMED:
        return finding._replace(detail=f"a part of it {finding.detail}")
    return finding
