"""What the whole of a document shows about its names, and habits of papers that change no value."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence

from lovelock.formats.documents.splitting import Formula
from lovelock.formats.documents.symbols import Symbol, lone_symbol, symbols
from lovelock.formats.formula.text.layout import BRACED, SIZES
from lovelock.formats.formula.tokens.scripts import GREEK_LETTER

_GAP = r"(?:\s|\\[,;:! ])*+"
_ONE = rf"(?:\\[A-Za-z]++|[A-Za-z]|{GREEK_LETTER})"
_NAME = rf"(?:\\(?:mathcal|mathscr|tilde|bar|hat)\s*+(?:{BRACED}|{_ONE})|\{{\\cal\s++\w\}}|{_ONE})"
_LABEL = rf"(?:_(?:{BRACED}|\\(?:mathrm|text){BRACED}|\w))?"
_OPEN, _CLOSE = rf"(?:\\!)?(?:{SIZES})?", rf"\s*+(?:{SIZES})?"
_LISTED = rf"\s*+(?:{_ONE}(?:_(?:{BRACED}|{_ONE}))?)"
#: The point at which a field is taken, and what an action or the curvature depends on.
_ARGUMENTS = re.compile(
    rf"(?<=[A-Za-z0-9}}])(?<!left)(?<![bB]ig)(?<!bigl){_OPEN}\(\s*+[xg]{_CLOSE}\)"
    rf"|(?<![A-Za-z])(?P<name>(?:[SIW]|\\Gamma|\\mathcal\s*+\{{[SLI]\}}|\{{\\cal [SLI]\}}|L(?=_))"
    rf"{_LABEL}(?:\^{BRACED})?)"
    rf"{_OPEN}(?:\[{_LISTED}(?:\s*+[,;]{_LISTED})*+{_CLOSE}\]|\({_LISTED}(?:\s*+[,;]{_LISTED})++{_CLOSE}\))"
)
_CURL = re.compile(
    rf"\\partial_\{{?({_ONE})\}}?\s*+({_NAME})_\{{?({_ONE})\}}?\s*+-\s*+\\partial_\{{?\3\}}?\s*+\2_\{{?\1\}}?"
)
_DIFFERENTIATED = re.compile(
    rf"\\(?:nabla|partial|Box|square)(?![A-Za-z])(?:[_^](?:{BRACED}|{_ONE}|2))?{_GAP}({_NAME}(?:_\{{?[0-9]\}}?)?)(?![_^'(]|\\left\()"
    rf"|({_NAME})_\{{\s*+[;,]\s*+\\(?:mu|nu|alpha|beta|rho|sigma)"
)
_CALL = re.compile(
    rf"(?<![A-Za-z\\])(?P<name>{_NAME}{_LABEL})(?P<primes>'*+){_OPEN}\((?P<arguments>\s*+{_NAME}(?:\s*+,\s*+{_NAME})*+){_CLOSE}\)"
)
_D = r"(?:d|\\partial|\\(?:text|mathrm)\{d\})\s*+"
_QUOTIENT = re.compile(rf"\\[dt]?frac\{{{_D}({_NAME}{_LABEL})\}}\{{{_D}({_ONE})\}}")
_OPAQUE = re.compile(r"(?:cal|frak|[RSI]_).+|L_(?:[0-9]|m|M|mat.*|GB|EH)|E_[2468]")
_DOTS = re.compile(
    r"(?<=[-+])\s*+(?:\\[lc]?dots[bc]?|\.\.\.|…)(?=[\s\\]*+(?:right|[bB]ig|[)\]}]|\Z))"
)


def tidied(text: str) -> str:
    """A member without the arguments that say nothing, and with ∇ for ∂ in a curl."""
    text = _ARGUMENTS.sub(lambda match: (match["name"] or "") + " ", text)
    text = _DOTS.sub(lambda _: r" \mathrm{dots} ", text)
    text = _CURL.sub(lambda match: match[0].replace("partial", "nabla"), text)
    return re.sub(r"\s*\n\s*", " ", text)


class Usage:
    """The scalar fields, the functions and the ranks of a document."""

    def __init__(self, formulas: Sequence[Formula], letters: Sequence[Collection[str]]) -> None:
        self.ranks: dict[str, set[int]] = defaultdict(set)
        self.scalars: set[str] = set()
        calls, self._arguments = defaultdict[str, set[str]](set), dict[str, list[str]]()
        for formula, mine in zip(formulas, letters, strict=True):
            text = " ".join(formula.members)
            for symbol in symbols(text, mine):
                self.ranks[symbol.name] |= {symbol.rank} - {0}
            found = (lone_symbol(each[1] or each[2], ()) for each in _DIFFERENTIATED.finditer(text))
            self.scalars.update(symbol.name for symbol in found if symbol)
            for call in _CALL.finditer(text):
                names = [
                    lone_symbol(each, ()) for each in (call["name"], *call["arguments"].split(","))
                ]
                if all(names):
                    name, *self._arguments[name] = (each.name for each in names if each)
                    calls[name].add(f"{call['name']}({call['arguments'].replace(' ', '')})")
        #: The names that stand before arguments.
        self.called = set(calls)
        #: The one call of each usual function, which it stands for when it has no arguments.
        self.functions = {
            name: min(each)
            for name, each in calls.items()
            if len(each) == 1 and re.fullmatch("[fFVU]|G_[2-5]", name)
        }
        self.kinetic_calls = [
            min(calls[n]) for n in sorted(calls) if self._arguments[n][1:] == ["X"]
        ]
        self.scalars -= {"R", "g", "e", "D", "d", "delta", *self.called}

    def primes(self, function: str, label: str) -> int:
        """How often f_{RR} is differentiated, if it has one argument."""
        argument, *others = self._arguments[function]
        return 0 if others else label.count(argument.removeprefix("cal"))

    def is_differentiated(self, symbol: Symbol) -> bool:
        """Whether a name such as G_{4X} is a derivative of a function."""
        return any(
            symbol.name.startswith(name if "_" in name else name + "_") for name in self.called
        )

    def function_of(self, symbol: Symbol) -> str | None:
        """The function that G_4, G_{4X} or f_R belongs to."""
        if symbol.name in self.functions:
            return symbol.name
        for name in self.functions:
            label = symbol.name.removeprefix(name if "_" in name else name + "_")
            spellings = [
                *self._arguments[name],
                *(each.removeprefix("cal") for each in self._arguments[name]),
            ]
            if label != symbol.name and re.fullmatch(f"(?:{'|'.join(spellings)})+", label):
                return name
        return None

    def with_subscripts(self, text: str) -> str:
        """df/dR as f_R."""

        def subscripted(match: re.Match[str]) -> str:
            top = lone_symbol(match[1], ())
            if top is None or top.name not in self.functions:
                return match[0]
            return f" {top.letter}_{{{top.name.partition('_')[2]}{match[2]}}} "

        return _QUOTIENT.sub(subscripted, text)

    @staticmethod
    def is_opaque(symbol: Symbol) -> bool:
        """Whether a name stands for a formula, such as a matter Lagrangian, and no constant."""
        return bool(_OPAQUE.fullmatch(symbol.name))


def called_function(member: str) -> str | None:
    """The name of the function that a member is, with its arguments and nothing else."""
    call = _CALL.fullmatch(member.strip("& "))
    symbol = lone_symbol(call["name"], ()) if call and not call["primes"] else None
    return symbol.name if symbol and symbol.letter != "R" else None
