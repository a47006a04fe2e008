"""Where the nodes and arcs of a picture go. Points are complex numbers, and a side is 1 long."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from itertools import combinations, permutations
from typing import Any, NamedTuple

import numpy as np

from lovelock import limits
from lovelock.arrays import Array
from lovelock.graphs.symmetry import Arc, Colour, Shape

NODE_RADIUS = 0.11

_STEPS = np.linspace(0, 1, 33)
_ARROW_PLACES = [16, 14, 18, 12, 20, 10, 22]
_BUNDLE_GAP = 0.2
_LOOP_REACH = 0.68
_LEG = 0.62
_MARGIN = 0.07
_ASPECT = 1.25  # the shape that the components are arranged to fill


class Dot(NamedTuple):
    """A node, or a leaf with its index."""

    centre: complex
    label: str
    is_leaf: bool = False
    colour: Colour | None = None


class Curve(NamedTuple):
    """An arc: ``single``, ``double``, ``opposite`` or ``loop``. An edge has no arrow."""

    points: Array
    kind: str
    arrow: int | None


@dataclass
class Sketch:
    """All that is drawn of one graph."""

    dots: list[Dot] = field(default_factory=list)
    curves: list[Curve] = field(default_factory=list)

    def bounds(self) -> tuple[complex, complex]:
        """The lower left corner and the size of a box around everything."""
        corners = NODE_RADIUS * np.array([1 + 1j, -1 - 1j])
        parts = [dot.centre + corners for dot in self.dots] + [c.points for c in self.curves]
        points = np.concatenate(parts or [corners])
        low = complex(points.real.min(), points.imag.min()) - _MARGIN * (1 + 1j)
        return low, complex(points.real.max(), points.imag.max()) + _MARGIN * (1 + 1j) - low

    def include(self, other: Sketch, corner: complex) -> None:
        """Add another sketch, with its lower left corner here."""
        shift = corner - other.bounds()[0]
        self.dots += [dot._replace(centre=dot.centre + shift) for dot in other.dots]
        self.curves += [curve._replace(points=curve.points + shift) for curve in other.curves]


def digraph_sketch(shape: Shape) -> Sketch:
    """Each component on its own circle, with loops and leaves pointing outwards."""
    limits.at_most(shape.size, limits.DRAWN_NODES, "the number of nodes to draw")
    leaves = {node for node, degree in enumerate(shape.degrees()) if sum(degree) == 1}
    parts = [_component(shape, nodes, leaves) for nodes in shape.components()]
    parts.sort(key=lambda part: -len(part.dots))
    packings = [_packed(parts, columns) for columns in range(len(parts), 0, -1)] or [Sketch()]
    sizes = [packing.bounds()[1] for packing in packings]
    return packings[int(np.argmin([max(size.real / _ASPECT, size.imag, 1.9) for size in sizes]))]


def bogdanos_sketch(shape: Shape) -> Sketch:
    """Two rows, with a column for each factor."""
    limits.at_most(shape.size, limits.DRAWN_NODES, "the number of factors to draw")
    step, height = 0.7, 1.2j
    dots = [Dot(step * f + row * height, str(f)) for row in (0, 1) for f in range(shape.size)]
    curves = [
        Curve(points, "double" if number > 1 else "single", None)
        for (bottom, top), number in Counter(shape.arcs).items()
        for points in _bundle(step * bottom, step * top + height, number, 0.12)
    ]
    return Sketch(dots, curves)


def _packed(parts: list[Sketch], columns: int) -> Sketch:
    """The first row holds ``columns`` parts, and no later row is wider."""
    sizes = [part.bounds()[1] + 0.15 + 0.1j for part in parts]
    widest = max(sum(size.real for size in sizes[:columns]), *(size.real for size in sizes))
    rows: list[list[int]] = [[]]
    for place, size in enumerate(sizes):
        if sum(sizes[other].real for other in rows[-1]) + size.real > widest + 1e-9:
            rows.append([])
        rows[-1].append(place)
    result, top = Sketch(), 0.0
    for row in rows:
        left, height = -sum(sizes[p].real for p in row) / 2, max(sizes[p].imag for p in row)
        for place in row:
            result.include(parts[place], complex(left, top - (height + sizes[place].imag) / 2))
            left += sizes[place].real
        top -= height
    return result


def _component(shape: Shape, nodes: list[int], leaves: set[int]) -> Sketch:
    arcs = [arc for arc in shape.arcs if arc[0] in nodes]
    chords = [arc for arc in arcs if arc[0] != arc[1] and not leaves.intersection(arc)]
    ring = _ring([node for node in nodes if node not in leaves], chords)
    size = len(ring)
    radius = 0.5 / np.sin(np.pi / size) if size > 1 else 0.0
    first = np.pi / 2 + (np.pi / size if size and size % 2 == 0 else 0)
    outward = {node: np.exp(1j * (first - 2 * np.pi * n / size)) for n, node in enumerate(ring)}
    place: dict[int, Any] = {node: radius * outward[node] for node in ring}
    curves = []
    for node in ring:
        own = [arc for arc in arcs if node in arc and arc not in chords]
        spread = 2 * np.pi / len(own) if size == 1 else min(1.3, 3.3 / max(len(own), 1))
        for number, (tail, head) in enumerate(sorted(own, key=lambda arc: arc[0] == node)):
            way = outward[node] * np.exp(1j * spread * ((len(own) - 1) / 2 - number))
            if tail == head:
                curves.append(Curve(_loop(place[node], way, min(spread / 2, 0.8)), "loop", 16))
            else:
                place[tail if head == node else head] = place[node] + _LEG * way
    if not ring:
        place = dict(zip(arcs[0], (0j, 0.8 + 0j), strict=True))
    links = Counter(arc for arc in arcs if arc[0] != arc[1])
    for one, other in sorted({(min(arc), max(arc)) for arc in links}):
        bundle = [(one, other)] * links[one, other] + [(other, one)] * links[other, one]
        # Three arcs would reach across their neighbours, so they lean outwards.
        inwards = (np.conj(1j * (place[other] - place[one])) * place[one]).real < 0
        lean = (0.5 - inwards) * (len(bundle) > 2 and size > 2)
        paths = _bundle(place[one], place[other], len(bundle), _BUNDLE_GAP, lean)
        for arc, points in zip(bundle, paths, strict=True):
            kind = "double" if links[arc] > 1 else "opposite" if len(bundle) > 1 else "single"
            curves.append(Curve(points if arc[0] == one else points[::-1], kind, 16))
    names, colours = dict(shape.names), dict(shape.colours)
    dots = [
        Dot(
            complex(place[n]),
            names.get(n, "") if n in leaves else str(n),
            n in leaves,
            colours.get(n),
        )
        for n in nodes
    ]
    return Sketch(dots, _with_clear_arrows(curves))


def _ring(nodes: list[int], chords: list[Arc]) -> list[int]:
    """An order around the circle that keeps the arcs short and apart."""

    def length(order: list[int]) -> int:
        spans = [sorted(map(order.index, chord)) for chord in chords]
        crossings = sum(a < c < b < d for (a, b), (c, d) in combinations(sorted(spans), 2))
        return 2 * crossings + sum(min(b - a, len(order) - b + a) for a, b in spans)

    if len(nodes) <= 6:
        return min((nodes[:1] + list(rest) for rest in permutations(nodes[1:])), key=length)
    order, best, improved = list(nodes), length(nodes), True
    while improved:
        improved = False
        for start, stop in combinations(range(1, len(order) + 1), 2):
            turned = order[:start] + order[start:stop][::-1] + order[stop:]
            if (shorter := length(turned)) < best:
                order, best, improved = turned, shorter, True
    return order


def _bundle(start: complex, end: complex, number: int, gap: float, lean: float = 0) -> list[Array]:
    """Curves between two points that bulge apart."""
    normal = 1j * (end - start) / abs(end - start)
    bulge = 4 * _STEPS * (1 - _STEPS) * normal * gap
    line = start + _STEPS * (end - start)
    return [line + (n - (number - 1) / 2 + lean) * bulge for n in range(number)]


def _loop(centre: complex, way: complex, angle: float) -> Array:
    out, back = (_LOOP_REACH * way * (1 + side * 0.85j * np.tan(angle * 0.85)) for side in (1, -1))
    return centre + 3 * _STEPS * (1 - _STEPS) * ((1 - _STEPS) * out + _STEPS * back)


def _with_clear_arrows(curves: list[Curve]) -> list[Curve]:
    """Move each arrow off the places where other arcs cross."""
    result = []
    for curve in curves:
        others = [other.points for other in curves if other is not curve]
        if others and curve.kind != "loop":
            room = np.abs(curve.points[_ARROW_PLACES, None] - np.concatenate(others)).min(axis=1)
            curve = curve._replace(arrow=_ARROW_PLACES[int(np.minimum(room, 0.14).argmax())])
        result.append(curve)
    return result
