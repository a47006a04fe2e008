"""Three pictures of a black hole: f(r), its temperature, and its free energy."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from lovelock.algebra.printing import latex
from lovelock.arrays import Array
from lovelock.black_holes.curves import Curves
from lovelock.graphs.drawing import plain_style
from lovelock.scalars.symbols import symbol_name

if TYPE_CHECKING:
    from lovelock.black_holes.solution import BlackHole

_COLOUR = "#0072b2"
#: Small black holes may be ever hotter. The axis stops at this multiple of a usual temperature.
_HOTTEST = 4.0


def figure(hole: BlackHole, values: Mapping[Any, Any] | None) -> Any:
    """Return a Matplotlib figure. A dot marks the black hole whose f is shown."""
    from matplotlib.figure import Figure

    curves = Curves(hole, values)
    radius = latex.name(hole.radius.name)
    temperatures = curves.temperatures.copy()
    if np.isfinite(usual := temperatures[curves.radii >= curves.radius / 2]).any():
        temperatures[temperatures > max(_HOTTEST * np.nanmedian(usual), np.nanmax(usual))] = np.nan
    energies = curves.free_energies + 0 * temperatures
    chosen = np.argmin(abs(curves.radii - curves.radius))
    with plain_style():
        sheet = Figure(figsize=(10.5, 3.4), layout="constrained")
        first, second, third = sheet.subplots(1, 3)
        _plot(first, *curves.blackening(), "r", "f(r)")
        first.set_title(f"${radius} = {curves.radius:g}$", fontsize="medium")
        _plot(second, curves.radii, temperatures, radius, "T")
        _plot(third, temperatures, energies, "T", r"16 \pi G F / V")
        second.plot(curves.radii[chosen], temperatures[chosen], "o", color=_COLOUR)
        third.plot(temperatures[chosen], energies[chosen], "o", color=_COLOUR)
        names = sorted((symbol_name(each), float(x)) for each, x in curves.values.items())
        sheet.suptitle(",   ".join(f"${latex.name(name)} = {x:g}$" for name, x in names))
    return sheet


def _plot(axes: Any, x: Array, y: Array, x_label: str, y_label: str) -> None:
    axes.set(xlabel=f"${x_label}$", ylabel=f"${y_label}$")
    if not np.isfinite(y).any():
        axes.text(0.5, 0.5, "no regular solution was found", ha="center", transform=axes.transAxes)
        axes.set(xticks=[], yticks=[])
        return
    axes.axhline(0, color="#999999", linewidth=0.6)
    axes.plot(x, y, color=_COLOUR)
