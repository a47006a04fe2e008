"""Find the coordinates of a line element, where the user has not listed them all."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

import sympy

from lovelock.errors import LovelockError, warn
from lovelock.geometry.reading.inputs import checked_coordinates
from lovelock.geometry.reading.spaces import LISTED_DIRECTIONS, Space, with_dimensions
from lovelock.reading.scalars.reader import ScalarReader
from lovelock.scalars.symbols import symbol_name

_AZIMUTHS = ("phi", "varphi")
_USUAL_ORDER = tuple("t tau eta u v r rho chi x y z theta vartheta phi varphi psi".split())  # noqa: SIM905
#: Those of them that are hardly ever a velocity or another constant.
_SURE = ("t", "r", "x", "y", "z", "theta", "phi", "varphi")
_SUMMED = ("i", "j", "a", "mu")


def all_coordinates(
    reader: ScalarReader, given: Sequence[Any] | None, dim: Any
) -> tuple[tuple[Any, ...], dict[Space, list[str]]]:
    """Return those that are given or that have a differential, and those of dΩ² and the like.

    The abbreviated spaces are defined in the ``reader``. Those of a symbolic dimension are returned
    too, with the names of their coordinates. The last of these stands for all further ones.
    """
    used, defined = reader.used(), reader.defined_names()
    named = {symbol_name(symbol): symbol for symbol in given or ()}
    steps = [key[2:] for key in used if key.startswith("d ")]
    spaces = {}
    for name in steps:
        is_defined = name in defined and not _is_solid_angle(name, reader, steps, named)
        space = (
            None
            if name in named or is_defined
            else Space.of("d " + name, *used["d " + name], reader)
        )
        if space is not None:
            spaces[name] = space
    is_round = any(space.curvature == 1 for space in spaces.values())
    others = [name for name in steps if name not in spaces]
    own = [name for name in others if name in named or (given is None and name not in defined)]
    own += _through_definitions(reader, [x for x in others if x in defined], own, named, is_round)
    for name in (name for name in own if name.partition("_")[2] in _SUMMED and not named):
        warn(f"{name} is taken for one coordinate; write a sum of squares as in d\\vec{{x}}^2")
    for space in spaces.values():
        if space.has_time and not named and (twice := {"t", "x", *_AZIMUTHS} & set(own)):
            raise LovelockError(
                f"is {min(twice)} one of {space.shown[1:]}? Write out the components"
            )
    # In Taub-NUT, cos θ dφ stands beside dΩ², whose angles these are.
    shared = [x for x in own if x in _AZIMUTHS and is_round and "theta" in used.keys() - own][:1]
    own = [name for name in own if name not in shared]
    if given is None and set(own) <= set(_USUAL_ORDER):
        own.sort(key=_USUAL_ORDER.index)
    spare = [name for name in named if name not in own]
    names = list(named) or own
    room = None if dim is None else dim - len(own)
    if spare and not isinstance(dim, sympy.Expr):
        room = len(spare)
    symbolic = {}
    for space in with_dimensions(list(spaces.values()), room, len(own), reader):
        size = LISTED_DIRECTIONS if space.is_symbolic else space.dim
        if len(named) > len(own):
            chosen, spare = spare[:size], spare[size:]
            if space.is_symbolic and len(chosen) == size:
                chosen.append(space.names({*names, *defined, *used})[-1])
                names.append(chosen[-1])
        else:
            # A polar angle may stand in the rest of the text, but a phi there is something else.
            chosen = space.names({*names, *defined, *used.keys() & {*_AZIMUTHS, "r", "chi"}})
            if shared and space.curvature == 1:
                chosen[-1] = shared.pop()
            names = [*chosen, *names] if space.has_time else [*names, *chosen]
        if len(chosen) < size:
            raise LovelockError(f"{space.shown} needs {size} coordinates, not {len(chosen)}")
        if space.is_symbolic:
            symbolic[space] = chosen
        symbols = [named.get(name, sympy.Symbol(name)) for name in chosen]
        reader.known[space.key] = space.definition(symbols, reader.is_squared(space.key))
    if not names:
        raise LovelockError("a line element holds differentials such as dt, and this has none")
    return checked_coordinates([named.get(name, name) for name in names]), symbolic


def _is_solid_angle(
    name: str, reader: ScalarReader, steps: list[str], given: Collection[str]
) -> bool:
    """Whether dΩ² is that of a sphere, although Ω is defined, as a conformal factor often is."""
    if name != "Omega" or (given and set(given) <= {*steps, *reader.used(name)}):
        return False
    warn("dOmega^2 is taken for the line element of a sphere, although Omega is defined")
    return True


def _through_definitions(
    reader: ScalarReader, changed: list[str], own: list[str], given: Collection[str], is_round: bool
) -> list[str]:
    """Return the coordinates that only the definition of a name with a differential shows."""
    found: list[str] = []
    for name in changed:
        inner = [each for each in reader.used(name) if each not in reader.called_names()]
        has_own = any(each in own for each in inner)
        usual = given or (_SURE if has_own else _USUAL_ORDER)
        new = [x for x in inner if x in usual and not (is_round and x in ("theta", *_AZIMUTHS))]
        if not given and not has_own and not new and set(inner) - {"pi"}:
            warn(
                f"d{name} is taken to be zero, as its definition shows no coordinate; list them all"
            )
        found += [each for each in new if each not in (*own, *found)]
    if not given and len(found) > len(changed):
        raise LovelockError(f"which of {', '.join(found)} are coordinates? List them all")
    return found
