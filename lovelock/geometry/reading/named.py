"""The line elements of a few standard metrics."""

from lovelock import limits
from lovelock.errors import LovelockError

#: Each name, with the least dimension that it has.
LEAST_DIMENSION = {
    "schwarzschild": 4,
    "kerr": 4,
    "static": 3,
    "flrw": 2,
    "de-sitter": 2,
    "sphere": 1,
}
_KERR = (
    "-(r^2 - 2 M r + a^2)/({0}) * (dt - a sin(theta)^2 dphi)^2"
    " + sin(theta)^2/({0}) * ((r^2 + a^2) dphi - a dt)^2"
    " + ({0}) (dr^2/(r^2 - 2 M r + a^2) + dtheta^2)"
).format("r^2 + a^2 cos(theta)^2")


def _sphere(dim: int) -> tuple[str, list[str]]:
    angles = ["theta"] if dim == 2 else [f"theta{number}" for number in range(1, dim)]
    element = "dphi^2"
    for angle in reversed(angles):
        element = f"d{angle}^2 + sin({angle})^2 * ({element})"
    return (element, [*angles, "phi"]) if dim else ("0", [])


def _space_form(dim: int, radius: str) -> tuple[str, list[str]]:
    """The space of constant curvature k."""
    element, angles = _sphere(dim - 1)
    return f"d{radius}^2/(1 - k {radius}^2) + {radius}^2 * ({element})", [radius, *angles]


def named_line_element(name: str, dim: int) -> tuple[str, list[str]]:
    """A line element and its coordinates."""
    limits.one_of(name, LEAST_DIMENSION, "the name of a metric")
    dim = limits.whole_number(dim, f"the dimension of {name}", LEAST_DIMENSION[name])
    limits.at_most(dim, limits.DIMENSION, "the dimension")
    if name == "kerr":
        if dim != 4:
            raise LovelockError("the Kerr metric has 4 dimensions")
        return _KERR, ["t", "r", "theta", "phi"]
    if name == "sphere":
        element, angles = _sphere(dim)
        return f"L^2 * ({element})", angles
    if name == "flrw":
        element, space = _space_form(dim - 1, "r")
        return f"-dt^2 + a(t)^2 * ({element})", ["t", *space]
    element, angles = _space_form(dim - 2, "chi") if name == "static" else _sphere(dim - 2)
    f = {"static": "f(r)", "schwarzschild": f"(1 - 2 M/r^{dim - 3})", "de-sitter": "(1 - r^2/L^2)"}
    return f"-{f[name]} dt^2 + dr^2/{f[name]} + r^2 * ({element})", ["t", "r", *angles]
