"""A name that was read as a constant is not varied, which is wrong if it stands for more."""

import re
from typing import Any

from lovelock import limits
from lovelock.algebra.contents import all_coefficients, other_heads
from lovelock.algebra.fields import Field, head_of, with_potentials
from lovelock.algebra.heads import HEADS
from lovelock.algebra.polynomial import Polynomial, checked_polynomial
from lovelock.algebra.roles import check_roles
from lovelock.errors import LovelockError, warn
from lovelock.names import plain_name
from lovelock.scalars.symbols import symbol_name

_FIELD = re.compile("phi|varphi|Phi|vartheta")
_ABBREVIATION = re.compile("X|L_(?:[0-9]|GB|EH|[mM]|matter)")


def constants_of(polynomial: Polynomial) -> list[str]:
    """The names of the couplings, sorted."""
    return sorted(map(symbol_name, polynomial.free_symbols))


def checked_for_constants(value: Any) -> Polynomial:
    """A polynomial, with a warning for each coupling that has the name of something variable."""
    polynomial = checked_polynomial(value)
    for name in constants_of(polynomial):
        if _FIELD.fullmatch(name):
            warn(f"{name} is taken for a constant; declare it with --field {name}, or fields=")
        elif _ABBREVIATION.fullmatch(name):
            warn(f"{name} is taken for a constant; write out what it stands for, or rename it")
    return polynomial


def checked_field(wanted: Any, polynomial: Polynomial, advice: str) -> Field:
    """The field that a user names. If there is none, the error lists them after the ``advice``."""
    if isinstance(wanted, Field) and HEADS[head_of(wanted)].is_field:
        # This refuses a name that has another role in the polynomial.
        check_roles(
            [*other_heads(polynomial), HEADS[head_of(wanted)]], all_coefficients(polynomial), False
        )
        return wanted
    known = {field.name: field for field in with_potentials(polynomial.fields)}
    name = plain_name(wanted, "a field") if isinstance(wanted, str) else ""
    if name in known:
        return known[name]
    if name in constants_of(polynomial):
        raise LovelockError(f"{wanted} is a constant here; declare it with --field, or fields=")
    choices = f"{advice} {', '.join(known)}" if known else "it has none"
    raise LovelockError(f"{limits.brief(wanted)} is no field of this polynomial; {choices}")


def warn_of_untied_form(field: Field, polynomial: Polynomial) -> None:
    """Warn if a field that changes may be meant as the potential of a closed form that does not."""
    is_form = field.symmetry == ("antisymmetric" if field.rank > 1 else "none")
    for form in polynomial.fields if is_form else ():
        if (form.symmetry, form.rank, form.potential) == ("closed", field.rank + 1, None):
            tie = f"{form.name}=d{field.name}"
            warn(
                f"{form.name} stays fixed while {field.name} changes; if it is d{field.name}, "
                f"declare it with --field {tie}, or fields="
            )
