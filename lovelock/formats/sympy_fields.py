"""Fields, derivatives and functions as objects of SymPy, which has no covariant derivative.

A differentiated tensor is a head of its own, such as ``nabla2_Ricci``, whose first slots are those
of the derivatives. A scalar field is a symbol. SymPy has no powers or exponentials of tensors, so
a scalar with dummies is wrapped in the function ``Scalar`` there.
"""

from collections.abc import Sequence
from typing import Any

import sympy
from sympy.combinatorics.tensor_can import bsgs_direct_product, riemann_bsgs
from sympy.tensor.tensor import TensExpr, TensorHead, TensorSymmetry

from lovelock.algebra.contents import pair_of
from lovelock.algebra.elementary import ELEMENTARY
from lovelock.algebra.fields import Field, declared_fields, head_of
from lovelock.algebra.functions import Function, Power, Unknown
from lovelock.algebra.heads import HEADS, epsilon_head
from lovelock.algebra.kinds.head import Head
from lovelock.algebra.polynomial import Polynomial
from lovelock.errors import LovelockError
from lovelock.scalars.symbols import symbol_name
from lovelock.syntax.head_names import (
    EPSILONS,
    derivative_name,
    split_function,
    split_tensor,
    symmetry_sizes,
    sympy_name,
)


class ScalarField(sympy.Symbol):
    """A symbol that is known to be a field."""

    __slots__ = ()


class FieldHead(TensorHead):
    """A head that is known to be a field, or the derivative of one."""


class ClosedHead(FieldHead):
    """The same for a closed form."""


def _symmetry(head: Head) -> Any:
    sizes = symmetry_sizes(head)
    front = TensorSymmetry.direct_product(*sizes)
    if head.width != 2:
        return front
    if not sizes:
        return TensorSymmetry.riemann()
    return TensorSymmetry(
        *bsgs_direct_product(list(front.base), list(front.generators), *riemann_bsgs)
    )


def tensor_head_of(head: Head, kind: Any) -> Any:
    """SymPy's head for any of ours, with the index type ``kind``."""
    made = (ClosedHead if head.symmetry == "closed" else FieldHead) if head.is_field else TensorHead
    return made(sympy_name(head), [kind] * (head.derivatives + head.rank), _symmetry(head))


def applied(head: Any, arguments: list[Any]) -> Any:
    """A function of scalars."""
    if isinstance(head, Unknown):
        return sympy.Function(derivative_name(head.name, head))(*arguments)
    (scalar,) = arguments
    scalar = sympy.Function("Scalar")(scalar) if isinstance(scalar, TensExpr) else scalar
    return (
        sympy.Pow(scalar, sympy.S.One * head.exponent)
        if isinstance(head, Power)
        else head.in_sympy(scalar)
    )


def is_elementary(part: Any) -> bool:
    """Whether a SymPy expression is an elementary function that a polynomial can hold."""
    return any(isinstance(part, getattr(sympy, name)) for name in ELEMENTARY)


def from_applied(part: Any, arguments: list[Polynomial]) -> Polynomial:
    """The reverse of :func:`applied`, for all but powers."""
    if is_elementary(part):
        return ELEMENTARY[type(part).__name__](*arguments)
    if part.name == "Scalar" and len(arguments) == 1:
        return arguments[0]
    name, places = split_function(part.name)
    return (Function(name).diff(*places) if places else Function(name))(*arguments)


def _field(head: Any) -> Field:
    """The field whose derivative a head is, by the symmetry that SymPy holds for it."""
    name, outer = split_tensor(head.name)
    rank = head.rank - outer
    kinds = ["none", "symmetric", "antisymmetric"] + ["riemann"] * (rank == 4)
    for symmetry in ["closed"] if isinstance(head, ClosedHead) else kinds:
        field = Field(name, rank, symmetry)
        if (
            _symmetry(HEADS[HEADS[head_of(field)].with_derivatives(outer)]) == head.symmetry
            and not head.comm
        ):
            return field
    raise LovelockError(f"{head.name} has a symmetry that no field can have; give a Field instead")


def meanings(expression: Any, used: Sequence[Any], given: Any) -> dict[Any, str]:
    """Our head for each of SymPy's heads and symbols that is no plain curvature."""
    listed = list(given) if isinstance(given, list | tuple | set) else [given]
    listed += [h for h in used if isinstance(h, FieldHead) or split_tensor(h.name)[1] == h.rank > 0]
    listed += expression.atoms(ScalarField)
    declared = [each for each in listed if isinstance(each, Field | str)]
    names = declared_fields(declared)
    for each in listed:
        is_head, is_symbol = isinstance(each, TensorHead), isinstance(each, sympy.Symbol)
        name = split_tensor(each.name)[0] if is_head or is_symbol else None
        if name not in (*HEADS, *names):
            declared.append(_field(each) if is_head else Field(each.name) if is_symbol else each)
    fields = declared_fields(declared)
    symbols = {symbol: symbol_name(symbol) for symbol in expression.atoms(sympy.Symbol)}
    found = {
        s: pair_of(fields[name])[1][0][0]
        for s, name in symbols.items()
        if name in fields and not fields[name].rank
    }
    for head in used:
        name, outer = split_tensor(head.name)
        if name in EPSILONS and not outer:
            found[head] = epsilon_head(head.rank, EPSILONS[name])
        elif name in fields or (outer and name in HEADS and name != "Metric"):
            base = HEADS[head_of(fields[name]) if name in fields else name]
            if head.rank != base.rank + outer:
                raise LovelockError(
                    f"{head.name} takes {base.rank + outer} indices, not {head.rank}"
                )
            found[head] = base.with_derivatives(outer)
    return found
