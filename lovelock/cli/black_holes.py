"""``lovelock black-hole`` and ``lovelock entropy-shift``"""

from argparse import Namespace
from fractions import Fraction

from lovelock.black_holes import shifts, solution
from lovelock.cli.evaluation import name_value_pairs, series_of, wants_latex
from lovelock.cli.terminal import emit, source_polynomial, working
from lovelock.errors import LovelockError
from lovelock.formats import gallery
from lovelock.geometry.metric import Metric
from lovelock.geometry.printing import component_lines


def _number(text: str) -> Fraction:
    try:
        return Fraction(text.strip() if len(text) < 30 and "e" not in text.lower() else float(text))
    except (ValueError, ArithmeticError):
        raise LovelockError(
            f"--value takes a number such as 0.1 or -1/3, not {text[:40]}"
        ) from None


def black_hole(options: Namespace) -> None:
    """Print the solution and its thermodynamics, and draw them if that is asked for."""
    as_latex, (small, order) = wants_latex(options), series_of(options)
    values = {name: _number(x) for name, x in name_value_pairs(options.value, "--value").items()}
    if values and options.draw is None:
        raise LovelockError("--value serves a picture; name its file with --draw")
    lagrangian = source_polynomial(options, defaults=[solution.MAXWELL])
    with working():
        hole = solution.black_hole(lagrangian, options.dim, k=options.k, small=small, order=order)
    if options.draw is not None:
        gallery.draw(hole, options.draw, values=values)
    emit([hole._text(as_latex)], options.output)


def entropy_shift(options: Namespace) -> None:
    """Print the change of the entropy."""
    as_latex, define = wants_latex(options), name_value_pairs(options.define, "--define")
    metric = Metric.named(options.metric, options.dim, define=define)
    correction = source_polynomial(options, defaults=metric._declared())
    with working():
        shift = shifts.entropy_shift(correction, metric)
    emit([component_lines({"": shift}, as_latex)], options.output)
