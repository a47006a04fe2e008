"""Scripts for SymPy."""

import re

from lovelock.algebra.composite import Elementary
from lovelock.algebra.contents import pair_of, pairs_of, written_factors
from lovelock.algebra.functions import Power, Unknown
from lovelock.algebra.heads import HEADS
from lovelock.algebra.kinds.head import Factor, Factors, Head
from lovelock.algebra.term import Term
from lovelock.formats.programs.program import Program
from lovelock.formats.rows import Line
from lovelock.scalars.coefficients import Coefficient
from lovelock.syntax.head_names import derivative_name, symmetry_sizes, sympy_name


class SympyWriter(Program):
    """A Python script that defines ``expr`` as :func:`lovelock.to_sympy` would."""

    format = "sympy"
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
        known = {head.name for head in outline.heads if isinstance(head, Elementary)}
        more += "".join(f", {name}" for name in sorted(known - {"exp"}))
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
                " + ".join(self._product(*pair, is_inner=True) for pair in pairs_of(each)) or "S(0)"
                for each in HEADS[head].arguments
            ]
            if (
                inner
                and not isinstance(head, Unknown)
                and any(i for t in HEADS[head].arguments[0] for _, i in written_factors(t))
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
        return f"    {self._product(*pair_of(term), is_inner=False)},"

    def line(self) -> Line:
        return Line(
            lambda factors: "".join(map(self.factor, factors)),
            separator="*",
            signs=("    S(", "    -S("),
            before=")*",
            end=",\n",
            scalar="Scalar({})".format,
        )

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
