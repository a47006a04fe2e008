"""The values that a user gives to fields."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from lovelock import limits
from lovelock.errors import LovelockError
from lovelock.geometry.components.field_values import Value
from lovelock.geometry.components.tensors import Key
from lovelock.geometry.reading.inputs import by_name, checked_expression, listed
from lovelock.geometry.reading.line_elements import Reading
from lovelock.geometry.reading.vocabulary import Vocabulary, coefficients, form_components, piece_of
from lovelock.graphs.permutations import sorting_sign
from lovelock.names import field_name
from lovelock.reading.scalars.pieces import Piece
from lovelock.reading.scalars.values import WEDGE
from lovelock.scalars.symbols import symbol_name

_EXTERIOR = re.compile(r"\s*+(?:d|\\mathrm\{d\})\s*+\\?(\w+)\s*+")


def read_fields(
    given: Mapping[Any, Any], metric: Reading, earlier: Mapping[str, Value]
) -> dict[str, Value]:
    """A scalar, a form in the differentials, nested lists of components, or dA for a field A."""
    values = {field_name(str(name)): value for name, value in given.items()}
    coordinates, fields = metric.coordinates, dict(earlier)
    exact = {
        name: match[1]
        for name, value in values.items()
        if isinstance(value, str)
        and (match := _EXTERIOR.fullmatch(value))
        and match[1] in (*values, *earlier)
    }
    pieces = {
        (name, key): piece
        for name, value in values.items()
        if name not in exact
        for key, piece in _pieces(value, name, (), len(coordinates))
    }
    functions: dict[str, Any] = dict.fromkeys(values.keys() & set(map(symbol_name, coordinates)))
    for function in sorted(metric.matrix.atoms(AppliedUndef), key=sympy.default_sort_key):
        functions[function.name] = None if function.name in functions else function.args
    words = (*metric.vocabulary.parameters, *values, *_names(metric.matrix.free_symbols))
    # A constant that is defined to be zero is put in last, so that a form keeps its rank.
    known = metric.vocabulary.definitions
    zeros = {
        name: value for name, (arguments, value) in known.items() if value == 0 and not arguments
    }
    others = {name: each for name, each in known.items() if name not in zeros}
    vocabulary = Vocabulary((*words, *zeros), others)
    reader = vocabulary.reader(list(pieces.values()), [], coordinates, functions)
    fields |= {name: Value(-1, {}) for name, _ in pieces}
    for (name, key), value in zip(pieces, reader.values(coordinates), strict=True):
        components_of = form_components if value.has(WEDGE) else coefficients
        found = components_of(by_name(value, metric.matrix.free_symbols), coordinates)
        if found is None or (key and list(found) != [()]):
            raise LovelockError(
                f"the value of {name} is no scalar, differential form or quadratic form"
            )
        rank = len(key + next(iter(found)))
        if fields[name].rank not in (-1, rank):
            raise LovelockError(f"the lists in the value of {name} differ in their depth")
        found = {inner: _with_zeros(each, zeros, name) for inner, each in found.items()}
        more = {key + inner: each for inner, each in found.items() if each != 0}
        fields[name] = Value(rank, fields[name].components | more)
    for name, potential in exact.items():
        if potential in exact or potential in map(symbol_name, coordinates):
            raise LovelockError(f"d{potential} has no clear meaning here; give {name} otherwise")
        fields[name] = _exterior_derivative(potential, fields[potential], coordinates)
    return fields


def _with_zeros(value: Any, zeros: Mapping[str, Any], name: str) -> Any:
    named = {
        each: zeros[symbol_name(each)] for each in value.free_symbols if symbol_name(each) in zeros
    }
    return checked_expression(value.subs(named), f"the value of {name}") if named else value


def _names(symbols: Any) -> list[str]:
    return [name for name in map(symbol_name, symbols) if name.isidentifier() and name.isascii()]


def _pieces(value: Any, name: str, key: Key, dim: int) -> Iterator[tuple[Key, Piece]]:
    if isinstance(value, sympy.MatrixBase) and 1 in value.shape and dim > 1:
        value = list(value)
    value = value.tolist() if hasattr(value, "tolist") else value
    if not isinstance(value, list | tuple):
        yield key, piece_of(value, f"the value of {name}" + f" at {list(key)}" * bool(key))
        return
    limits.at_most(len(key) + 1, limits.RANK, f"the rank of {name}")
    limits.at_most(dim ** (len(key) + 1), limits.SYMBOLIC_COMPONENTS, "the number of components")
    if len(entries := listed(value, name)) != dim:
        raise LovelockError(f"a list in the value of {name} has {len(entries)} entries, not {dim}")
    for place, entry in enumerate(entries):
        yield from _pieces(entry, name, (*key, place), dim)


def _exterior_derivative(name: str, form: Value, coordinates: Sequence[Any]) -> Value:
    """(dA)_{ab} = ∂_a A_b - ∂_b A_a, and so on."""
    rising: dict[Key, Any] = {}
    for key, value in form.components.items():
        images = (form.components.get(each, 0) * sorting_sign(each) for each in permutations(key))
        if len(set(key)) < len(key) or len(set(images)) > 1:
            raise LovelockError(f"d{name} needs a form, but {name} is not antisymmetric")
        for a in set(range(len(coordinates))).difference(key) if list(key) == sorted(key) else ():
            whole = tuple(sorted([a, *key]))
            rising[whole] = rising.get(whole, 0) + sorting_sign([a, *key]) * value.diff(
                coordinates[a]
            )
    components = {
        each: sorting_sign(each) * value
        for key, value in rising.items()
        for each in permutations(key)
    }
    return Value(form.rank + 1, components)
