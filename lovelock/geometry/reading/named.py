"""The line elements of the standard metrics."""

import re
from typing import Any, NamedTuple

from lovelock import limits
from lovelock.errors import LovelockError

#: Each name, with the least dimension that it has.
LEAST_DIMENSION = {
    "schwarzschild": 4,
    "reissner-nordstrom": 4,
    "kerr": 4,
    "kerr-newman": 4,
    "myers-perry": 4,
    "static": 3,
    "static-lapse": 3,
    "flrw": 2,
    "minkowski": 2,
    "de-sitter": 2,
    "anti-de-sitter": 2,
    "sphere": 1,
}
_SHORT = {"ds": "de-sitter", "ads": "anti-de-sitter", "frw": "flrw"}
_BLACKENING = {
    "schwarzschild": "(1 - 2 M/r^{n})",
    "reissner-nordstrom": "(1 - 2 M/r^{n} + Q^2/(r^{n})^2)",
    "de-sitter": "(1 - r^2/L^2)",
    "anti-de-sitter": "(1 + r^2/L^2)",
    "static": "f(r)",
    "static-lapse": "f(r)",
}
_KERR = (
    "-({1})/({0}) * (dt - a sin(theta)^2 dphi)^2"
    " + sin(theta)^2/({0}) * ((r^2 + a^2) dphi - a dt)^2 + ({0}) (dr^2/({1}) + dtheta^2)"
)


class Named(NamedTuple):
    """A line element, its coordinates, and the values of its fields."""

    line_element: str
    coordinates: list[str]
    fields: dict[str, Any] = {}  # noqa: RUF012


def known_name(name: Any) -> str | None:
    """The name of a standard metric, whatever its case, spaces and umlauts."""
    if not isinstance(name, str):
        return None
    bare = re.sub(r"[-_\s–]", "", name.lower()).replace("ö", "o").replace("oe", "o")
    return _SHORT.get(bare) or next(
        (x for x in LEAST_DIMENSION if x.replace("-", "") == bare), None
    )


def angles(dim: Any) -> list[str]:
    """The coordinates of a sphere. If its dimension is a symbol, the first two."""
    if not isinstance(dim, int):
        return ["theta1", "theta2"]
    return (
        ["theta", "phi"][2 - dim :] if dim < 3 else [*(f"theta{n}" for n in range(1, dim)), "phi"]
    )


def named_line_element(name: str, dim: Any) -> Named:
    """One of the standard metrics, for a whole number or a SymPy expression as its dimension."""
    name = limits.one_of(known_name(name) or name, LEAST_DIMENSION, "the name of a metric")
    is_fixed = isinstance(dim, int)
    if is_fixed:
        limits.whole_number(dim, f"the dimension of {name}", LEAST_DIMENSION[name])
        limits.at_most(dim, limits.DIMENSION, "the dimension")
    if name.startswith("kerr"):
        return _kerr(name == "kerr-newman", dim)
    if name == "myers-perry":
        return _myers_perry(dim)
    if name == "sphere":
        return Named("L^2 dOmega^2", angles(dim))
    if name == "minkowski":
        return _minkowski(dim)
    if name == "flrw":
        others = angles(dim - 2) if is_fixed else ["theta1"]
        return Named("-dt^2 + a(t)^2 dSigma_k^2", ["t", "r", *others])
    f, lapse = _BLACKENING[name].format(n=f"({dim - 3})"), "N(r)^2 " * (name == "static-lapse")
    radial = f"-{lapse}{f} dt^2 + dr^2/{f}"
    if name.startswith("static"):
        others = angles(dim - 3) if is_fixed else ["theta1"]
        return Named(radial + " + r^2 dSigma_k^2", ["t", "r", "chi", *others])
    fields = {}
    if name == "reissner-nordstrom":
        # So that G_ab = 2 F_ac F_b^c - g_ab F²/2.
        fields = {"A": f"-sqrt(({dim - 2})/({2 * dim - 6})) Q/r^({dim - 3}) dt", "F": "dA"}
    return Named(radial + " + r^2 dOmega^2" * (dim != 2), ["t", "r", *angles(dim - 2)], fields)


def _minkowski(dim: Any) -> Named:
    if not isinstance(dim, int):
        return Named(r"-dt^2 + d\vec{x}^2", ["t", "x1", "x2"])
    space = list("xyz"[: dim - 1]) if dim < 5 else [f"x{n}" for n in range(1, dim)]
    return Named("-dt^2" + "".join(f" + d{x}^2" for x in space), ["t", *space])


def _kerr(is_charged: bool, dim: Any) -> Named:
    if dim != 4:
        raise LovelockError("the Kerr metric has 4 dimensions; myers-perry has more")
    rho = "r^2 + a^2 cos(theta)^2"
    fields = {"A": f"-Q r/({rho}) * (dt - a sin(theta)^2 dphi)", "F": "dA"} if is_charged else {}
    element = _KERR.format(rho, "r^2 - 2 M r + a^2" + " + Q^2" * is_charged)
    return Named(element, ["t", "r", "theta", "phi"], fields)


def _myers_perry(dim: Any) -> Named:
    """With both spins in five dimensions, and with one in any other."""
    if dim == 5:
        rho = "(r^2 + a^2 cos(theta)^2 + b^2 sin(theta)^2)"
        element = (
            f"-dt^2 + 2 M/{rho} * (dt - a sin(theta)^2 dphi - b cos(theta)^2 dpsi)^2"
            f" + {rho} (r^2 dr^2/((r^2 + a^2) (r^2 + b^2) - 2 M r^2) + dtheta^2)"
            " + (r^2 + a^2) sin(theta)^2 dphi^2 + (r^2 + b^2) cos(theta)^2 dpsi^2"
        )
        return Named(element, ["t", "r", "theta", "phi", "psi"])
    element = _KERR.format("r^2 + a^2 cos(theta)^2", f"r^2 + a^2 - 2 M r^({5 - dim})")
    others = [f"psi{n}" for n in range(1, dim - 3 if isinstance(dim, int) else 3)]
    return Named(
        element + " + r^2 cos(theta)^2 dOmega^2" * (dim != 4), ["t", "r", "theta", "phi", *others]
    )
