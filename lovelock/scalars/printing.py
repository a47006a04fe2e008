"""Print a symbolic coefficient, with each notation's own spelling of the names."""

import re
from collections.abc import Callable
from typing import Any

from sympy import E
from sympy.printing.latex import LatexPrinter
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.str import StrPrinter

from lovelock.names import coupling_name, is_index_letter

Spelling = Callable[[str], str]


class _Infix(StrPrinter):
    def __init__(self, spell: Spelling, pi: str, exp: str) -> None:
        super().__init__()
        self._spell, self._pi, self._exp = spell, pi, exp

    def _print_Symbol(self, expr: Any) -> str:
        return self._spell(coupling_name(expr.name))

    _print_Dummy = _print_Symbol

    def _print_Pi(self, expr: Any) -> str:
        return self._pi

    def _print_ImaginaryUnit(self, expr: Any) -> str:
        return "sqrt(-1)"

    def _print_Exp1(self, expr: Any) -> str:
        return self._exp.format(1)

    def _print_exp(self, expr: Any) -> str:
        return self._exp.format(self._print(expr.args[0]))

    def _print_Pow(self, expr: Any, rational: bool = False) -> str:
        if not expr.exp.is_Rational:
            # Without brackets, a^n would be a tensor with an index.
            return f"{self.parenthesize(expr.base, PRECEDENCE['Pow'])}**({self._print(expr.exp)})"
        return super()._print_Pow(expr, rational=not expr.exp.is_Integer)


class _Latex(LatexPrinter):
    def __init__(self, spell: Spelling) -> None:
        super().__init__()
        self._spell = spell

    def _print_Symbol(self, expr: Any, style: str = "plain") -> str:
        return self._spell(coupling_name(expr.name))

    def _print(self, expr: Any, **options: Any) -> str:
        # Euler's number has its own method, which no printer can override.
        return r"\exp(1)" if expr is E else super()._print(expr, **options)

    def _print_ExpBase(self, expr: Any, exp: str | None = None) -> str:
        # A reader would take e^2 for the square of a coupling, and e^a for a frame.
        shown = self._print(expr.args[0])
        if expr.args[0].is_number or is_index_letter(shown) or re.search("[_^]", shown):
            return self._do_exponent(rf"\exp\left({shown}\right)", exp)
        return super()._print_ExpBase(expr, exp)

    def _print_Pow(self, expr: Any) -> str:
        shown = self._print(expr.exp)
        if expr.exp.is_Rational or not expr.base.is_Symbol:
            return super()._print_Pow(expr)
        base = self._print(expr.base)
        is_bare = is_plain_exponent(shown) and base != "e"
        return f"{base}^{{{shown}}}" if is_bare else rf"\left({base}\right)^{{{shown}}}"


def is_plain_exponent(latex: str) -> bool:
    """Whether no reader would take this exponent on a letter for indices."""
    return re.fullmatch(r"(?:- )?(?:[0-9]+ )?[npD](?: [-+] [0-9]+)?", latex) is not None


def infix(
    expr: Any, spell: Spelling, power: str, pi: str = "pi", bare: bool = False, exp: str = "exp({})"
) -> str:
    """A coefficient with explicit operators, a sum in brackets unless it stands ``bare``."""
    printed = _Infix(spell, pi, exp).doprint(expr).replace("**", power)
    return f"({printed})" if expr.is_Add and not bare else printed


def latex(expr: Any, spell: Spelling, bare: bool = False) -> str:
    """A coefficient in LaTeX, a sum in brackets unless it stands ``bare``."""
    printed = _Latex(spell).doprint(expr)
    return rf"\left({printed}\right)" if expr.is_Add and not bare else printed
