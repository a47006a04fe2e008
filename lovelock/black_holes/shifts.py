"""The first-order change of a black hole's entropy, from the uncorrected solution alone."""

from __future__ import annotations

from typing import Any, NamedTuple

import sympy

from lovelock import limits
from lovelock.algebra.composite import checked_scalar
from lovelock.algebra.polynomial import Polynomial
from lovelock.black_holes import integrals
from lovelock.black_holes.integrals import NotRationalError
from lovelock.black_holes.sizes import check_size
from lovelock.calculus.constants import checked_for_constants, constants_of
from lovelock.errors import LovelockError
from lovelock.geometry.components.general_dimension import joined_powers
from lovelock.geometry.metric import Metric
from lovelock.scalars.functions.forms import in_factors

BLACK_HOLES = ("schwarzschild", "reissner-nordstrom", "kerr", "kerr-newman", "myers-perry")
_WITHOUT_SPIN = {"kerr": "schwarzschild", "kerr-newman": "reissner-nordstrom"}
M, Q, a, b, h, r, theta = sympy.symbols("M Q a b h r theta")
_X, _Y, _SQUARE = sympy.symbols("x y rho", cls=sympy.Dummy)


class _Exterior(NamedTuple):
    """What a named black hole is, in terms of the radius h of its horizon."""

    #: The value of M that puts the horizon at h.
    mass: Any
    #: 1/(4πT)
    period: Any
    #: h in terms of the constants, if it has a closed form.
    radius: Any


def entropy_shift(correction: Polynomial | str, metric: Metric | str) -> sympy.Expr:
    """Return the change of a black hole's entropy at fixed mass, spin and charge, to first order.

    The action is ∫√|g| (R + correction)/(16π) with G = 1. For a charged black hole the bracket also
    holds -F². The change is β/(16π) times the integral of the correction outside the uncorrected
    horizon.

    Parameters
    ----------
    correction : Polynomial or str
        A scalar of the curvature, of its derivatives, and of the black hole's field F.
    metric : Metric or str
        A black hole from :meth:`Metric.named`, or its name.

    Returns
    -------
    sympy.Expr
        An expression in the constants of the metric, or an ``Integral`` if the correction is not
        rational. Above five dimensions a spinning horizon has no closed form, so its radius h
        stands in the place of M.

    Examples
    --------
    >>> from lovelock import entropy_shift
    >>> entropy_shift("R^{ab}_{cd} R^{cd}_{ef} R^{ef}_{ab}", "schwarzschild")
    pi/(2*M**2)

    References
    ----------
    H. S. Reall and J. E. Santos, "Higher derivative corrections to Kerr black hole thermodynamics",
    arXiv:1901.11535 (2019).
    """
    name, dim, values = _identified(metric)
    spins = [each for each in (a, b)[: 1 + (dim == 5)] if values.get(each) != 0]
    if name in ("schwarzschild", "reissner-nordstrom") or not spins:
        name, spins = _WITHOUT_SPIN.get(name, name).replace("myers-perry", "schwarzschild"), []
    general = Metric.named(name, dim)
    given = checked_scalar(checked_for_constants(general._read(correction)), "a correction")
    check_size(given)
    if clash := {"h", *map(str, general.coordinates)} & set(constants_of(given)):
        raise LovelockError(f"the coupling {min(clash)} has the name of a length here; rename it")
    value, charge = general.evaluate(given), Q if Q in general.constants else 0
    if not spins:
        exterior, integral = _static(dim, charge), _static_integral(value, dim)
    elif dim == 5:
        exterior, integral = _two_spins(), _two_spin_integral(value, values)
    else:
        exterior, integral = _one_spin(dim, charge), _one_spin_integral(value, dim)
    shift = exterior.period * integral / 4
    if not shift.has(sympy.Integral):
        shift = joined_powers(in_factors(shift.subs(M, exterior.mass)))
    if exterior.radius is None:
        if M in values:
            raise LovelockError(
                f"in {dim} dimensions the result holds h in the place of M; leave M open"
            )
        return shift.subs(M, exterior.mass).subs(values, simultaneous=True)
    if spins and dim == 4 and not shift.has(sympy.Integral):
        shift = _in_mass_and_root(shift, charge)
    shift = sympy.powdenest(shift.subs(h, exterior.radius), force=not spins and not charge)
    return shift.subs(values, simultaneous=True)


def _in_mass_and_root(shift: Any, charge: Any) -> Any:
    """Return a function of h and a in terms of M and √(M² - a² - Q²), each arc tangent apart."""
    root = sympy.Dummy()
    square = M**2 - charge**2 - root**2
    powers = [each for each in shift.atoms(sympy.Pow) if each.base == a]
    shift = shift.xreplace({x: a ** (x.exp % 2) * square ** (x.exp // 2) for x in powers})
    arcs = {each: sympy.Dummy() for each in shift.atoms(sympy.atan, sympy.log)}
    shift = shift.xreplace(arcs).subs(h, M + root)
    terms = [arc * in_factors(shift.diff(symbol)) for arc, symbol in arcs.items()]
    terms.append(in_factors(shift.xreplace(dict.fromkeys(arcs.values(), sympy.S.Zero))))
    return sympy.Add(*terms).subs(root, sympy.sqrt(M**2 - a**2 - charge**2))


def _identified(metric: Any) -> tuple[str, Any, dict[Any, Any]]:
    """Return the name and the dimension of a black hole, and the values of its constants."""
    metric = Metric.named(metric) if isinstance(metric, str) else metric
    if not isinstance(metric, Metric):
        raise LovelockError(f"expected a named black hole, not {limits.brief(metric)}")
    defined = metric._reading.vocabulary.definitions
    values = {each: defined[each.name].value for each in (M, Q, a, b) if each.name in defined}
    for name in BLACK_HOLES if not metric._reading.rules.truncation else ():
        try:
            known = Metric.named(name, metric.dim, define=values)
        except LovelockError:
            continue
        if (known.coordinates, known.matrix) == (metric.coordinates, metric.matrix) and (
            known._fields.keys() <= metric._fields.keys()
            and ("F" in known._fields) == ("F" in metric._fields)
        ):
            return name, metric.dim, values
    raise LovelockError(
        f"entropy_shift takes one of the named black holes, not truncated: {', '.join(BLACK_HOLES)}"
    )


def _sphere(dim: Any) -> Any:
    """Return the volume of the unit sphere of some dimension."""
    half = (sympy.S.One + dim) / 2
    return 2 * sympy.pi**half / sympy.gamma(half)


def _static(dim: Any, charge: Any) -> _Exterior:
    power = h ** (dim - 3)
    larger = M + sympy.sqrt(M**2 - charge**2) if charge else 2 * M
    period = h / ((dim - 3) * (1 - charge**2 / power**2))
    return _Exterior((power + charge**2 / power) / 2, period, larger ** (sympy.S.One / (dim - 3)))


def _static_integral(value: Any, dim: Any) -> Any:
    integrand = _sphere(dim - 2) * r ** (dim - 2) * value
    try:
        return integrals.static_integral(integrand, r, h)
    except NotRationalError:
        return sympy.Integral(integrand, (r, h, sympy.oo))


def _one_spin(dim: Any, charge: Any) -> _Exterior:
    mass = (h**2 + a**2 + charge**2) * h ** (dim - 5) / 2
    slope = 2 * h + 2 * (dim - 5) * mass * h ** (4 - dim)
    radius = M + sympy.sqrt(M**2 - a**2 - charge**2) if dim == 4 else None
    return _Exterior(mass, (h**2 + a**2) / slope, radius)


def _in_cosines(value: Any) -> Any:
    """Return a function of θ in terms of x = cos θ."""
    return value.xreplace({sympy.cos(theta): _X, sympy.sin(theta): sympy.sqrt(1 - _X**2)})


def _one_spin_integral(value: Any, dim: Any) -> Any:
    if not isinstance(dim, int):
        raise LovelockError("the shift of a spinning black hole needs a number for its dimension")
    # In four dimensions, the sphere of no dimension is the two halves of the range of x.
    value = _in_cosines(value)
    value = (value + value.xreplace({_X: -_X})) / 2 if dim == 4 else value
    measure = 2 * sympy.pi * _sphere(dim - 4) * (r * _X) ** (dim - 4) * (r**2 + a**2 * _X**2)
    try:
        return integrals.one_spin_integral((measure * value).subs(_X, _Y / a) / a, r, _Y, h, a)
    except NotRationalError:
        return sympy.Integral(measure * value, (_X, 0, 1), (r, h, sympy.oo))


def _two_spins() -> _Exterior:
    product = (h**2 + a**2) * (h**2 + b**2)
    middle = M - (a**2 + b**2) / 2
    radius = sympy.sqrt(middle + sympy.sqrt(middle**2 - a**2 * b**2))
    return _Exterior(product / (2 * h**2), product * h / (2 * (h**4 - a**2 * b**2)), radius)


def _two_spin_integral(value: Any, values: dict[Any, Any]) -> Any:
    """The volume element is π² ρ² dρ² dv/(a² - b²), where v = a² cos²θ + b² sin²θ."""
    value = _in_cosines(value)
    between = sympy.sqrt((_Y - b**2) / (a**2 - b**2))
    integrand = (sympy.pi**2 * _SQUARE * value).subs(_X, between).subs(r, sympy.sqrt(_SQUARE - _Y))
    try:
        total = integrals.two_spin_integral(integrand, _SQUARE, _Y, h, (b**2, a**2))
    except NotRationalError:
        measure = 4 * sympy.pi**2 * r * _X * (r**2 + a**2 * _X**2 + b**2 * (1 - _X**2))
        return sympy.Integral(measure * value, (_X, 0, 1), (r, h, sympy.oo))
    if sympy.expand((a**2 - b**2).subs(values, simultaneous=True)) == 0:
        return (total.diff(a) / (2 * a)).subs(b, a)
    return total / (a**2 - b**2)
