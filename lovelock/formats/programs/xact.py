"""Scripts for xAct."""

from typing import ClassVar

from lovelock.algebra.functions import Unknown
from lovelock.algebra.heads import HEADS, LORENTZIAN
from lovelock.algebra.kinds.head import Factor, Head
from lovelock.algebra.printing.notation import is_delta
from lovelock.formats.programs.program import Program, lower_slots
from lovelock.names import is_lower
from lovelock.scalars.coefficients import Coefficient


class XActWriter(Program):
    """A Mathematica script that defines ``expr``."""

    format = "xact"
    comment, power, times, pi, exp, dimension = "(* {} *)", "^", " ", "Pi", "Exp[{}]", "dim"
    closing = ");\n"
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
        slots = self.signed(lower_slots(head))
        symmetry = f", {self._SYMMETRIES.get(head.symmetry, 'Antisymmetric')}[{{{slots}}}]"
        is_needed = head.symmetry != "none" and head.rank > 1
        return f"DefTensor[{self.fields[head.name]}[{slots}], M{symmetry * is_needed}];"

    def factor(self, factor: Factor) -> str:
        if is_delta(factor):
            return f"delta[{self.signed(sorted(factor[1], key=is_lower, reverse=True))}]"
        head, indices = HEADS[factor[0]], factor[1]
        name = self.fields[head.name] if head.is_field else head.spellings["xact"]
        front = "".join(f"CD[{self.signed([index])}][" for index in indices[: head.derivatives])
        return f"{front}{name}[{self.signed(indices[head.derivatives :])}]" + "]" * head.derivatives

    def raised(self, base: str, exponent: Coefficient, is_bare: bool) -> str:
        return super().raised(base if is_bare else _scalar(base), exponent, is_bare)

    def applied(self, head: Head, arguments: list[str]) -> str:
        listed = ", ".join(map(_scalar, arguments))
        if not isinstance(head, Unknown):
            return head.spellings["xact"].format(listed)
        orders, name = ", ".join(map(str, head.orders)), self.functions[head.name]
        return f"Derivative[{orders}][{name}][{listed}]" if head.by else f"{name}[{listed}]"


def _scalar(written: str) -> str:
    """xAct keeps the dummies of a scalar to themselves only inside ``Scalar``."""
    return f"Scalar[{written}]" if "[-" in written or ", -" in written else written
