"""The public calls: rescale, compactify and foliate."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from lovelock import limits
from lovelock.algebra.combination import Combination
from lovelock.algebra.fields import Field, head_of
from lovelock.algebra.polynomial import Polynomial
from lovelock.calculus.constants import checked_for_constants
from lovelock.calculus.rewriting import to_riemann
from lovelock.errors import LovelockError
from lovelock.garbage import uncollected
from lovelock.hints import Exact
from lovelock.identities.levi_civita import dimension_of
from lovelock.scalars.coefficients import symbol
from lovelock.splitting import arguments
from lovelock.splitting.adm import action_on_slices
from lovelock.splitting.foliation import Foliation
from lovelock.splitting.split import Split
from lovelock.splitting.sums import Splitter, tidied
from lovelock.splitting.warps import ConformalChange, KaluzaKlein, WarpedProduct
from lovelock.theory.relatives import NORMALS

if TYPE_CHECKING:
    import sympy


@uncollected()
def rescale(
    polynomial: Polynomial | str, by: Polynomial | Field | str = "phi", *, action: bool = False
) -> Polynomial:
    """Return a polynomial of the metric e^{2φ} g, written by the curvature of g.

    Parameters
    ----------
    polynomial : Polynomial or str
        Free indices keep their positions, and fields stay fixed with their indices down.
    by : Polynomial, Field or str
        The exponent φ: the name of a scalar field, or any scalar of the metric g.
    action : bool
        If true, multiply by e^{Dφ}, the change of the volume element.

    Returns
    -------
    Polynomial
        The same tensor, in the curvature of g and the derivatives of φ.

    Examples
    --------
    >>> from lovelock import rescale
    >>> rescale("R").subs("D", 4)
    -6 exp(-2 phi) ∇_{a}phi ∇^{a}phi - 6 exp(-2 phi) □phi + exp(-2 phi) R
    """
    given, exponent = arguments.with_exponent(polynomial, by, "by")
    return _split(given, ConformalChange(exponent), action, dimension_of([given, exponent], None))


@uncollected()
def compactify(
    polynomial: Polynomial | str,
    fibre: int | str | sympy.Expr,
    *,
    curvature: str | Exact = 0,
    radion: Polynomial | Field | str = "phi",
    gauge: Field | str | None = None,
    action: bool = False,
) -> Polynomial:
    """Return a polynomial of the metric ds² + e^{2φ} dΣ², written by the curvature of the base.

    Parameters
    ----------
    polynomial : Polynomial or str
        Its fields and its free indices lie in the base.
    fibre : int, sympy.Expr or str
        The dimension of Σ: a number, a symbol, or a formula of symbols.
    curvature : int, Fraction, sympy.Expr or str
        The constant k in the curvature R_ijkl = k (g_ik g_jl - g_il g_jk) of Σ.
    radion : Polynomial, Field or str
        The exponent φ: the name of a new scalar field, or any scalar of the base.
    gauge : Field or str, optional
        A name for the closed form F = dA, or ``"F=dA"`` to name the potential too. The metric is
        then ds² + e^{2φ} (dy + A)², and the fibre has one dimension.
    action : bool
        If true, multiply by e^{nφ}, the volume element of a fibre of n dimensions.

    Returns
    -------
    Polynomial
        The same tensor, in which the curvature and ``D`` are those of the base.

    Examples
    --------
    >>> from lovelock import compactify
    >>> compactify("R", 1, gauge="F")
    -2 ∇_{a}phi ∇^{a}phi - 2 □phi - 1/4 exp(2 phi) F_{ab} F^{ab} + R

    References
    ----------
    K. Van Acoleyen and J. Van Doorsselaere, "Galileons from Lovelock actions", arXiv:1102.0487
    (2011).
    """
    given, exponent = arguments.with_radion(polynomial, radion)
    dim = arguments.fibre_dimension(fibre, given)
    constant = arguments.constant(curvature, "the curvature of the fibre", given, exponent)
    split: Split = WarpedProduct(exponent, dim, constant)
    if gauge is not None:
        split = KaluzaKlein(
            exponent, head_of(arguments.field_strength(gauge, dim, given, exponent))
        )
    return _split(given, split, action, dimension_of([given], None))


@uncollected()
def foliate(
    polynomial: Polynomial | str,
    *,
    normal: str = "timelike",
    along: Iterable[str] | str = (),
    action: bool = False,
    name: str = "K",
    lapse: str = "N",
) -> Polynomial:
    """Return a polynomial written by the tensors of slices that have the unit normal n.

    Parameters
    ----------
    polynomial : Polynomial or str
        Any polynomial of the whole space.
    normal : {"timelike", "spacelike"}
        The kind of the normal.
    along : str or iterable of str
        The free indices to contract with n. The others are projected onto the slice.
    action : bool
        If true, multiply by the lapse and drop total derivatives. Lovelock's densities then come
        out in their ADM form.
    name : str
        The name of the extrinsic curvature K_ab = ∇_a n_b.
    lapse : str
        The name of the lapse.

    Returns
    -------
    Polynomial
        The same tensor, in which the curvature and ``D`` are those of a slice. ``Kdot``, ``Kddot``
        and ``phidot`` are Lie derivatives along n, of tensors with their indices down. A vector V
        has the parts ``V`` in the slice and ``Vn`` = n^a V_a.

    Examples
    --------
    >>> from lovelock import foliate
    >>> foliate("2 G_{ab}", along="a b")
    K^{a}_{a} K^{b}_{b} - K^{a}_{b} K^{b}_{a} + R
    >>> foliate("R", action=True)
    -N K^{a}_{a} K^{b}_{b} + N K^{a}_{b} K^{b}_{a} + N R

    References
    ----------
    R. Arnowitt, S. Deser and C. W. Misner, "The Dynamics of General Relativity" (1962), reprinted
    as arXiv:gr-qc/0405109.
    """
    given = checked_for_constants(polynomial)
    square = NORMALS[limits.one_of(normal, NORMALS, "the normal")]
    arguments.check_signature(given, square)
    foliation = Foliation(square, name, lapse, arguments.names_in(given))
    contracted = arguments.contracted_indices(along, given)
    dim = dimension_of([given], None)
    if not arguments.is_action(action, given):
        return _split(given, foliation, False, dim, contracted)
    return _finished(action_on_slices(foliation, _prepared(given, foliation, dim)), foliation, dim)


def _split(
    given: Polynomial, split: Split, action: Any, dim: int | None, along: Iterable[str] = ()
) -> Polynomial:
    more = split.volume_power if arguments.is_action(action, given) else 0
    return _finished(Splitter(split, along).sum(_prepared(given, split, dim), more), split, dim)


def _prepared(given: Polynomial, split: Split, dim: int | None) -> Combination:
    """Return a polynomial without Weyl tensors, and with D as the dimension of the base."""
    if dim is not None and not (isinstance(split.across.dim, int) and split.across.dim < dim):
        raise LovelockError(
            f"the Levi-Civita tensor fixes {dim} dimensions, so the number of those that are "
            f"split off must be a smaller one, not {split.across.dim}"
        )
    return Combination.of(to_riemann(given, dim).subs("D", symbol("D") + split.across.dim))


def _finished(terms: Combination, split: Split, dim: int | None) -> Polynomial:
    """Return a result. ``dim`` is the dimension of the whole space, if an ε has fixed it."""
    result = terms.polynomial()
    if dim is not None:
        result = result.subs("D", dim - split.across.dim)
    return tidied(result)
