"""Print the components of a tensor, with primes on the derivatives of f(r)."""

from collections.abc import Mapping, Sequence
from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from lovelock.algebra.printing import latex
from lovelock.algebra.printing.notation import leading, split_sign
from lovelock.algebra.printing.text import scripts
from lovelock.formats.typeset import align_environments
from lovelock.geometry.reading.line_elements import Reading
from lovelock.scalars.functions.unknowns import Unknown, as_unknown

_LINE_WIDTH = latex.PAGE_WIDTH - 60  # room for the label


def _derivative(expr: Any) -> Unknown | None:
    unknown = as_unknown(expr)
    return unknown if unknown and any(unknown.orders) else None


def _marks(unknown: Unknown) -> str:
    """Primes for one argument, and else the order for each, as the reader of formulas has it."""
    if len(unknown.orders) == 1 and unknown.orders[0] <= 3:
        return "'" * unknown.orders[0]
    return f"^{{({','.join(map(str, unknown.orders))})}}"


class _Text(StrPrinter):
    def _print_Subs(self, expr: Any) -> str:
        if unknown := _derivative(expr):
            arguments = ", ".join(map(self._print, unknown.arguments))
            return f"{unknown.function.name}{_marks(unknown)}({arguments})"
        return super()._print_Subs(expr)

    def _print_Derivative(self, expr: Any) -> str:
        unknown = _derivative(expr)
        if unknown and _marks(unknown).startswith("'"):
            return self._print_Subs(expr)
        return super()._print_Derivative(expr)


class _Latex(LatexPrinter):
    def _print_Symbol(self, expr: Any, style: str = "plain") -> str:
        return latex.name(expr.name)

    def _print_Subs(self, expr: Any) -> str:
        if unknown := _derivative(expr):
            name, arguments = latex.name(unknown.function.name), self._arguments(unknown.arguments)
            return f"{{{name}}}{_marks(unknown)}{arguments}"
        return super()._print_Subs(expr)

    def _print_Derivative(self, expr: Any) -> str:
        unknown = _derivative(expr)
        if unknown is None:
            return super()._print_Derivative(expr)
        if len(unknown.orders) == 1:
            return self._print_Subs(expr)
        by = (self._print(x) for x, n in zip(*unknown[1:], strict=True) for _ in range(n))
        name, arguments = latex.name(unknown.function.name), self._arguments(unknown.arguments)
        return f"{{{name}}}_{{,{' '.join(by)}}}{arguments}"

    def _arguments(self, arguments: Sequence[Any]) -> str:
        listed = ", ".join(map(self._print, arguments))
        return rf"\left({listed}\right)" if r"\frac" in listed else f"({listed})"

    def _print_Function(self, expr: Any, exp: str | None = None) -> str:
        if not isinstance(expr, AppliedUndef):
            return super()._print_Function(expr, exp)
        call = latex.name(expr.name) + self._arguments(expr.args)
        return call if exp is None else f"{call}^{{{exp}}}"

    def _print_Pow(self, expr: Any) -> str:
        if _derivative(expr.base) and expr.exp.is_Integer and expr.exp > 0:
            return f"{self._print(expr.base)}^{{{self._print(expr.exp)}}}"
        return super()._print_Pow(expr)


def _signed(expr: Any) -> list[str]:
    return [
        f"{sign} {_Latex().doprint(size)}"
        for sign, size in map(split_sign, expr.as_ordered_terms())
    ]


def _summands(expr: Any) -> list[str]:
    """The signed terms of a sum, with each wide root in pieces."""
    pairs = zip(expr.as_ordered_terms(), _signed(expr), strict=True)
    return [piece for term, written in pairs for piece in _with_open_root(term, written)]


def _with_open_root(term: Any, written: str) -> list[str]:
    """A term as it is ``written``, unless its root is too wide and becomes a bracket."""
    factors = sympy.Mul.make_args(term)
    roots = [x for x in factors if x.is_Pow and x.base.is_Add and x.exp == sympy.S.Half]
    if not roots or latex.width(written[2:]) <= _LINE_WIDTH:
        return [written]
    root = max(roots, key=lambda each: len(each.base.args))
    sign, front = _beside(term, root)
    first, *others = _summands(root.base)
    pieces = [rf"{sign} {front} \Bigl({leading(first)}", *others]
    pieces[-1] += r" \Bigr)^{1/2}"
    return pieces


def _beside(term: Any, factor: Any) -> tuple[str, str]:
    """The sign of a product, and what stands in front of one of its factors."""
    others = (each for each in sympy.Mul.make_args(term) if each is not factor)
    sign, size = split_sign(sympy.Mul(*others))
    front = _Latex().doprint(size)
    return sign, "" if size == 1 else rf"\left({front}\right)" if size.is_Add else front


def _broken(expr: Any) -> str:
    """A sum over several lines. A summand that is too wide opens its longest bracket."""
    pieces = []
    for term, written in zip(expr.as_ordered_terms(), _signed(expr), strict=True):
        sums = [factor for factor in sympy.Mul.make_args(term) if factor.is_Add]
        if latex.width(written[2:]) <= _LINE_WIDTH or not sums:
            pieces += _with_open_root(term, written)
            continue
        longest = max(sums, key=lambda each: len(each.args))
        first, *others = _summands(longest)
        sign, front = _beside(term, longest)
        opening = [rf"{sign} {front} \bigl[{leading(first)}"]
        if latex.width(front) + latex.width(first) > _LINE_WIDTH:
            opening = [f"{sign} {front}", rf"\times \bigl[{leading(first)}"]
        pieces += [*opening, *others]
        pieces[-1] += r" \bigr]"
    return _filled(pieces)


def _filled(pieces: list[str]) -> str:
    lines, used = [leading(pieces[0])], latex.width(pieces[0][2:])
    for piece in pieces[1:]:
        size = latex.width(piece[2:]) + latex.width("+")
        if used + size > _LINE_WIDTH or piece.startswith(r"\times"):
            lines.append(r"&\quad")
            used = 0
        lines[-1] += " " + piece
        used += size
    return " \\\\\n".join(lines)


def label(letter: str, positions: Sequence[bool], names: Sequence[str], as_latex: bool) -> str:
    """A tensor with these names in its slots. ``positions`` marks the lower ones."""
    indices = ["-" * lower + name for lower, name in zip(positions, names, strict=True)]
    if letter == "g" and len(set(positions)) == 2:
        letter = "delta"
    if as_latex:
        return latex.name(letter) + "{}".join(
            scripts(indices, lambda run: " ".join(map(latex.name, run)))
        )
    return letter + "".join(scripts(indices, " ".join))


def variation_label(function: Any, as_latex: bool) -> str:
    """δS/δf."""
    return (
        rf"\frac{{\delta S}}{{\delta {latex.name(function.name)}}}"
        if as_latex
        else f"δS/δ{function.name}"
    )


def component_rows(components: Mapping[str, Any]) -> list[str]:
    """One row of LaTeX for each label. That of a scalar is empty."""
    return [(f"{key} &= " if key else "& ") + _broken(value) for key, value in components.items()]


def component_lines(components: Mapping[str, Any], as_latex: bool) -> str:
    """One component a line, or 0 if there is none."""
    components = components or {"": sympy.S.Zero}
    if as_latex:
        return align_environments(" \\\n".join(component_rows(components)).split(" \\\n"))
    lines = (f"{key} = " * bool(key) + in_text(value) for key, value in components.items())
    return "".join(line + "\n" for line in lines)


def in_text(value: Any) -> str:
    """An expression as plain text."""
    return _Text().doprint(value).replace("**", "^")


def line_element_row(reading: Reading) -> str:
    """ds² in LaTeX."""
    steps = ["d" + latex.name(symbol.name) for symbol in reading.coordinates]
    terms = []
    for (a, b), value in sorted(reading.matrix.todok().items()):
        if a == b:
            terms.append((value, f"{steps[a]}^{{2}}"))
        elif a < b:
            terms.append((sympy.Mul(2, value), rf"{steps[a]}\, {steps[b]}"))
    for fibre in reading.fibres:
        space = r"\Omega" if fibre.curvature else r"\vec{y}"
        terms.append((fibre.warp, f"d{space}_{{{_Latex().doprint(fibre.dim)}}}^{{2}}"))
    pieces = []
    for value, square in terms:
        sign, size = split_sign(value)
        front = _Latex().doprint(size)
        front = "" if size == 1 else (rf"\left({front}\right)" if size.is_Add else front) + r"\, "
        pieces.append(f"{sign} {front}{square}")
    return "ds^{2} &= " + _filled(pieces)
