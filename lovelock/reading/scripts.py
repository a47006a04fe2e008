"""Tell indices from labels and exponents, by what the whole formula shows.

A script holds indices if its letters stand on a known tensor or a derivative, once up and once
down, in a run such as ab or μν, or in every term. Any other subscript is a label, as in G_N.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from enum import Enum, auto
from itertools import combinations

from lovelock import limits
from lovelock.algebra.fields import Field
from lovelock.errors import LovelockError
from lovelock.names import is_index_letter, parts
from lovelock.syntax import lexicon
from lovelock.syntax.dialects import Notation
from lovelock.syntax.indices import index_rows
from lovelock.syntax.nodes import Node, Number, Operator, Script, Slot, Sum, Symbol, walk
from lovelock.syntax.tokens import LETTER_KINDS, WORD_KINDS, Kind

#: The letters that are indices wherever they stand, and those that are if they are in every term.
_ALWAYS = lexicon.words("mu nu")
_LIKELY = lexicon.words("a b i j k alpha beta")
_ALPHABETS = [
    lexicon.words("alpha beta gamma delta kappa lambda mu nu rho sigma tau"),
    *map(frozenset, ("abcdef", "ijkl", "mnpq", "ABCD", "IJKL", "MNPQ")),
]
_ACRONYMS = ("GB", "YM", "EH")


class Use(Enum):
    """What a script is."""

    INDICES = auto()
    LABEL = auto()
    EXPONENT = auto()


class Scripts:
    """Judges the scripts of one formula, whose ``members`` stand between its equals signs."""

    def __init__(
        self,
        members: Sequence[Node],
        notation: Notation,
        fields: Mapping[str, Field],
        in_document: bool,
    ) -> None:
        self._notation = notation
        self._fields = fields
        self._in_document = in_document
        self._declared = notation.declared.names()
        self._slots: dict[Script, list[Slot]] = {}
        self._sure: dict[Symbol, list[Script]] = {}
        self._letters: set[str] = set()
        #: The subscripts that are taken for labels, although they have the look of indices.
        self._doubtful: set[Script] = set()
        terms = [term for member in members for term in _terms(member)]
        singles = [self._take_in(term) for term in terms if not isinstance(term, Number)]
        for term in singles:
            self._judge_singles(term, singles)
        self._letters |= _ALWAYS

    def may_be_index(self, script: Script) -> bool:
        """Whether a label has the look of an index."""
        return script in self._doubtful

    def uses(self, symbol: Symbol) -> list[Use]:
        """Return the use of each script of a symbol."""
        is_index = [self._holds_indices(symbol, script) for script in symbol.scripts]
        return [
            Use.INDICES if index else self._other_use(symbol, script, any(is_index))
            for script, index in zip(symbol.scripts, is_index, strict=True)
        ]

    def _names(self, script: Script) -> list[str]:
        """Return the indices that a script would hold, or none if it cannot hold any."""
        if script not in self._slots:
            try:
                rows = index_rows([script], self._notation.dialect)
            except LovelockError:
                rows = []
            self._slots[script] = [slot for row in rows for slot in row.slots]
        return [slot.name for slot in self._slots[script]]

    def _take_in(self, term: Node) -> dict[str, list[Script]]:
        """Note the index letters of a term, and return its other scripts of one letter."""
        upper: set[str] = set()
        lower: set[str] = set()
        singles: dict[str, list[Script]] = defaultdict(list)
        clusters = []
        is_differentiated = False
        for node in walk(term):
            if isinstance(node, Operator):
                self._letters.update(name for each in node.scripts for name in self._names(each))
            for script in node.scripts if isinstance(node, Symbol) else ():
                assert isinstance(node, Symbol)
                names = [] if is_note(script) else self._names(script)
                if script in self._sure_scripts(node):
                    self._letters.update(set(self._names(script)) - lexicon.VARIABLES)
                elif script.is_lower or node.word not in ("e", "R"):
                    (lower if script.is_lower else upper).update(names)
                    if len(names) == 1 and names[0].islower():
                        singles[names[0]].append(script)
                        self._doubtful.update([script] if is_differentiated else [])
                    elif re.fullmatch("[b-df-hj-np-tv-z]{2,}", "".join(names)):
                        clusters.append(set(names))
            is_differentiated = isinstance(node, Operator)
        self._letters |= {name for name in upper & lower if not name.isupper() or len(upper) == 1}
        for one, other in combinations(clusters[:20], 2):
            self._letters |= one | other if len(one & other) > 1 else set()
        return singles

    def _judge_singles(
        self, term: dict[str, list[Script]], terms: list[dict[str, list[Script]]]
    ) -> None:
        """A free index stands in every term, and a summed one twice in its term."""
        for name, scripts in term.items():
            is_free = term is terms[0] and all(name in each for each in terms)
            if not scripts[1:] and not is_free:
                continue
            is_likely = name in _LIKELY or any(name in a and a & self._letters for a in _ALPHABETS)
            if not any(script.is_lower for script in scripts):
                # As a superscript it may well be a power.
                is_repeated = is_free and len(terms) > 1 and self._in_document
                is_likely = is_index_letter(name) or (is_likely and is_repeated)
            if is_likely:
                self._letters.add(name)
            elif scripts[1:] and not self._in_document:
                self._doubtful.update(scripts)

    def _sure_scripts(self, symbol: Symbol) -> list[Script]:
        """Return the scripts that hold indices whatever the rest of the formula shows."""
        if symbol not in self._sure:
            scripts = [script for script in symbol.scripts if self._names(script)]
            found = self._by_rank(symbol, [each for each in scripts if not is_note(each)])
            # An index may be an upright word too.
            if not found and len(scripts) > 1:
                found = self._by_rank(symbol, scripts)
            self._sure[symbol] = found or self._by_alphabet(symbol)
        return self._sure[symbol]

    def _by_rank(self, symbol: Symbol, scripts: list[Script]) -> list[Script]:
        slots = [slot for each in scripts for slot in self._slots[each]]
        if not slots:
            return []
        if slots[0].derivative or any(";" in slot.derivative for slot in slots):
            return scripts
        name = base_name(symbol)
        own = next((n for n, slot in enumerate(slots) if slot.derivative), len(slots))
        letters = "".join(slot.name for slot in slots)
        if name in self._fields and (rank := self._fields[name].rank):
            labels = [each for each in scripts if len(self._slots[each]) == 1]
            if own == rank + 1 and len(labels) == 1 and not self._by_alphabet(symbol)[1:]:
                return [each for each in scripts if each is not labels[0]]
            words = [each for each in symbol.scripts if self._names(each) and each not in scripts]
            return [] if own + len(words) == rank and words else scripts
        if name in self._declared:
            return scripts
        if symbol.core.kind is Kind.QUOTED or (self._in_document and letters in _ACRONYMS):
            return []
        if name == "delta" or name in lexicon.EPSILONS:
            fits = 1 < own <= 2 * limits.DEGREE and letters != "eff"
        else:
            fits = own in ((2,) if name in lexicon.EINSTEIN else lexicon.CURVATURES.get(name, ()))
        return scripts if fits else []

    def _by_alphabet(self, symbol: Symbol) -> list[Script]:
        if symbol.word == "e" and not any(script.is_lower for script in symbol.scripts):
            return []
        letters = {
            script: [(parts(name) or (name,))[0] for name in self._names(script)]
            for script in symbol.scripts
            if not is_note(script)
        }
        for alphabet in _ALPHABETS:
            inside = [script for script, own in letters.items() if own and set(own) <= alphabet]
            if _is_run([letter for script in inside for letter in letters[script]], len(inside)):
                return inside
        return []

    def _holds_indices(self, symbol: Symbol, script: Script) -> bool:
        if script in self._sure_scripts(symbol):
            return True
        names = set(self._names(script))
        name = base_name(symbol)
        if not names or is_note(script):
            is_number = not has_italic_letters(script)
            if self._sure_scripts(symbol) and not (
                is_number or is_note(script) or is_bracketed(script)
            ):
                return not script.is_lower or self._is_misspelled(name, script)
            return self._is_misspelled(name, script)
        if not script.is_lower and len(names) == 1 and not self._sure_scripts(symbol):
            is_scalar = name == "R" or name in self._fields or self._notation.is_exported
            if is_scalar and not is_index_letter(min(names)):
                return False
            if is_index_letter(min(names)) and len(script.tokens) == 1 and not self._in_document:
                return True
        if 2 * len(names & self._letters) >= len(names):
            return True
        is_word = len(self._names(script)) > 1 and not "".join(names).isupper()
        return is_word and not script.is_lower and not self._sure_scripts(symbol)

    def _is_misspelled(self, name: str, script: Script) -> bool:
        """Whether a script of a known tensor is meant for indices, although it cannot be read."""
        if name not in lexicon.CURVATURES and not getattr(self._fields.get(name), "rank", 0):
            return False
        if self._in_document and name in ("C", "W", "delta") and name not in self._fields:
            return False
        tokens = script.tokens
        if is_note(script) or (len(tokens) == 1 and len(tokens[0].text) == 1):
            return False
        return script.is_lower and not all(token.text in lexicon.SIGN_NAMES for token in tokens)

    def _other_use(self, symbol: Symbol, script: Script, has_indices: bool) -> Use:
        if script.is_lower or (self._names(script) and has_indices):
            return Use.LABEL
        if is_bracketed(script):
            is_formula = any(token.text in ("+", "-", "/", "\\frac") for token in script.tokens)
            is_marked = has_indices or (self._in_document and symbol.word == "R")
            return Use.EXPONENT if is_formula and not is_marked else Use.LABEL
        is_signs = all(token.text in lexicon.SIGN_NAMES for token in script.tokens)
        is_label = is_signs or is_note(script) or len(self._names(script)) > 1
        return Use.LABEL if is_label else Use.EXPONENT


def base_name(symbol: Symbol) -> str:
    """Return the name of a symbol with its fonts and accents, but without its scripts."""
    name = "".join([*symbol.fonts, symbol.word, *symbol.accents])
    return f"{name}_{symbol.prescript}" if symbol.prescript else name


def is_bracketed(script: Script) -> bool:
    """Whether a script is one pair of round brackets with its contents."""
    texts = [token.text for token in script.tokens]
    return texts[0] == "(" and texts[-1] == ")" and ")" not in texts[:-1]


def is_note(script: Script) -> bool:
    """Whether a script is upright words, or a superscript such as (m): the look of a label."""
    if script.tokens[0].kind in LETTER_KINDS:
        return False
    tokens = [token for token in script.tokens if token.text not in ("{", "}")]
    if tokens and all(token.kind in (*WORD_KINDS, Kind.PROSE) for token in tokens):
        return len(tokens) == 1 and tokens[0].kind is not Kind.QUOTED
    if not is_bracketed(script):
        return False
    return len(tokens) == 3 or any(token.kind in WORD_KINDS for token in tokens)


def has_italic_letters(script: Script) -> bool:
    """Whether a script is neither a number nor an upright word, and so might hold indices."""
    return any(token.kind in LETTER_KINDS for token in script.tokens)


def _is_run(letters: list[str], scripts: int) -> bool:
    """Whether some letters of one alphabet are more likely indices than a word such as "dec"."""
    word = "".join(letters)
    if len(set(letters)) < 2:
        return False
    if word.isupper() and scripts == 1:
        return word in "ABCD IJKL MNPQ"
    if set(letters) <= set("cdef") and scripts == 1:
        return word in "cdef" and word != "de"
    return True


def _terms(member: Node) -> Iterator[Node]:
    yield from member.parts if isinstance(member, Sum) else [member]
