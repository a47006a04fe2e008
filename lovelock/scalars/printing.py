"""Print a symbolic coefficient, with each notation's own spelling of the names."""

from collections.abc import Callable
from typing import Any

from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from lovelock.names import coupling_name

Spelling = Callable[[str], str]


class _Infix(StrPrinter):
    def __init__(self, spell: Spelling, pi: str) -> None:
        super().__init__()
        self._spell, self._pi = spell, pi

    def _print_Symbol(self, expr: Any) -> str:
        return self._spell(coupling_name(expr.name))

    _print_Dummy = _print_Symbol

    def _print_Pi(self, expr: Any) -> str:
        return self._pi

    def _print_ImaginaryUnit(self, expr: Any) -> str:
        return "sqrt(-1)"

    def _print_Exp1(self, expr: Any) -> str:
        return "exp(1)"

    def _print_Pow(self, expr: Any, rational: bool = False) -> str:
        return super()._print_Pow(expr, rational=not expr.exp.is_Integer)


class _Latex(LatexPrinter):
    def __init__(self, spell: Spelling) -> None:
        super().__init__()
        self._spell = spell

    def _print_Symbol(self, expr: Any, style: str = "plain") -> str:
        return self._spell(coupling_name(expr.name))


def infix(expr: Any, spell: Spelling, power: str, pi: str = "pi", bare: bool = False) -> str:
    """A coefficient with explicit operators, a sum in brackets unless it stands ``bare``."""
    printed = _Infix(spell, pi).doprint(expr).replace("**", power)
    return f"({printed})" if expr.is_Add and not bare else printed


def latex(expr: Any, spell: Spelling) -> str:
    """A coefficient in LaTeX, a sum in brackets."""
    printed = _Latex(spell).doprint(expr)
    return rf"\left({printed}\right)" if expr.is_Add else printed
