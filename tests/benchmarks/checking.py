"""What ``check`` finds in public manuscripts, and how many planted slips it finds there.

Set ``LOVELOCK_MANUSCRIPTS`` to a folder with clones from GitHub, each under the name
``owner+name``. The arguments are the sets of ``tests.manuscripts``; ``-v`` lists each miss.
"""

import copy
import os
import random
import sys
import time
from collections import Counter
from dataclasses import replace
from pathlib import Path

from lovelock.checking.summands import summands_of, without_summand
from lovelock.checking.verdicts import Checker, rows
from lovelock.formats.documents import open_document
from lovelock.formats.files import read_text
from lovelock.reading.settings import Settings
from lovelock.syntax.nodes import Variation, holds
from lovelock.syntax.tokens import LETTER_KINDS, Gap, Kind, Token, spelling
from tests.benchmarks.harness import row
from tests.manuscripts import SETS

SLIPS_OF_EACH_KIND = 3
STILL_TRUE = "still true"


def edited(statement, member, start, stop, tokens):
    members = list(statement.members)
    members[member] = [*members[member][:start], *tokens, *members[member][stop:]]
    return statement._replace(members=members)


def with_other_sign(statement, term):
    old = term.tokens[0]
    new = Token("+" if old.text == "-" else "-", old.position, Kind.SIGN, gap=old.gap, row=old.row)
    length = len(term.tokens) - len(term.body)
    yield edited(statement, term.member, term.start, term.start + length, [new])


def with_other_factor(statement, term):
    old = term.body[0]
    start = term.start + len(term.tokens) - len(term.body)
    if old.kind is Kind.DIGITS:
        tokens = [old._replace(text=str(2 * int(old.text)))]
    else:
        tokens = [Token("2", old.position, Kind.DIGITS, gap=old.gap, row=old.row), old]
        if old.text == "\\frac":
            tokens.insert(1, Token("·", old.position, Kind.SIGN, row=old.row))
    yield edited(statement, term.member, start, start + 1, tokens)


def with_other_index(statement, term):
    """One index becomes another of the formula. An index is a letter that stands in two scripts."""
    places = [
        (member, place)
        for member, tokens in enumerate(statement.members)
        for place in script_letters(tokens)
    ]
    counts = Counter(statement.members[member][place].text for member, place in places)
    names = {name for name, count in counts.items() if count > 1 and name not in LABELS}
    letters = {statement.members[m][p].text: statement.members[m][p] for m, p in places}
    for member, place in places:
        old = statement.members[member][place]
        is_inside = member == term.member and term.start <= place < term.start + len(term.tokens)
        for name in sorted(names - {old.text}) if is_inside and old.text in names else ():
            new = letters[name]._replace(position=old.position, gap=old.gap & ~Gap.ROW, row=old.row)
            yield edited(statement, member, place, place + 1, [new])


LABELS = {"p", "l", "m", "phi", "varphi", "psi"}


def script_letters(tokens):
    is_inside = False
    for place, token in enumerate(tokens):
        follows_sign = place > 0 and tokens[place - 1].text in ("^", "_")
        if token.text in ("{", "}"):
            is_inside = follows_sign
        elif token.kind in LETTER_KINDS and (is_inside or follows_sign):
            yield place


def with_lost_term(statement, term):
    yield without_summand(statement, term)


SLIPS = {
    "sign": with_other_sign,
    "factor": with_other_factor,
    "index": with_other_index,
    "lost term": with_lost_term,
}


def is_found(document, number, statement, earlier):
    """Judge the changed formula after the equations before it that were confirmed or stated."""
    changed = copy.copy(document)
    del changed.usage
    changed.formulas = list(map(replace, document.formulas))
    changed.formulas[number].statement = statement
    checker = Checker(changed)
    for each in earlier:
        checker.row(each)
    found = checker.row(number)
    return found.verdict.suspect, found.verdict


def planted(document, found, lines, rng, is_verbose):
    """Return how many slips of each kind were found, and how many were planted."""
    numbers = {id(formula): number for number, formula in enumerate(document.formulas)}
    hits, totals = Counter(), Counter()
    for each in found:
        if not each.is_confirmed or place_of(each) not in lines:
            continue
        number, statement = numbers[id(each.formula)], each.formula.statement
        earlier = [
            numbers[id(other.formula)]
            for other in found
            if numbers[id(other.formula)] < number and bears_on_later(other)
        ]
        last = len(statement.members) - 1
        is_definition = number in document.usage.definitions.shaped
        terms = summands_of(number, statement, [last] if is_definition else [last - 1, last])
        if len(terms) < 2:
            continue
        # The overall factor of a definition is the author's to choose.
        terms = [
            t for t in terms if not is_definition or len(t.tokens) < len(statement.members[last])
        ]
        for kind, slip in SLIPS.items():
            choices = [changed for term in terms for changed in slip(statement, term)]
            for changed in rng.sample(choices, min(len(choices), SLIPS_OF_EACH_KIND)):
                is_suspect, verdict = is_found(document, number, changed, earlier)
                totals[kind] += 1
                hits[kind] += is_suspect
                hits[STILL_TRUE] += verdict.verdict == "holds"
                if is_verbose and not is_suspect and verdict.verdict != "holds":
                    print(f"  missed {kind} in {place_of(each)}: {spelling(changed.tokens)}")
                    print(f"      {verdict.verdict}: {verdict.detail[:150]}")
    return hits, totals


def bears_on_later(found):
    remainder = found.verdict.remainder
    if any(holds(tree, Variation) for tree in found.formula.trees):
        return False
    has_two_indices = remainder is not None and len(remainder.free_indices) == 2
    return (found.is_confirmed and found.verdict.detail) or (has_two_indices and remainder.degree)


def place_of(found):
    verdict = found.verdict
    return verdict.line if verdict.file is None else f"{Path(verdict.file).stem}:{verdict.line}"


def main():
    folder = Path(os.environ["LOVELOCK_MANUSCRIPTS"])
    is_verbose = "-v" in sys.argv
    for name in [each for each in sys.argv[1:] if each != "-v"] or SETS:
        print(f"\n{name}\n")
        row("manuscript", "formulas", "seconds", "confirmed", "true suspects", "false suspects")
        hits, totals = Counter(), Counter()
        for manuscript in SETS[name]:
            path = folder / manuscript.path
            start = time.perf_counter()
            document = open_document(read_text(path), path, Settings())
            found = list(rows(document))
            seconds = time.perf_counter() - start
            confirmed = Counter(place_of(each) for each in found if each.is_confirmed)
            suspects = [place_of(each) for each in found if each.verdict.suspect]
            true = [place for place in suspects if place in manuscript.mistakes]
            wanted = Counter(manuscript.equations)
            row(
                manuscript.path.partition("/")[0],
                len(found),
                f"{seconds:.1f}",
                f"{(confirmed & wanted).total()} of {wanted.total()}",
                f"{len(true)} of {len(manuscript.mistakes)}",
                len(suspects) - len(true),
            )
            rng = random.Random(manuscript.path)
            new_hits, new_totals = planted(document, found, wanted, rng, is_verbose)
            hits += new_hits
            totals += new_totals
        for kind in totals:
            print(f"{kind}: {hits[kind]} of {totals[kind]} found")
        still_true = hits.pop(STILL_TRUE, 0)
        print(f"all slips: {hits.total()} of {totals.total()} found")
        print(f"{still_true} of the others leave an equation that holds, such as that of vacuum")


if __name__ == "__main__":
    main()
