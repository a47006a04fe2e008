"""The public list of independent monomials, by degree or by weight."""

from __future__ import annotations

from typing import Any

from lovelock import limits
from lovelock.algebra.fields import Field, declared_field, declared_fields, head_of
from lovelock.algebra.heads import HEADS, LORENTZIAN, checked_signature, epsilon_head
from lovelock.algebra.polynomial import Polynomial, restored
from lovelock.algebra.presentation import readable_factors, simplicity_key
from lovelock.algebra.printing.notebook import Basis
from lovelock.algebra.term import Term
from lovelock.errors import LovelockError
from lovelock.garbage import uncollected
from lovelock.hints import Declarations
from lovelock.identities import bases
from lovelock.identities.differential import bases as differential_bases
from lovelock.identities.equations.given import On, read_together
from lovelock.identities.stages import Options, Using, without_hidden_divergences
from lovelock.kernel.codes import Key
from lovelock.names import standard_indices


@uncollected()
def basis(
    degree: int | None = None,
    using: Using = "bianchi",
    dim: int | None = None,
    rank: int = 0,
    *,
    weight: int | None = None,
    by_parts: bool = False,
    on: On | None = None,
    fields: Declarations = (),
    odd: bool = False,
    signature: int | str = LORENTZIAN,
) -> tuple[Polynomial, ...]:
    """Return the independent monomials, in which :func:`simplify` writes its results.

    Parameters
    ----------
    degree : int, optional
        The number of curvature tensors, for monomials without derivatives. Give this or ``weight``.
    using : {"bianchi", "symmetries"}
        The identities to use, as in :func:`simplify`.
    dim : int, optional
        The dimension. It is the value of ``D``, and its identities are used too.
    rank : int
        The number of free indices. Of a, b, ..., the first half is up and the second half is down.
    weight : int, optional
        The number of derivatives, where each curvature tensor counts as two.
    by_parts : bool
        If true, total derivatives count as zero. This is for scalars.
    on : str, Polynomial or list, optional
        Equations that hold, with all their derivatives: ``"ricci-flat"``, ``"einstein"``,
        ``"flat"``, an equation, a polynomial that vanishes, or a list of these.
    fields : list of Field or str
        A scalar field may occur any number of times, and is always differentiated. Any other field
        occurs as often as it is listed.
    odd : bool
        If true, each monomial holds one Levi-Civita tensor. This needs ``dim``.
    signature : int or str
        The sign of det g, as in :func:`epsilon`.

    Returns
    -------
    tuple of Polynomial
        One polynomial of one term for each element of the basis.

    Examples
    --------
    >>> from lovelock import basis
    >>> basis(2)
    (R^2, R^{a}_{b} R^{b}_{a}, R^{ab}_{cd} R^{cd}_{ab})
    >>> len(basis(4)), len(basis(4, dim=4))
    (26, 13)
    >>> len(basis(weight=6)), len(basis(weight=6, by_parts=True, on="ricci-flat", dim=4))
    (17, 1)

    References
    ----------
    S. A. Fulling, R. C. King, B. G. Wybourne and C. J. Cummins, "Normal forms for tensor
    polynomials. I. The Riemann tensor", Class. Quantum Grav. 9, 1151 (1992).
    """
    _, imposed = read_together([], on, declared_fields(fields).values())
    options = Options.checked(using, dim, by_parts, imposed)
    rank = limits.whole_number(rank, "the rank")
    limits.at_most(rank, max(limits.BASIS_DEGREE), "the rank of a basis")
    if (degree is None) == (weight is None):
        raise LovelockError("give either the degree or the weight of a basis")
    heads = _field_heads(fields, options.dim, limits.flag(odd, "odd"), signature)
    free = standard_indices(rank)
    if weight is not None:
        keys = _of_weight(limits.whole_number(weight, "the weight"), free, heads, options)
    elif heads or options.on or options.by_parts:
        raise LovelockError("by_parts, on, fields and odd are for a basis of one weight")
    else:
        degree = limits.whole_number(degree, "the degree")
        if rank % 2:
            return ()
        limits.at_most(degree, limits.BASIS_DEGREE[rank], f"the degree of a basis of rank {rank}")
        if using == "bianchi":
            keys = bases.independent_monomials(degree, free, options.dim)
        else:
            keys = bases.monomials(degree, free, cyclic=False)
    ordered = sorted(keys, key=simplicity_key)
    return Basis(restored((Term(1, readable_factors(key)[1]),)) for key in ordered)


def _field_heads(fields: Any, dim: int | None, is_odd: bool, signature: Any) -> list[str]:
    declared = list(declared_fields(fields).values())
    listed = [fields] if isinstance(fields, str | Field) else fields
    heads = [head_of(declared_field(each, {f.name: f for f in declared})) for each in listed]
    if is_odd and (dim is None or dim < 2):
        raise LovelockError("a basis with a Levi-Civita tensor needs the dimension, 2 or more")
    return heads + ([epsilon_head(dim, checked_signature(signature))] if is_odd and dim else [])


def _of_weight(weight: int, free: tuple[str, ...], heads: list[str], options: Options) -> list[Key]:
    if options.using != "bianchi":
        raise LovelockError("a basis of one weight needs the Bianchi identities: use bianchi")
    if options.by_parts and free:
        raise LovelockError("only scalars can be integrated by parts; leave out the rank")
    data = [HEADS[head] for head in heads]
    ranks = len(free) + sum(head.rank for head in data if head.is_field)
    scalars = {head for head in data if not head.rank} if weight else ()
    more = ranks + 2 * len(scalars)
    what = "the size of this basis, which is twice its weight and its further indices,"
    limits.at_most(2 * weight + more, limits.SLOTS_IN_A_BASIS, what)
    if len(free) in limits.BASIS_WEIGHT and not heads and not weight % 2:
        limits.at_most(
            weight, limits.BASIS_WEIGHT[len(free)], f"the weight of a basis of rank {len(free)}"
        )
    if options.dim is not None:
        from lovelock.identities.differential.antisymmetry import check_size

        check_size(weight, ranks, options.dim, is_curvature=not heads)
    reduction = options.reduction(heads=data)
    keys = differential_bases.monomials(weight, free, heads, reduction, options.dim)
    return without_hidden_divergences(keys, reduction, options.dim)
