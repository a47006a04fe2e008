"""Scripts for Cadabra2."""

from collections.abc import Sequence
from typing import ClassVar

from lovelock.algebra.heads import HEADS
from lovelock.algebra.printing import text
from lovelock.algebra.printing.notation import is_delta
from lovelock.formats.programs.program import Program, lower_slots
from lovelock.names import GREEK
from lovelock.scalars.coefficients import Coefficient, is_rational


class CadabraWriter(Program):
    """A Cadabra2 script that defines ``expr``."""

    format = "cadabra"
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
                f"{self.factor((outline.epsilon, lower_slots(outline.epsilon)))}::AntiSymmetric."
            )
        for head in outline.fields:
            if head.symmetry != "none" and head.rank > 1:
                kind = self._SYMMETRIES.get(head.symmetry, "AntiSymmetric")
                lines.append(f"{self.factor((head, lower_slots(head)))}::{kind}.")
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
        letter = head.spellings.get("cadabra", head.letter)
        if head.is_field:
            letter = self.fields[head.name]
        elif is_delta((factor[0], indices)):
            letter = r"\delta"
        front = "".join(rf"\nabla{self._scripts([i])}{{" for i in indices[: head.derivatives])
        return front + letter + self._scripts(indices[head.derivatives :]) + "}" * head.derivatives
