"""Mathematica's named characters, and the symbols that it and SymPy keep for themselves."""

import re

from lovelock.formats.formula.tree import Text
from lovelock.names import GREEK, GREEK_CHARACTER

#: What a failed computation leaves behind, in Mathematica, SymPy or NumPy.
_NO_NUMBERS = "Indeterminate Infinity ComplexInfinity Null True False Undefined nan NaN inf oo zoo"
NO_NUMBERS = frozenset(_NO_NUMBERS.split())
#: Numbers that both know by name. Of these, only Mathematica's E is read as one.
NAMED_NUMBERS = frozenset(("E", "EulerGamma", "GoldenRatio", "Catalan", "Degree"))

_NAMED = r"\\\[([A-Za-z]++)\]"
_SIGNS = {"Times": "*", "InvisibleTimes": "*", "Equal": "==", "LongEqual": "==", "Minus": "-"}
_SIGNS |= dict.fromkeys(("IndentingNewLine", "NewLine", "InvisibleSpace", "NonBreakingSpace"), "")
_WORD = re.compile(rf'"[^"\n]*+"|(?:[\w$]|{_NAMED})++')
_LETTERS = {
    "ScriptL": "ℓ",
    "HBar": "ℏ",
    "ExponentialE": "E",
    "ImaginaryI": "I",
    "Infinity": "Infinity",
}
_OTHER_LETTER = re.compile(
    r"(?:Script|Gothic|DoubleStruck|Formal)(?:Capital)?[A-Z]|Curly(?:Kappa|Pi)|(?:Capital)?Omicron"
    r"|Capital(?:Alpha|Beta|Epsilon|Zeta|Eta|Iota|Kappa|Mu|Nu|Rho|Tau|Chi)"
)


def without_named_characters(source: Text, text: str) -> str:
    r"""Spell ``c\[Alpha]`` as one word, padded on the left so that nothing after it moves."""

    def letter(name: str, position: int) -> str:
        greek = name.removeprefix("Capital") if name.startswith("Capital") else name.lower()
        greek = "varsigma" if name == "FinalSigma" else greek.replace("curly", "var")
        if greek in GREEK or name in _LETTERS:
            return _LETTERS.get(name) or GREEK_CHARACTER.get(greek, greek)
        if not _OTHER_LETTER.fullmatch(name):
            raise source.error(position, rf"the character \[{name[:40]}] has no meaning here")
        return name

    def word(match: re.Match[str]) -> str:
        if match[0].startswith('"'):
            return match[0]
        spelled = re.sub(_NAMED, lambda m: letter(m[1], match.start() + m.start()), match[0])
        return spelled.rjust(len(match[0]))

    if "\\[" not in text:
        return text
    return _WORD.sub(word, re.sub(_NAMED, lambda m: _SIGNS.get(m[1], m[0]).rjust(len(m[0])), text))
