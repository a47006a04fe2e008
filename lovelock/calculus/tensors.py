"""Tensors that are written by others: Einstein's, the Levi-Civita tensor, and duals."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import islice
from math import factorial

from lovelock import limits
from lovelock.algebra.factors import pair_dummies
from lovelock.algebra.fields import Field, Ricci, RicciScalar, field_of, head_of, metric
from lovelock.algebra.heads import HEADS, LORENTZIAN, checked_signature, epsilon_head
from lovelock.algebra.kinds.head import Terms
from lovelock.algebra.polynomial import Polynomial, sum_of_products
from lovelock.errors import LovelockError
from lovelock.names import checked_index, fresh_names, name_of


def Einstein(first: str, second: str) -> Polynomial:
    """Return Einstein's tensor, written by the Ricci tensor and the Ricci scalar.

    Parameters
    ----------
    first, second : str
        The two indices. A minus sign marks a lower index.

    Returns
    -------
    Polynomial
        R_ab - R g_ab / 2, with the indices in the given positions.

    Examples
    --------
    >>> from lovelock import Einstein
    >>> Einstein("-a", "-b")
    -1/2 g_{ab} R + R_{ab}
    """
    return Ricci(first, second) - metric(first, second) * RicciScalar / 2


def epsilon(*indices: str, signature: int | str = LORENTZIAN) -> Polynomial:
    """Return the Levi-Civita tensor, in as many dimensions as it has indices.

    Parameters
    ----------
    *indices : str
        One index for each dimension. A minus sign marks a lower index.
    signature : int or str
        The sign s of det g, in ε_{a...} ε^{b...} = s δ^{b...}_{a...}: -1 or ``"lorentzian"``, or 1
        or ``"euclidean"``.

    Returns
    -------
    Polynomial
        One term.

    Examples
    --------
    >>> from lovelock import epsilon, simplify
    >>> simplify(epsilon("a", "b", "c") * epsilon("-a", "-b", "-d"))
    -2 delta^{c}_{d}
    """
    if len(indices) < 2:
        raise LovelockError(f"the Levi-Civita tensor takes 2 indices or more, not {len(indices)}")
    return field_of(epsilon_head(len(indices), checked_signature(signature)))(*indices)


def dual_terms(
    head: str, indices: Sequence[str], signature: int, left: bool = True, right: bool = False
) -> Terms:
    """A dual, or the double dual. The number of its indices gives the dimension.

    *T_{a...} = ε_{a...}^{b...} T_{b...}/p!, on the p indices of a form or on a pair.
    """
    data = HEADS[head]
    is_form = data.rank < 2 or data.symmetry in ("antisymmetric", "closed")
    if (
        data.width == 2
        and len(indices) >= 2 + (left != right)
        and not (left and right and len(indices) % 2)
    ):
        cut = len(indices) // 2 if left and right else len(indices) - 2 if left else 2
        sides = [(indices[:cut], left, 2), (indices[cut:], right, 2)]
    elif is_form and data.is_field and left != right and data.rank + len(indices) > 1:
        sides = [(indices, True, data.rank)]
    else:
        raise LovelockError(
            f"{data.letter} with {len(indices)} indices has no such dual; forms have one, and "
            "tensors with the symmetries of the curvature have one on each pair"
        )
    fresh = fresh_names(set(map(name_of, indices)))
    weight, slots, factors = Fraction(1), list[str](), []
    for mine, is_dual, size in sides:
        inner = list(islice(fresh, size)) if is_dual else []
        slots += ["-" + name for name in inner] if is_dual else mine
        if is_dual:
            factors.append((epsilon_head(len(mine) + size, signature), (*mine, *inner)))
            weight /= factorial(size)
    return [(weight, pair_dummies([*factors, (head, tuple(slots))]))]


def dual(
    tensor: Field, side: str = "left", *, signature: int | str = LORENTZIAN
) -> Callable[..., Polynomial]:
    """Return the Hodge dual of a form, or a dual of a curvature tensor.

    Parameters
    ----------
    tensor : Field
        A form, or a tensor with the symmetries of Riemann's.
    side : {"left", "right", "both"}
        The pair of a curvature tensor's indices on which the dual is taken.
    signature : int or str
        The sign of det g, as in :func:`epsilon`.

    Returns
    -------
    callable
        Call it with the indices of the dual to get a polynomial. Their number fixes the dimension.

    Examples
    --------
    >>> from lovelock import Riemann, dual
    >>> dual(Riemann)("-a", "-b", "-c", "-d")
    1/2 epsilon_{ab}{}^{ef} R_{efcd}
    """
    if not isinstance(tensor, Field):
        raise LovelockError(f"dual takes Riemann, Weyl or a Field, not {limits.brief(tensor)}")
    side = limits.one_of(side, ("left", "right", "both"), "the side")
    sign = checked_signature(signature)

    def indexed(*indices: str) -> Polynomial:
        slots = list(map(checked_index, indices))
        return sum_of_products(
            dual_terms(head_of(tensor), slots, sign, side != "right", side != "left")
        )

    return indexed
