"""Programs for FORM."""

from lovelock.algebra.composite import Elementary
from lovelock.algebra.heads import HEADS
from lovelock.algebra.kinds.head import Factor, Head
from lovelock.formats.programs.program import Program
from lovelock.names import name_of
from lovelock.scalars.coefficients import Coefficient


class FormWriter(Program):
    """A FORM program that prints ``expr``. FORM's indices have no position."""

    format = "form"
    comment, power, times, pi, exp = "* {}", "^", "*", "pi_", "Exp({})"
    closing = ";\nPrint;\n.end\n"

    def _name(self, head: Head) -> str:
        name = self.fields[head.name] if head.is_field else head.spellings.get("form", head.name)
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
            known = [
                head.spellings["form"] for head in outline.heads if isinstance(head, Elementary)
            ]
            names = ["Exp", "Power", *(template.removesuffix("({})") for template in known)]
            functions = dict.fromkeys([*names, *map(self.function, outline.functions)])
            lines.append(f"CFunctions {', '.join(functions)};")
        return "\n".join(lines) + "\nLocal expr =\n"

    def raised(self, base: str, exponent: Coefficient, is_bare: bool) -> str:
        if type(exponent) is int and (exponent > 0 or is_bare):
            return super().raised(base, exponent, is_bare)
        return f"Power({base}, {self.number(exponent)})"

    def factor(self, factor: Factor) -> str:
        name = self._name(HEADS[factor[0]])
        return f"{name}({self.signed(map(name_of, factor[1]))})" if factor[1] else name
