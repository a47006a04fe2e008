"""Each name in a polynomial has one role: a coupling, a field of one kind, or a function."""

from collections.abc import Iterable
from typing import Any

from lovelock.algebra.heads import HEADS
from lovelock.algebra.kinds.head import Head
from lovelock.errors import LovelockError
from lovelock.scalars.symbols import symbol_name, symbols_in


def check_roles(heads: Iterable[Head], coefficients: Iterable[Any], has_weyl: bool) -> None:
    """Refuse a name with two roles, and Levi-Civita tensors that cannot belong to one space."""
    roles: dict[str, str] = {"C": "the Weyl tensor"} if has_weyl else {}
    listed = list(heads)
    for head in (*listed, *(HEADS[each.potential] for each in listed if each.potential)):
        name, role = head.name, head.role
        if role and roles.setdefault(name, role) != role:
            shown = head.spellings.get("words", name)
            raise LovelockError(f"{shown} is used both as {roles[name]} and as {role}")
    if has_weyl:
        del roles["C"]  # a coupling C is written in quotes
    values = set(coefficients)
    names = {symbol_name(symbol) for value in values for symbol in symbols_in(value)}
    if "pi" in roles and any(
        "pi" in map(str, getattr(value, "atoms", tuple)()) for value in values
    ):
        names.add("pi")
    if clash := names & roles.keys():
        name = min(clash)
        raise LovelockError(
            f"{name} is used both as a constant and as {roles[name]}; declare it everywhere, or "
            "rename one"
        )
