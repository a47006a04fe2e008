"""The steps of reading, put together."""

import re
from functools import lru_cache

from lovelock import limits
from lovelock.algebra.polynomial import Polynomial
from lovelock.errors import LovelockError, ParseError
from lovelock.formats.files import clean_text
from lovelock.formats.formula.doubts import review
from lovelock.formats.formula.meaning.expansion import Expansion, Value
from lovelock.formats.formula.meaning.labels import doubt_of_label, label_of
from lovelock.formats.formula.meaning.roles import Roles
from lovelock.formats.formula.text.source import Source
from lovelock.formats.formula.tokens.atoms import unknown_tensor
from lovelock.formats.formula.tokens.operators import Application, index_names
from lovelock.formats.formula.tokens.scanner import Scanner
from lovelock.formats.formula.tree import Node, Text, tree
from lovelock.identities.misnamed_dimension import misnamed_dimension
from lovelock.reading.settings import Settings
from lovelock.scalars.coefficients import Coefficient, symbol

_SIGN = re.compile(r"[-+](?<![\[(,]-)(?<!, -)")  # not the minus of a lower index
# Python and some shells turn the \n of \nu into a line end. A file's \r has become one too.
_LOST_BACKSLASH = re.compile(
    r"(?=[\a-\r])(?:[\a\b]|\frac|\v(?:ar[a-z]+|ert|phantom)|(?:\t(?:au|heta|imes|ilde|ext|frac|ensor|ag)"
    r"|\n(?:u|abla|onumber|otag)|[\r\n](?:ho|ight)|\r(?:m|vert))(?![A-Za-z]))"
)


def _tree(source: Source, start: int, has_label: bool) -> Node:
    limits.at_most(len(_SIGN.findall(source.text)), limits.TERMS, "the number of terms")
    root = tree(source, Scanner(source, start, has_label))
    if source.has_operators or source.fields or source.functions:
        root = Application(source).applied(root)
        root = Roles(source, root).resolved(root)
    if source.exponents:
        indices = set(index_names(root))
        for position, base, letter in source.exponents:
            if letter in indices and base not in source.fields and not source.is_exported:
                raise source.error(position, str(unknown_tensor(base, 1)))
    return root


def read_formula(text: str, settings: Settings) -> tuple[Polynomial, list[str]]:
    """The polynomial of a formula in any dialect, and the doubts about that reading."""
    limits.at_most(len(text), limits.FORMULA_CHARACTERS, "the length of the formula")
    lost, cleaned = _LOST_BACKSLASH.search(text), clean_text(text)
    place = len(clean_text(text[: lost.start()])) if lost else 0
    cause = (
        "a backslash seems to have become a control character here; in Python, write the formula "
        'as r"..."'
    )
    try:
        source = Source(cleaned, settings=settings)
        # Within a comment it does no harm.
        is_typed = source.is_typeset and not source.is_exported
        if lost and is_typed and source.text[place : place + 2] == cleaned[place : place + 2]:
            source.doubt(place, cause)
        return _polynomial(source, settings.dim_name), source.doubts()
    except ParseError:
        if lost is None:
            raise
        raise Text(cleaned).error(place, cause) from None


def _polynomial(source: Source, dim_name: str | None) -> Polynomial:
    label = label_of(source)
    root = _tree(source, label.end if label else 0, label is not None)
    polynomial = Expansion(source).checked_value(root).polynomial()
    review(source, root)
    if (
        label
        and source.is_typeset
        and (cause := doubt_of_label(label, polynomial, {*source.couplings, *source.fields}))
    ):
        source.doubt(label.position, cause)
    declared = {(dim_name, 0)} if dim_name else source.declared.dimensions
    if len(declared) == 1:
        return _with_dimension(source, polynomial, *min(declared))
    if "D" not in source.couplings and (cause := misnamed_dimension(polynomial)):
        source.doubt(root.position, cause)
    return polynomial


def _with_dimension(source: Source, polynomial: Polynomial, name: str, shift: int) -> Polynomial:
    """Put in the dimension, which is ``shift`` more than a number or a name."""
    has_d = "D" in source.couplings
    if name.isdigit():
        return polynomial if has_d else polynomial.subs("D", int(name) + shift)
    name = source.plain(name)
    if name not in source.couplings or (name, shift) == ("D", 0):
        return polynomial
    if has_d:
        raise LovelockError(f"the dimension is given by {name}, so D cannot stand in the formula")
    return polynomial.subs(name, symbol("D") - shift)


@lru_cache(maxsize=4096)
def read_coefficient(text: str) -> Coefficient:
    """A coefficient as JSON holds it, where every word is one name."""
    limits.at_most(len(text), limits.FORMULA_CHARACTERS, "the length of the formula")
    source = Source(text, "coefficient")
    value: Value = Expansion(source).checked_value(_tree(source, 0, False))
    return value.constant("a coefficient")
