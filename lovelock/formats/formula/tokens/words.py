"""Read a typeset word: a tensor with its indices, a coupling, a function or a derivative."""

import re
from functools import cached_property

from lovelock.algebra.fields import Field
from lovelock.algebra.heads import HEADS
from lovelock.errors import LovelockError
from lovelock.formats.formula.doubts import doubt_of_partial
from lovelock.formats.formula.text.dialects import may_be_cadabra
from lovelock.formats.formula.text.source import Source
from lovelock.formats.formula.tokens.atoms import EPSILON_WORDS, Atoms, Word, atom, unknown_tensor
from lovelock.formats.formula.tokens.functions import looks_like_call, read_call
from lovelock.formats.formula.tokens.identifiers import IDENTIFIER, Identifiers
from lovelock.formats.formula.tokens.operators import read_operator
from lovelock.formats.formula.tokens.scripts import (
    ACCENT,
    COMPONENTS,
    GREEK_LETTER,
    PARTIAL,
    STAR,
    UPRIGHT,
    Script,
    Scripts,
    accent_name,
    letter_name,
    read_scripts,
)
from lovelock.formats.formula.tokens.slots import (
    Tensor,
    Typed,
    generalized_delta,
    indices_of,
    is_tensor_name,
    typed_indices,
)
from lovelock.formats.formula.tokens.written_out import completed, dual_head
from lovelock.formats.formula.tree import Call, Token
from lovelock.names import GREEK, is_index_letter, parts
from lovelock.syntax.head_names import split_function

_STACKED_IN_CADABRA = (
    "the two rows of this delta are paired, with Cadabra's weight 1/p!, but its expand_delta pairs "
    r"neighbouring indices; write \delta^{a}_{b}^{c}_{d}"
)
_WITHOUT_WEIGHT = "this delta is taken without 1/p!, as in LaTeX; end the line with ; for Cadabra's"

_WORD = re.compile(
    rf'{UPRIGHT}|"(?P<quoted>[^"\n]*+)"'
    rf"|(?:{ACCENT}(?P<open>\{{\s*+)?|\\tensor\*?\s*+(?P<tensor>\{{\s*+))?"
    rf"(?:(?P<letter>\\[A-Za-z]++|{GREEK_LETTER})|(?P<run>[A-Za-z]{{1,250}}+))"
    r"(?(open)\s*+\})(?(tensor)\s*+\})"
)
_RAISED_STAR = rf"\^\s*+(?:{STAR}|\{{\s*+{STAR}\s*+\}})"
_LEFT_DUAL = re.compile(
    rf"(?:\{{\s*+\}}\s*+{_RAISED_STAR}|(?<![\w}})]){_RAISED_STAR}|\{{\s*+(?:{_RAISED_STAR}|{STAR})\s*+\}}"
    rf"|(?P<plain>\*)|{STAR})(?:\s|\\[,!])*+"
)
_RIGHT_DUAL = re.compile(rf"{STAR}(?:\s|\\[,!])*+")
_EXP = re.compile(
    r"(?:\\exp|\\operatorname\{exp\}|\\mathrm\{exp\}|exp)(?=\s*+(?:\\!|\\left|\\[bB]igg?l?)*+\\?[(\[{])"
    r"|(?:e|\\mathrm\s*+\{e\}|\{\\rm e\})\s*+(?:\^|\*\*)"
)
_FRAME_INDEX = re.compile(r"\s*+\{?\s*+(\\?[A-Za-z]++|\w)\s*+\}?")
_NUMERIC_EXPONENT = re.compile(r"\s*+(?:-?[0-9]|[{(](?:[-+0-9./\s]|\\[td]?frac|\{[0-9]++\})*+[})])")
_EXPONENT = re.compile(r"[^;,]*(?:[-+/]|\\[td]?frac)[^;,]*|[1-9][0-9]*+\s*+\\?[^\W\d][^;,]*")
_PRIME = re.compile(r"'|\^\s*+(?:\{\s*+\\prime\s*+\}|\\prime)")
_DIGITS = re.compile(r"[0-9]*+")
_LABEL = re.compile(rf"{UPRIGHT}|\\rm\s++(?P<bare>[A-Za-z0-9]++)")
_TENSOR_RUN = re.compile(r"[A-Za-z]?R++g*+[CW]?|[A-Za-z]?g++R*+")
_CLOSING_BRACE = re.compile(r"\s*+\}")
_VARIATION = re.compile(r"(?:\s|\\[,!])*+[RCWg]")


class Words(Atoms):
    """Reads the words of one source."""

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self._identifiers = Identifiers(source)
        self._split_until = 0  # the end of a run that is being read letter by letter

    def read(self, position: int, braces: int, follows_operand: bool) -> Word | None:
        """The word at this place, if there is one. ``braces`` are open just before it."""
        try:
            if self.source.has_calls and (match := IDENTIFIER.match(self.text, position)):
                return self._identifiers.read(match)
            if self.text[position] in "+-()":
                return None
            if self.text[position] != "R" and (special := self._special(position, follows_operand)):
                return special
            return self._word(position, braces, None)
        except LovelockError as error:
            raise self.source.placed(position, error) from None

    def _special(self, position: int, follows_operand: bool) -> Word | None:
        """A derivative, an exponential or a dual."""
        source, text = self.source, self.text
        if found := read_operator(source, position):
            if found[0].is_partial:
                doubt_of_partial(source, position, found[0].typed.indices)
            return Word([self.operator(position, found[0])], found[1])
        if (
            (exp := _EXP.match(text, position))
            and not source.has_calls
            and "e" not in source.fields
        ):
            is_power, letter = exp[0][-1] in "^*", _FRAME_INDEX.match(text, exp.end())
            is_frame = (
                letter
                and letter[0].count("{") == letter[0].count("}")
                and is_index_letter(letter[1])
            )
            if not is_power or not (is_frame or _NUMERIC_EXPONENT.match(text, exp.end())):
                return Word([Token("EXP", position)], exp.end())
        star = None if source.has_calls else _LEFT_DUAL.match(text, position)
        if star and not (
            star["plain"] and (follows_operand or text[star.end() : star.end() + 1] == "*")
        ):
            word = self._word(star.end(), 0, position)
            if word is None and not star["plain"]:
                raise LovelockError("a dual needs a tensor with its indices after the star")
            return word
        return None

    def _word(self, position: int, braces: int, star: int | None) -> Word | None:
        source, text = self.source, self.text
        whole = IDENTIFIER.match(text, position) if source.dialect == "cadabra" else None
        if whole and (function := split_function(whole[0]))[1] and text[whole.end() :][:1] == "(":
            return Word(
                [self.function(position, Call(source.plain(function[0]), function[1]))], whole.end()
            )
        match = _WORD.match(text, position)
        if whole and whole[0] in source.names:
            word, end, is_marked = source.plain(whole[0]), whole.end(), True
        elif match is None:
            return None
        elif match["upright"] is not None or match["quoted"] is not None:
            word, end, is_marked = (
                (match["upright"] or match["quoted"]).replace("\\_", "_"),
                match.end(),
                True,
            )
        elif match["letter"]:
            word, end, is_marked = letter_name(match["letter"]) or "", match.end(), False
            if not word:
                return None
        elif match["run"] == "sqrt" and not source.is_latex:
            return Word([Token("ROOT", position, 2)], match.end())
        else:
            word, is_marked = self._first_name(match), False
            end = match.start("run") + len(word) if word != match["run"] else match.end()
        word += accent_name(match["accent"] if match else None)
        if not is_marked and not source.is_latex:
            digits = _DIGITS.match(text, end)[0]  # type: ignore[index]
            word, end = word + digits, end + len(digits)
        is_quoted = text[position] == '"' or bool(whole and whole[0] in source.names)
        if word != "R" and star is None and (called := self._call(word, position, end, is_marked)):
            return called
        if prime := _PRIME.match(text, end):
            word, end = word + "prime", prime.end()
            if not is_marked and not source.is_latex:
                digits = _DIGITS.match(text, end)[0]  # type: ignore[index]
                word, end = word + digits, end + len(digits)
        found, used = self._scripts(end, braces)
        found = self._without_exponent(word, found, position)
        token = self._atom(word, found, position, is_marked, is_quoted, star)
        if found.exponent is None:
            return Word([token], found.end, used)
        _, digits, _, at = found.exponent
        if len(digits) > 1 and digits[0] == "0":
            raise LovelockError(COMPONENTS)
        return Word([token, Token("POWER", at), source.number(at, digits)], found.end, used)

    def _call(self, word: str, position: int, end: int, is_marked: bool) -> Word | None:
        found = read_call(self.source, word, end, is_marked)
        if found is None or (not found[2] and is_tensor_name(word)):
            return None
        call, end, has_arguments = found
        if has_arguments:
            return Word([self.function(position, call)], end)
        complaint = f"{unknown_tensor(word, len(call.names))}; or give {call.name} its arguments"
        self.source.has_operators = True
        return Word([atom("call", position, (call, None, complaint))], end)

    def _without_exponent(self, word: str, found: Scripts, position: int) -> Scripts:
        """Leave the n of R^n or φ^{n-1} to the grammar."""
        if not found.scripts or found.scripts[-1].lower or found.exponent:
            return found
        *others, last = found.scripts
        field = self.source.fields.get(word)
        if (field and field.rank) or not all(_is_label(each.content) for each in others):
            return found
        letter = (
            letter_name(last.content)
            if re.fullmatch(rf"\\?[A-Za-z]+|{GREEK_LETTER}", last.content)
            else None
        )
        if letter and parts(letter) and not is_index_letter(letter):
            if word != "R":
                self.source.exponents.append((position, word, letter))
        elif not _EXPONENT.fullmatch(last.content):
            return found
        return found._replace(scripts=others, end=last.position)

    def _atom(
        self,
        word: str,
        found: Scripts,
        position: int,
        is_marked: bool,
        is_quoted: bool,
        star: int | None,
    ) -> Token:
        source = self.source
        scripts = tuple(
            (each.lower, source.spelled(each.content), each.column) for each in found.scripts
        )
        right = _RIGHT_DUAL.match(scripts[0][1]) if scripts and not scripts[0][0] else None
        if right:
            scripts = ((False, scripts[0][1][right.end() :], scripts[0][2]), *scripts[1:])
        if source.dialect == "cadabra" and (source.declared.knows(word) or is_tensor_name(word)):
            word = source.declare_from_script(word, len(indices_of(scripts, source.dialect)))
        if scripts and scripts[0][1].lstrip()[:1] in (";", ",") and not is_tensor_name(word):
            source.declare(source.fields.get(word) or Field(word))
        if self._is_tensor(word, found.scripts, is_marked, is_quoted):
            tensor = self._tensor(word, scripts, position, star is not None, right is not None)
            return atom("tensor", position if star is None else star, tensor)
        if star is not None and not scripts:
            raise LovelockError("a dual needs a tensor with its indices after the star")
        if len(word) > 1 and not is_marked:
            self.check_not_reserved(word, position)
        return self.symbol(position, self._coupling(word, found, is_marked))

    def _tensor(self, word: str, scripts: Typed, position: int, left: bool, right: bool) -> Tensor:
        source, field = self.source, self.source.fields.get(word)
        if word == "delta" and (delta := generalized_delta(scripts, source.dialect)):
            if len(scripts) == 2 and (source.dialect == "cadabra" or self._may_be_cadabra):
                is_cadabra = source.dialect == "cadabra"
                source.doubt(position, _STACKED_IN_CADABRA if is_cadabra else _WITHOUT_WEIGHT)
            return delta
        is_symmetric = field.symmetry == "symmetric" if field else word not in EPSILON_WORDS
        typed = typed_indices(
            scripts, source.dialect, is_symmetric and not (left or right), not field
        )
        rank = len(typed.indices) - typed.derivatives
        if typed.has_comma:
            if rank:
                raise LovelockError(PARTIAL)
            doubt_of_partial(source, position, typed.indices)
        if left or right:
            if not rank:
                raise LovelockError("a dual needs its indices, as in {}^*R_{abcd}")
            base = self.head(word, field.rank if field else 4)
            return completed(typed, dual_head(base, rank, source.settings.sign, left, right))
        head = self.head(word, rank)
        if (
            typed.is_lower_first
            and not is_symmetric
            and not HEADS[head].width
            and source.is_typeset
        ):
            cause = f"the lower indices of {word} are taken to come first, as they are typed"
            source.doubt(position, cause + "; stagger them with {}")
        return completed(typed, head)

    @cached_property
    def _may_be_cadabra(self) -> bool:
        return may_be_cadabra(self.text)

    def _first_name(self, match: re.Match[str]) -> str:
        """A run of letters is one name, or a product of which this is the first letter."""
        run, text, dialect = match["run"], self.text, self.source.dialect
        if match.start() < self._split_until or len(run) == 1:
            return run[0]
        is_declared = self.is_tensor_name(run) or run in self.source.functions
        if is_declared or (parts(run) and dialect != "latex") or run in GREEK:
            return run
        if not _TENSOR_RUN.fullmatch(run):
            after = _DIGITS.match(text, match.end()).end()  # type: ignore[union-attr]
            beside = text[max(0, match.start() - 2) : match.start()] + text[after : after + 2]
            if dialect == "cadabra" or (dialect == "text" and "*" in beside and "R" not in run):
                return run
            if re.fullmatch("(?:[RCWg](?:[a-z]{2}){1,2})+", run) and dialect == "text":
                raise LovelockError(
                    f"ambiguous: {run[:40]} may be a tensor whose indices have lost their "
                    "positions, or one name; write the indices with _ and ^, or quote a name"
                )
            if dialect == "text" or len(re.sub("[RCWg]", "", run)) > 2:
                raise LovelockError(
                    f"ambiguous: {run[:40]} may be one name or a product; put spaces between the "
                    'factors, or quote a name as "name"; start a comment or a title with %'
                )
        self._split_until = match.end()
        return run[0]

    def _scripts(self, position: int, braces: int) -> tuple[Scripts, int]:
        """The scripts of a word, those after its closing braces too, as in ``{R^a}_b``."""
        found, used = read_scripts(self.source, position), 0
        while used < braces and not found.exponent:
            brace = _CLOSING_BRACE.match(self.text, found.end)
            more = read_scripts(self.source, brace.end(), found.column + 1) if brace else None
            if more is None or not more.scripts:
                break
            found, used = more._replace(scripts=found.scripts + more.scripts), used + 1
        return found, used

    def _is_tensor(
        self, word: str, scripts: list[Script], is_marked: bool, is_quoted: bool
    ) -> bool:
        is_labelled = len(scripts) == 1 and _is_label(scripts[0].content)
        if word in self.source.fields:
            return bool(scripts) and not is_labelled
        if is_quoted or not self.is_tensor_name(word):
            return False
        if word in ("C", "W") and not scripts:
            return not is_marked
        if word in ("G", *EPSILON_WORDS):
            return bool(scripts) and not is_labelled and not scripts[0].content.isdigit()
        if word in ("C", "W", "g", "delta", "metric", "KD"):
            return bool(scripts) and not is_labelled
        return True

    def _coupling(self, word: str, found: Scripts, is_marked: bool) -> str:
        split = parts(word)
        if not is_marked and split is not None and split.letter == "R":
            raise LovelockError(f"unknown tensor {word}; the curvature is a plain R")
        if not found.scripts:
            if word == "delta" and not is_marked and _VARIATION.match(self.text, found.end):
                raise LovelockError(r"ambiguous: a variation? Write a coupling delta as {\delta}")
            if word not in self.source.fields and looks_like_call(self.text, word, found.end):
                raise LovelockError(f"ambiguous: {word}(...) may be a function; use * or a space")
            return word
        lower, content, column, _ = found.scripts[0]
        label = _LABEL.fullmatch(content)
        if len(found.scripts) > 1 or not lower or not (label or re.fullmatch("[0-9]+", content)):
            raise unknown_tensor(word, self._rank(found.scripts))
        if label:
            content = (label["upright"] or label["bare"]).replace("\\_", "_")
        return word + content if column and not label else f"{word}_{content}"

    def _rank(self, scripts: list[Script]) -> int:
        try:
            typed = typed_indices(tuple(each[:3] for each in scripts), self.source.dialect, True)
        except LovelockError:
            return len(scripts)
        return len(typed.indices) - typed.derivatives


def _is_label(content: str) -> bool:
    return bool(re.fullmatch("[0-9]", content) or _LABEL.fullmatch(content))
