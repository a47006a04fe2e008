"""Files that xAct, Cadabra, FORM and SymPy can run.

A user's name is never written as it is, unless it is a small letter with digits. Any other gets
an identifier that no system has as a keyword, and a comment records what it stands for.
"""

import re
from abc import abstractmethod
from collections.abc import Iterable, Sequence
from itertools import chain, count, islice
from typing import ClassVar

from lovelock.algebra.functions import Power, Unknown
from lovelock.algebra.heads import HEADS, LORENTZIAN, Factor, Factors, Head
from lovelock.algebra.printing import text
from lovelock.algebra.printing.notation import Notation, is_delta
from lovelock.algebra.term import Term
from lovelock.formats.head_names import derivative_name, symmetry_sizes, sympy_name
from lovelock.formats.outline import Outline
from lovelock.formats.writer import SumWriter, check_portable
from lovelock.names import GREEK, fresh_names, is_lower, name_of
from lovelock.scalars.coefficients import Coefficient, is_rational

_KEPT_APART = ("delta", "epsilon", "pi", "lambda", "g")


class _Program(SumWriter):
    """What the four have in common."""

    comment: ClassVar[str]
    power: ClassVar[str]
    times: ClassVar[str]
    pi: ClassVar[str]
    exp: ClassVar[str]
    dimension: ClassVar[str] = "D"

    def __init__(self, outline: Outline) -> None:
        self.outline, taken = outline, set[str]()
        most = max([4, *(head.rank for head in outline.heads)])
        spare = [name for name in islice(fresh_names(), most) if name not in outline.indices]
        self.indices = _identifiers([*outline.indices, *spare], "i", taken)
        couplings = _identifiers((name for name in outline.couplings if name != "D"), "c", taken)
        self.couplings = couplings | {"D": self.dimension}
        self.fields = _identifiers((head.name for head in outline.fields), "t", taken)
        self.functions = _identifiers(sorted({h.name for h in outline.functions}), "f", taken)
        names = (self.indices, self.couplings, self.fields, self.functions)
        changed = [f"{new}={old}" for each in names for old, new in each.items() if new != old]
        legend = self.comment.format("lovelock names: " + " ".join(changed)) + "\n"
        self.opening = legend * bool(changed) + outline.comments(self.comment)
        self.opening += self.declarations(list(couplings.values()))
        self._notation = _Spelling(self)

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
        return infix(value, self.couplings.__getitem__, self.power, self.pi, exp=self.exp)

    def raised(self, base: str, exponent: Coefficient, is_bare: bool) -> str:
        """A power of a scalar."""
        is_natural = type(exponent) is int and exponent > 0
        shown = str(exponent) if is_natural else f"({self.number(exponent)})"
        return (base if is_bare else f"({base})") + self.power + shown

    def applied(self, head: Head, arguments: list[str]) -> str:
        """A function of scalars."""
        if not isinstance(head, Unknown):
            return self.exp.format(*arguments)
        return f"{self.function(head)}({', '.join(arguments)})"

    def function(self, head: Unknown) -> str:
        """An identifier for a function, or for one of its derivatives."""
        return derivative_name(self.functions[head.name], head)

    def term(self, term: Term) -> str:
        return self._notation.term(*term._term())


class _Spelling(Notation):
    """The shape of a term, filled in by a program."""

    def __init__(self, program: _Program) -> None:
        self._program, self.times = program, program.times

    def tensor(self, factor: Factor) -> str:
        return self._program.factor(factor)

    def number(self, value: Coefficient) -> str:
        return self._program.number(value)

    def raised(self, base: str, exponent: Coefficient, is_bare: bool) -> str:
        return self._program.raised(base, exponent, is_bare)

    def applied(self, head: Head, arguments: list[str]) -> str:
        return self._program.applied(head, arguments)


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


def _slots(head: Head) -> list[str]:
    return ["-" + name for name in islice(fresh_names(), head.rank)]


class XActWriter(_Program):
    """A Mathematica script that defines ``expr``."""

    comment, power, times, pi, exp, dimension = "(* {} *)", "^", " ", "Pi", "Exp[{}]", "dim"
    closing = ");\n"
    _HEADS: ClassVar = {
        "Riemann": "RiemannCD",
        "Ricci": "RicciCD",
        "Scalar": "RicciScalarCD",
        "Weyl": "WeylCD",
        "Metric": "metric",
        "Epsilon": "epsilonmetric",
    }
    _SYMMETRIES: ClassVar = {"symmetric": "Symmetric", "riemann": "RiemannSymmetric"}

    def declarations(self, couplings: list[str]) -> str:
        epsilon = self.outline.epsilon
        dim, sign = ("dim", LORENTZIAN) if epsilon is None else (epsilon.rank, epsilon.signature)
        lines = [
            'Needs["xAct`xTensor`"];',
            *(f"DefConstantSymbol[{name}];" for name in ["dim", *couplings]),
            f"DefManifold[M, {dim}, {{{', '.join(self.indices.values())}}}];",
            f"DefMetric[{sign}, metric[{self.signed(['-a', '-b'])}], CD];",
            *map(self._definition, self.outline.fields),
            *(f"DefScalarFunction[{name}];" for name in self.functions.values()),
        ]
        return "\n".join(lines) + "\nexpr = (\n"

    def _definition(self, head: Head) -> str:
        slots = self.signed(_slots(head))
        symmetry = f", {self._SYMMETRIES.get(head.symmetry, 'Antisymmetric')}[{{{slots}}}]"
        is_needed = head.symmetry != "none" and head.rank > 1
        return f"DefTensor[{self.fields[head.name]}[{slots}], M{symmetry * is_needed}];"

    def factor(self, factor: Factor) -> str:
        if is_delta(factor):
            return f"delta[{self.signed(sorted(factor[1], key=is_lower, reverse=True))}]"
        head, indices = HEADS[factor[0]], factor[1]
        name = self.fields[head.name] if head.is_field else self._HEADS[head.name]
        front = "".join(f"CD[{self.signed([index])}][" for index in indices[: head.derivatives])
        return f"{front}{name}[{self.signed(indices[head.derivatives :])}]" + "]" * head.derivatives

    def raised(self, base: str, exponent: Coefficient, is_bare: bool) -> str:
        return super().raised(base if is_bare else _scalar(base), exponent, is_bare)

    def applied(self, head: Head, arguments: list[str]) -> str:
        listed = ", ".join(map(_scalar, arguments))
        if not isinstance(head, Unknown):
            return self.exp.format(listed)
        orders, name = ", ".join(map(str, head.orders)), self.functions[head.name]
        return f"Derivative[{orders}][{name}][{listed}]" if head.by else f"{name}[{listed}]"


def _scalar(written: str) -> str:
    """xAct keeps the dummies of a scalar to themselves only inside ``Scalar``."""
    return f"Scalar[{written}]" if "[-" in written or ", -" in written else written


class CadabraWriter(_Program):
    """A Cadabra2 script that defines ``expr``."""

    comment, power, times, pi, exp = "# {}", "**", " ", r"\pi", r"\exp({})"
    closing = ";\n"
    _SYMMETRIES: ClassVar = {"symmetric": "Symmetric", "riemann": "RiemannTensor"}

    def declarations(self, couplings: list[str]) -> str:
        # Only with free positions does Cadabra apply the symmetries to mixed indices, and it
        # then allows no Metric.
        outline, every = self.outline, ", ".join(map(self._index, self.indices))
        a, b, c, d = map(self._index, "abcd")
        lines = [
            f"{{{every}}}::Indices.",
            f"{{{every}}}::Integer(1..{outline.epsilon.rank if outline.epsilon else 'D'}).",
            f"R_{{{a} {b} {c} {d}}}::RiemannTensor.",
            f"C_{{{a} {b} {c} {d}}}::WeylTensor.",
            f"R_{{{a} {b}}}::Symmetric.",
            f"g_{{{a} {b}}}::Symmetric.",
            r"\delta{#}::KroneckerDelta.",
        ]
        if outline.heads and not outline.epsilon:
            del lines[1]  # with a symbolic range, Cadabra cannot apply the product rule
        if outline.epsilon:
            # Cadabra's own EpsilonTensor takes its sign from a Metric.
            lines.append(
                f"{self.factor((outline.epsilon, _slots(outline.epsilon)))}::AntiSymmetric."
            )
        for head in outline.fields:
            if head.symmetry != "none" and head.rank > 1:
                kind = self._SYMMETRIES.get(head.symmetry, "AntiSymmetric")
                lines.append(f"{self.factor((head, _slots(head)))}::{kind}.")
        if outline.heads:
            varying = ["R{#}", "R", "C{#}"]
            varying += [self.fields[head.name] + "{#}" * bool(head.rank) for head in outline.fields]
            lines += [
                r"\nabla{#}::Derivative.",
                f"{{{', '.join(varying)}}}" + r"::Depends(\nabla{#}).",
            ]
        return "\n".join(lines) + "\nexpr := "

    def number(self, value: Coefficient) -> str:
        # Cadabra would put the factors that follow a stroke under it.
        return str(value) if is_rational(value) else f"({super().number(value)})"

    def _index(self, name: str) -> str:
        return "\\" * (self.indices[name] in GREEK) + self.indices[name]

    def _scripts(self, indices: Sequence[str]) -> str:
        return "".join(text.scripts(indices, lambda names: " ".join(map(self._index, names))))

    def factor(self, factor: tuple[str, Sequence[str]]) -> str:
        head, indices = HEADS[factor[0]], tuple(factor[1])
        letter = self.fields[head.name] if head.is_field else head.letter
        if head.name == "Epsilon" or is_delta((factor[0], indices)):
            letter = r"\epsilon" if head.name == "Epsilon" else r"\delta"
        front = "".join(rf"\nabla{self._scripts([i])}{{" for i in indices[: head.derivatives])
        return front + letter + self._scripts(indices[head.derivatives :]) + "}" * head.derivatives


class FormWriter(_Program):
    """A FORM program that prints ``expr``. FORM's indices have no position."""

    comment, power, times, pi, exp = "* {}", "^", "*", "pi_", "Exp({})"
    closing = ";\nPrint;\n.end\n"

    def _name(self, head: Head) -> str:
        name = (
            self.fields[head.name] if head.is_field else "R" if head.name == "Scalar" else head.name
        )
        return f"Nabla{head.derivatives}{name}" if head.derivatives else name

    def declarations(self, couplings: list[str]) -> str:
        outline, kinds = self.outline, {"symmetric": "(symmetric)", "none": "", "riemann": ""}
        tensors = [
            self._name(head) + kinds.get(head.symmetry, "(antisymmetric)") * (not head.derivatives)
            for head in outline.heads
            if head.rank or head.derivatives
        ]
        scalars = [self.fields[head.name] for head in outline.fields if not head.rank]
        lines = [
            f"Symbols {', '.join(['D', 'R', *couplings, *scalars])};",
            f"Dimension {outline.epsilon.rank if outline.epsilon else 'D'};",
            f"Indices {', '.join(self.indices.values())};",
            f"CTensors {', '.join(['Riemann', 'Weyl', 'Ricci(symmetric)', *tensors])};",
        ]
        if outline.is_transcendental or any(head.arguments for head in outline.heads):
            functions = dict.fromkeys(["Exp", "Power", *map(self.function, outline.functions)])
            lines.append(f"CFunctions {', '.join(functions)};")
        return "\n".join(lines) + "\nLocal expr =\n"

    def raised(self, base: str, exponent: Coefficient, is_bare: bool) -> str:
        if type(exponent) is int and (exponent > 0 or is_bare):
            return super().raised(base, exponent, is_bare)
        return f"Power({base}, {self.number(exponent)})"

    def factor(self, factor: Factor) -> str:
        name = "d_" if factor[0] == "Metric" else self._name(HEADS[factor[0]])
        return f"{name}({self.signed(map(name_of, factor[1]))})" if factor[1] else name


class SympyWriter(_Program):
    """A Python script that defines ``expr`` as :func:`lovelock.to_sympy` would."""

    comment, power, times, pi, exp = "# {}", "**", "*", "pi", "exp({})"
    nothing = ""
    closing = "]\nexpr = TensAdd(*terms).doit(deep=False) if terms else S.Zero\n"

    def _name(self, head: Head) -> str:
        name = self.fields[head.name] if head.is_field else head.name
        return f"nabla{head.derivatives}_{name}" if head.derivatives else name

    def _definition(self, head: Head) -> str:
        if not head.rank + head.derivatives:
            return f'{self._name(head)} = Symbol("{head.name}")'
        sizes = ", ".join(map(str, symmetry_sizes(head)))
        slots = f"[Lorentz] * {head.rank + head.derivatives}"
        return (
            f'{self._name(head)} = TensorHead("{sympy_name(head)}", {slots}, '
            f"symmetry([{sizes}], {head.width == 2}))"
        )

    def declarations(self, couplings: list[str]) -> str:
        outline = self.outline
        more = ", Function, Pow, exp" * (bool(outline.heads) or outline.is_transcendental)
        lines = [
            f"from sympy import S, Symbol, pi{more}",
            "from sympy.tensor.tensor import (",
            "    TensAdd, TensorHead, TensorIndex, TensorIndexType, TensorSymmetry,",
            ")",
            *(_SYMMETRY_FUNCTION if outline.heads else []),
            "",
            *(f'{new} = Symbol("{old}")' for old, new in self.couplings.items()),
            'Lorentz = TensorIndexType("Lorentz", dummy_name="L", dim=D)',
            *(f'{new} = TensorIndex("{old}", Lorentz)' for old, new in self.indices.items()),
            'Riemann = TensorHead("Riemann", [Lorentz] * 4, TensorSymmetry.riemann())',
            'Weyl = TensorHead("Weyl", [Lorentz] * 4, TensorSymmetry.riemann())',
            'Ricci = TensorHead("Ricci", [Lorentz] * 2, TensorSymmetry.fully_symmetric(2))',
            "Metric = Lorentz.metric",
            *(self._definition(head) for head in outline.heads if not head.arguments),
            *dict.fromkeys(
                f'{self.function(head)} = Function("{derivative_name(head.name, head)}")'
                for head in outline.functions
            ),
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
        name = self._name(HEADS[factor[0]])
        return f"{name}({self.signed(factor[1])})" if factor[1] else name

    def number(self, value: Coefficient) -> str:
        # Whole numbers become SymPy's, so that Python divides none of them.
        return re.sub(r"(?<![\w.])[0-9]+", r"S(\g<0>)", super().number(value))

    def _product(self, coefficient: Coefficient, factors: Factors, is_inner: bool) -> str:
        pieces = [self.number(coefficient)]
        for place, (head, indices) in enumerate(factors):
            inner = [
                " + ".join(self._product(*pair, is_inner=True) for pair in each._pairs()) or "S(0)"
                for each in HEADS[head].arguments
            ]
            if (
                inner
                and not isinstance(head, Unknown)
                and any(i for t in HEADS[head].arguments[0] for _, i in t._written())
            ):
                inner = [f'Function("Scalar")({inner[0]})']
            if isinstance(head, Power):
                pieces.append(f"Pow({inner[0]}, {self.number(head.exponent)})")
            elif inner:
                pieces.append(self.applied(HEADS[head], inner))
            elif head == "Scalar":
                pieces.append('Symbol("R")' if is_inner else f"Scalar({place})")
            else:
                pieces.append(self.factor((head, indices)))
        return "*".join(pieces)

    def term(self, term: Term) -> str:
        return f"    {self._product(*term._term(), is_inner=False)},"

    def first(self, part: str) -> str:
        return part


_SYMMETRY_FUNCTION = [
    "from sympy.combinatorics.tensor_can import bsgs_direct_product, riemann_bsgs",
    "",
    "",
    "def symmetry(sizes, is_curvature):",
    "    front = TensorSymmetry.direct_product(*sizes)",
    "    if not is_curvature:",
    "        return front",
    "    if not sizes:",
    "        return TensorSymmetry.riemann()",
    "    base, generators = list(front.base), list(front.generators)",
    "    return TensorSymmetry(*bsgs_direct_product(base, generators, *riemann_bsgs))",
    "",
]
