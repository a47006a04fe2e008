"""Reduce an effective action by field redefinitions."""

from __future__ import annotations

from lovelock.algebra.combination import Combination
from lovelock.algebra.heads import HEADS
from lovelock.algebra.polynomial import Polynomial
from lovelock.calculus.variation import by_field
from lovelock.errors import LovelockError
from lovelock.garbage import uncollected
from lovelock.hints import Formula
from lovelock.identities.equations.given import On, mark_of, read_together
from lovelock.identities.equations.system import is_marked
from lovelock.identities.stages import Options, normal_form, normal_sums
from lovelock.names import flipped


@uncollected()
def redefine(
    lagrangian: Formula, on: On, dim: int | None = None
) -> tuple[Polynomial, tuple[Polynomial, ...]]:
    """Return what field redefinitions leave of a small correction, and those redefinitions.

    Let the action be S_0 + α ∫√|g| L, and let E_i be what :func:`vary` gives for S_0. Putting φ - α
    X for each field φ, and g^ab - α X^ab for the inverse metric, turns L into L' to first order in
    α.

    Parameters
    ----------
    lagrangian : Polynomial or str
        The correction L.
    on : str, Polynomial or list
        The field equations E_i = 0 of the leading action.
    dim : int, optional
        The dimension. It is the value of ``D``, and its identities are used too.

    Returns
    -------
    reduced : Polynomial
        L', the normal form of L on shell and up to total derivatives.
    multipliers : tuple of Polynomial
        A tensor X_i for each equation, with the indices of E_i in the other positions. Off shell,
        L = L' + Σ X_i E_i up to a total derivative.

    Examples
    --------
    >>> from lovelock import redefine, vary
    >>> redefine("R^2 + R_{abcd} R^{abcd}", vary("R"))
    (R^{ab}_{cd} R^{cd}_{ab}, (-2/(D - 2) delta^{b}_{a} R,))

    References
    ----------
    M. R. Garousi and H. Razaghian, "Minimal independent couplings at order α'^2", arXiv:1905.10800
    (2019).
    """
    (given,), imposed = read_together([lagrangian], on)
    if not imposed:
        raise LovelockError("a redefinition needs the field equations of the leading action")
    options = Options.checked("bianchi", dim, True, imposed)
    marking = options._replace(on=imposed._replace(marked=len(imposed.equations)))
    (terms,) = normal_sums([Combination.of(given)], marking, marking.reduction([given]))
    parts = terms.grouped(is_marked)
    multipliers = []
    for number, equation in enumerate(imposed.equations):
        free = tuple(map(flipped, equation.free_indices))
        factor = by_field(parts.get(True, Combination()), HEADS[mark_of(number, equation)], free)
        multiplier = normal_form(factor.polynomial(), Options(most_weight=options.most_weight))
        multipliers.append(multiplier if options.dim is None else multiplier.subs("D", options.dim))
    return normal_form(parts.get(False, Combination()).polynomial(), options), tuple(multipliers)
