"""``lovelock rescale``, ``compactify`` and ``foliate``"""

from argparse import Namespace
from collections.abc import Callable
from functools import partial

from lovelock.algebra.fields import declared_fields
from lovelock.algebra.polynomial import Polynomial
from lovelock.cli.listings import chosen_format
from lovelock.cli.questions import print_polynomial
from lovelock.cli.terminal import source_polynomial, working
from lovelock.formats.polynomials import parse_together
from lovelock.splitting import calls
from lovelock.splitting.arguments import exponent_fields, lone_name


def _with_exponent(options: Namespace, text: str, flag: str) -> tuple[Polynomial, Polynomial | str]:
    """Return SOURCE and an exponent, both read with the fields that the command declares."""
    declared = list(declared_fields(options.field).values())
    fields = exponent_fields(text, declared, flag)
    polynomial = source_polynomial(options, defaults=fields)
    if lone_name(text):
        return polynomial, text
    return polynomial, parse_together([text], [], [*declared, *fields, *polynomial.fields])[0]


def _print(split: Callable[..., Polynomial], options: Namespace) -> None:
    with working():
        result = split(action=options.action)
    print_polynomial(result, options)


def rescale(options: Namespace) -> None:
    """``lovelock rescale``"""
    chosen_format(options)  # a warning about the name comes before the work
    _print(partial(calls.rescale, *_with_exponent(options, options.by, "--by")), options)


def compactify(options: Namespace) -> None:
    """``lovelock compactify``"""
    chosen_format(options)
    polynomial, radion = _with_exponent(options, options.radion, "--radion")
    chosen = {"curvature": options.curvature, "radion": radion, "gauge": options.gauge}
    _print(partial(calls.compactify, polynomial, options.fibre or options.size, **chosen), options)


def foliate(options: Namespace) -> None:
    """``lovelock foliate``"""
    chosen_format(options)
    chosen = {name: getattr(options, name) for name in ("normal", "name", "lapse")}
    along = " ".join(options.along)
    _print(partial(calls.foliate, source_polynomial(options), along=along, **chosen), options)
