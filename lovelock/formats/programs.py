"""Files that xAct, Cadabra, FORM and SymPy can run.

A user's name is never written as it is, unless it is a small letter with digits. Any other gets
an identifier that no system has as a keyword, and a comment records what it stands for.
"""

import re
from abc import abstractmethod
from collections.abc import Iterable
from itertools import chain, count
from typing import ClassVar

from lovelock.algebra.heads import HEADS, Factor
from lovelock.algebra.printing import text
from lovelock.algebra.term import Term
from lovelock.formats.writer import Outline, SumWriter, check_portable
from lovelock.names import GREEK, is_lower, name_of
from lovelock.scalars.coefficients import Coefficient, is_rational

_KEPT_APART = ("delta", "epsilon", "pi", "lambda", "g")


class _Program(SumWriter):
    """What the four have in common."""

    comment: ClassVar[str]
    power: ClassVar[str]
    times: ClassVar[str]
    pi: ClassVar[str]
    dimension: ClassVar[str] = "D"

    def __init__(self, outline: Outline) -> None:
        taken: set[str] = set()
        spare = [name for name in "abcd" if name not in outline.indices]
        self.indices = _identifiers([*outline.indices, *spare], "i", taken)
        couplings = _identifiers((name for name in outline.couplings if name != "D"), "c", taken)
        self.couplings = couplings | {"D": self.dimension}
        changed = [
            f"{new}={old}" for old, new in (*self.indices.items(), *self.couplings.items())
            if new != old
        ]  # fmt: skip
        legend = self.comment.format("lovelock names: " + " ".join(changed)) + "\n"
        self.opening = legend * bool(changed) + self.declarations(list(couplings.values()))

    @abstractmethod
    def declarations(self, couplings: list[str]) -> str:
        """All that comes before the first term."""

    @abstractmethod
    def factor(self, factor: Factor) -> str:
        """One tensor."""

    def signed(self, indices: Iterable[str]) -> str:
        """Indices as arguments, with a minus on the lower ones."""
        return ", ".join("-" * is_lower(index) + self.indices[name_of(index)] for index in indices)

    def number(self, value: Coefficient) -> str:
        """A coefficient without its sign."""
        if is_rational(value):
            return str(value)
        from lovelock.scalars.printing import infix

        check_portable(value)
        return infix(value, self.couplings.__getitem__, self.power, self.pi)

    def term(self, term: Term) -> str:
        sign, size = text.split_sign(term.coefficient)
        factors = list(text.spelled(term._written(), self.factor, f"{{}}{self.power}{{}}"))
        return f"{sign} " + self.times.join(
            [self.number(size)] * (size != 1 or not factors) + factors
        )


def _identifiers(names: Iterable[str], prefix: str, taken: set[str]) -> dict[str, str]:
    found = {}
    for name in names:
        tight = name.replace("_", "")
        is_plain = text.is_bare_index(name) and name[0].islower()
        marked = prefix + tight[0].upper() + tight[1:]
        is_plain &= tight not in _KEPT_APART or (prefix, tight) == ("i", "g")
        candidates = chain([tight] * is_plain, [marked], (f"{marked}{turn}" for turn in count(2)))
        found[name] = next(each for each in candidates if each not in taken)
        taken.add(found[name])
    return found


class XActWriter(_Program):
    """A Mathematica script that defines ``expr``."""

    comment, power, times, pi, dimension = "(* {} *)", "^", " ", "Pi", "dim"
    closing = ");\n"
    _HEADS: ClassVar = {
        "Riemann": "RiemannCD",
        "Ricci": "RicciCD",
        "Scalar": "RicciScalarCD",
        "Weyl": "WeylCD",
        "Metric": "metric",
    }

    def declarations(self, couplings: list[str]) -> str:
        lines = [
            'Needs["xAct`xTensor`"];',
            *(f"DefConstantSymbol[{name}];" for name in ["dim", *couplings]),
            f"DefManifold[M, dim, {{{', '.join(self.indices.values())}}}];",
            f"DefMetric[-1, metric[{self.signed(['-a', '-b'])}], CD];",
        ]
        return "\n".join(lines) + "\nexpr = (\n"

    def factor(self, factor: Factor) -> str:
        if text.is_delta(factor):
            return f"delta[{self.signed(sorted(factor[1], key=is_lower, reverse=True))}]"
        return f"{self._HEADS[factor[0]]}[{self.signed(factor[1])}]"


class CadabraWriter(_Program):
    """A Cadabra2 script that defines ``expr``."""

    comment, power, times, pi = "# {}", "**", " ", r"\pi"
    closing = ";\n"

    def declarations(self, couplings: list[str]) -> str:
        # Only with free positions does Cadabra apply the symmetries to mixed indices, and it
        # then allows no Metric.
        every = ", ".join(map(self._index, self.indices))
        a, b, c, d = map(self._index, "abcd")
        lines = [
            f"{{{every}}}::Indices.",
            f"{{{every}}}::Integer(1..D).",
            f"R_{{{a} {b} {c} {d}}}::RiemannTensor.",
            f"C_{{{a} {b} {c} {d}}}::WeylTensor.",
            f"R_{{{a} {b}}}::Symmetric.",
            f"g_{{{a} {b}}}::Symmetric.",
            r"\delta{#}::KroneckerDelta.",
        ]
        return "\n".join(lines) + "\nexpr := "

    def number(self, value: Coefficient) -> str:
        # Cadabra would put the factors that follow a stroke under it.
        return str(value) if is_rational(value) else f"({super().number(value)})"

    def _index(self, name: str) -> str:
        return "\\" * (self.indices[name] in GREEK) + self.indices[name]

    def factor(self, factor: Factor) -> str:
        runs = text.scripts(factor[1], lambda names: " ".join(map(self._index, names)))
        return (r"\delta" if text.is_delta(factor) else HEADS[factor[0]].letter) + "".join(runs)


class FormWriter(_Program):
    """A FORM program that prints ``expr``. FORM's indices have no position."""

    comment, power, times, pi = "* {}", "^", "*", "pi_"
    closing = ";\nPrint;\n.end\n"

    def declarations(self, couplings: list[str]) -> str:
        lines = [
            f"Symbols {', '.join(['D', 'R', *couplings])};",
            "Dimension D;",
            f"Indices {', '.join(self.indices.values())};",
            "CTensors Riemann, Weyl, Ricci(symmetric);",
        ]
        return "\n".join(lines) + "\nLocal expr =\n"

    def factor(self, factor: Factor) -> str:
        head, indices = factor
        if not indices:
            return "R"
        return f"{'d_' if head == 'Metric' else head}({self.signed(map(name_of, indices))})"


class SympyWriter(_Program):
    """A Python script that defines ``expr`` as :func:`lovelock.to_sympy` would."""

    comment, power, times, pi = "# {}", "**", "*", "pi"
    nothing = ""
    closing = "]\nexpr = TensAdd(*terms).doit(deep=False) if terms else S.Zero\n"

    def declarations(self, couplings: list[str]) -> str:
        lines = [
            "from sympy import S, Symbol, pi",
            "from sympy.tensor.tensor import (",
            "    TensAdd, TensorHead, TensorIndex, TensorIndexType, TensorSymmetry,",
            ")",
            "",
            *(f'{new} = Symbol("{old}")' for old, new in self.couplings.items()),
            'Lorentz = TensorIndexType("Lorentz", dummy_name="L", dim=D)',
            *(f'{new} = TensorIndex("{old}", Lorentz)' for old, new in self.indices.items()),
            'Riemann = TensorHead("Riemann", [Lorentz] * 4, TensorSymmetry.riemann())',
            'Weyl = TensorHead("Weyl", [Lorentz] * 4, TensorSymmetry.riemann())',
            'Ricci = TensorHead("Ricci", [Lorentz] * 2, TensorSymmetry.fully_symmetric(2))',
            "Metric = Lorentz.metric",
            "",
            "",
            "def Scalar(number):",
            '    i = TensorIndex(f"_{number}", Lorentz)',
            "    return Ricci(i, -i)",
            "",
            "",
        ]
        return "\n".join(lines) + "\nterms = [\n"

    def factor(self, factor: Factor) -> str:
        return f"{factor[0]}({self.signed(factor[1])})"

    def number(self, value: Coefficient) -> str:
        # Whole numbers become SymPy's, so that Python divides none of them.
        return re.sub(r"(?<![\w.])[0-9]+", r"S(\g<0>)", super().number(value))

    def term(self, term: Term) -> str:
        factors = [
            self.factor(factor) if factor[1] else f"Scalar({place})"
            for place, factor in enumerate(term._written())
        ]
        return f"    {'*'.join([self.number(term.coefficient), *factors])},"

    def first(self, part: str) -> str:
        return part
