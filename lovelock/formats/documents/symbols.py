"""The names of a paper, with their fonts, accents and labels."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

from lovelock.formats.formula.text.layout import BRACED, SIZES
from lovelock.formats.formula.tokens.scripts import GREEK_LETTER, letter_name
from lovelock.names import GREEK

_GREEK = "|".join(sorted(GREEK, key=len, reverse=True))
_LETTER = rf"\\(?:{_GREEK})(?![A-Za-z])|[A-Za-z]|{GREEK_LETTER}"
_DRESSES = {
    **dict.fromkeys(("mathcal", "cal", "mathscr"), "cal"),
    **{"mathfrak": "frak", "mathbb": "bb", "mathbf": "bf", "bf": "bf", "bm": "bf", "mathsf": "sf"},
    **{"hat": "hat", "widehat": "hat", "tilde": "tilde", "widetilde": "tilde"},
    **{"bar": "bar", "overline": "bar", "mathring": "ring"},
}
_DRESS = rf"\\(?:{'|'.join(_DRESSES)})(?![A-Za-z])\s*+"
_PLAIN = rf"(?:{_LETTER}|\{{\s*+(?:{_LETTER})\s*+\}})"
_ONCE = rf"(?:{_DRESS}{_PLAIN}|\{{\s*+{_DRESS}{_PLAIN}\s*+\}})"
_UPRIGHT = r"(?:\\(?:mathrm|text|textrm|textsc|mathit|operatorname)\s*+\{|\{\s*+\\rm\b)"
_SCRIPT = (
    rf"(?:\{{\s*+\}}\s*+)?[_^]\s*+(?:{BRACED}|\\(?:math[a-z]+|text[a-z]*)\s*+(?:{BRACED}|\w)"
    r"|\\[A-Za-z]++|[^\s\\{}])"
)
_SYMBOL = re.compile(
    rf"(?P<base>(?:{_DRESS})?{_ONCE}|{_LETTER}|\{{(?:{_LETTER})\}}(?=[_^])|\\(?:nabla|partial)(?![A-Za-z]))"
    rf"(?P<scripts>(?:\s*+{_SCRIPT})*+)|{_UPRIGHT}[^{{}}]*+\}}|\\[A-Za-z]++|\\.|(?P<loose>{_SCRIPT})"
)
_SCRIPTS = re.compile(_SCRIPT)
_NO_INDEX = re.compile(
    rf"\\[hv]?phantom\s*+(?:{BRACED}|{_LETTER})|{SIZES}|\\[,;:! ]|\\q?quad"
    r"|\\[lr]?vert|[\s~{}\[\]()|;,]"
)
_INDEX = re.compile(rf"({_LETTER})'?(?:_?[0-9]++)?")
_USUAL_INDICES = {
    "mu",
    "nu",
    "rho",
    "sigma",
    "alpha",
    "beta",
    "gamma",
    "delta",
    "lambda",
    "kappa",
    "tau",
}
#: What always carries indices, and never an exponent or a label that looks like them.
_INDEXED = ("R", "C", "W", "G", "g", "nabla", "partial", "delta", "epsilon", "varepsilon")


class Symbol(NamedTuple):
    """A letter with its decorations. ``name`` has all but the indices and the exponent."""

    typed: str
    letter: str
    name: str
    rank: int
    indices: str
    exponent: str

    @property
    def is_dressed(self) -> bool:
        """Whether it has a font or an accent."""
        return self.name.partition("_")[0] != self.letter

    @property
    def key(self) -> tuple[str, int]:
        """What a definition goes under."""
        return self.name, self.rank

    @property
    def with_exponent(self) -> tuple[str, int]:
        """The key of a name such as R²_GB, which is no power."""
        return self.name + "_pow" + re.sub(r"\W", "", self.exponent), self.rank


def _letters(script: str) -> list[str] | None:
    """The letters of a script, if it may hold indices and nothing else."""
    content = script.partition("_" if "_" in script.partition("^")[0] else "^")[2]
    if re.fullmatch(r"\s*\{\s*\([^()]{1,3}\)\s*\}", content) and not re.search(
        r"[a-z] ?[a-z]", content
    ):
        return None
    bare = _NO_INDEX.sub(" ", content)
    names = [letter_name(match[1]) or "" for match in _INDEX.finditer(bare)]
    return names if names and not _INDEX.sub("", re.sub(r"_\s*[0-9]+", "", bare)).strip() else None


def _is_lower(script: str) -> bool:
    return script.lstrip("{ }")[0] == "_"


def _letter(base: str) -> str:
    bare = re.sub(_DRESS, "", base).strip("{ }")
    return letter_name(bare) or bare[1:]


def index_letters(text: str) -> set[str]:
    """Those on the curvature, the metric or a derivative, or that stand both up and down."""
    found, sides = set[str](), (set[str](), set[str]())
    for match in _SYMBOL.finditer(text):
        scripts = _SCRIPTS.findall(match["scripts"] or match["loose"] or "")
        listed = [(script, names) for script in scripts if (names := _letters(script))]
        every = [name for _, names in listed for name in names]
        letter = _letter(match["base"] or "")
        is_label = "".join(every) in ("GB", "YM", "EH") or (letter != "g" and "X" in every)
        is_indexed = letter in ("nabla", "partial") or (
            letter in _INDEXED and len(every) > 1 and not is_label
        )
        is_run = len(every) > 1 and (
            set(every) <= _USUAL_INDICES or "".join(every) in "abcdef ijkl mn"
        )
        found.update(every if is_indexed or is_run else {"mu", "nu"}.intersection(every))
        for script, names in listed:
            sides[_is_lower(script)].update(names if letter != "e" and not is_label else ())
    return found | (sides[0] & sides[1])


def _symbol(match: re.Match[str], letters: Collection[str]) -> Symbol:
    letter = _letter(match["base"])
    dresses = [
        _DRESSES[each] for each in re.findall(r"\\([a-z]+)", match["base"]) if each in _DRESSES
    ]
    fonts = "".join(each for each in dresses if each not in ("hat", "tilde", "bar"))
    name = fonts + letter + "".join(each for each in dresses if each in ("hat", "tilde", "bar"))
    indices, exponent, rank, labels = "", "", 0, list[str]()
    for script in _SCRIPTS.findall(match["scripts"]):
        names = _letters(script)
        is_note = re.match(
            rf"[^^]*\^\s*+\{{?\s*+(?:\([^()]{{1,12}}\)\s*+\}}|{_UPRIGHT}|\\rm)", script
        )
        if names and set(names) <= {*letters} and (letter != "e" or _is_lower(script)):
            own = _letters(re.split("[;,](?<!\\\\.)", script)[0] + "}") or ()
            indices, rank = (
                indices + script,
                rank + len(own) * (not re.search(r"(?<!\\)[;,]", indices)),
            )
        elif (
            _is_lower(script) or is_note or (names and "".join(names).isupper() and len(names) > 1)
        ):
            label = re.sub(r"\\(?:rm|math[a-z]+|text[a-z]*|it)(?![a-z])|[^A-Za-z0-9+-]", "", script)
            labels.append(label.replace("+", "plus").replace("-", "minus") or "star")
        else:
            exponent += script
    return Symbol(
        match[0],
        letter,
        "_".join([name, "".join(labels)] if labels else [name]),
        rank,
        indices,
        exponent,
    )


def symbols(text: str, letters: Collection[str]) -> Iterator[Symbol]:
    """Those of a text, and of its exponents."""
    found: list[Symbol] = []
    rewritten(text, letters, lambda symbol: found.append(symbol) or symbol.typed)  # type: ignore[func-returns-value]
    return iter(found)


def rewritten(text: str, letters: Collection[str], new: Callable[[Symbol], str]) -> str:
    """A text with something in the place of each symbol."""

    def changed(match: re.Match[str]) -> str:
        if not match["base"]:
            return match[0]
        symbol = _symbol(match, letters)
        if symbol.letter == "e" and symbol.exponent:
            return "e^" + rewritten(symbol.exponent.partition("^")[2], letters, new)
        return match[0] if symbol.letter in ("nabla", "partial") else new(symbol)

    return _SYMBOL.sub(changed, text)


def lone_symbol(text: str, letters: Collection[str]) -> Symbol | None:
    """The symbol that a text is, if it is nothing else."""
    match = _SYMBOL.fullmatch(
        re.sub(r"\A(?:[\s&~]|\\[,;:! \\]|\\q?quad)+|(?:[\s&~]|\\[,;:! \\])+\Z", "", text)
    )
    return _symbol(match, letters) if match and match["base"] else None
