"""The classes that identities join to one another, and a basis among them.

The Bianchi identities only move indices among the slots of one factor, and a divergence only moves
a derivative. So a search from one class soon ends, and nothing else need be built.
"""

from collections.abc import Iterator
from typing import NamedTuple

from lovelock import progress
from lovelock.algebra.combination import Combination
from lovelock.algebra.heads import HEADS
from lovelock.algebra.presentation import printed_factors
from lovelock.identities.differential.preference import rough_preference, tie_break
from lovelock.identities.equations.equation import Equation, Multiple
from lovelock.kernel.classes import Relations, exact_form, own_standard, printed_standard
from lovelock.kernel.codes import Key, Product, Vanishing
from lovelock.kernel.elimination import Echelon
from lovelock.kernel.products import heads_of
from lovelock.scalars.weights import Number

#: The free index of the vector whose divergence is dropped.
CURRENT_INDEX = "a"
_CLASSES_TO_KEEP = 500_000

Vector = dict[Key, Number]
#: An identity: the multiple of each class by its number, the class that it came from, its place.
Row = tuple[dict[int, int], int, int]


class Rules(NamedTuple):
    """Which identities hold among classes, and which classes are preferred."""

    by_parts: bool = False
    #: Whether the product stands beside a function of R.
    is_beside_function: bool = False
    #: Without the cyclic identity, a result is only a step on the way, and any basis will do.
    is_cyclic: bool = True
    #: The factors that make a class vanish, up to terms that come later.
    vanishing: tuple[Vanishing, ...] = ()
    #: The equations that relate several classes.
    equations: tuple[Equation, ...] = ()
    #: Whether ∇φ keeps its derivative by parts. On shell, moving it off might never end.
    keeps_gradients: bool = False
    #: Whether the multiples of the equations that are used will show in the result.
    has_marks: bool = False

    @property
    def is_whole(self) -> bool:
        """Whether a product is reduced as a whole, and by the same steps on every run."""
        return self.by_parts or bool(self.equations) or self.has_marks

    def relations(self) -> Relations:
        """The kernel's source of these identities. It is for one thread."""
        return Relations(self)


class Identity(NamedTuple):
    """A multiple of a sum that vanishes, with its derivatives in order."""

    multiple: Number
    #: The terms whose classes the identity relates.
    leading: Vector
    #: By parts, the vector whose divergence the sum is.
    current: Vector
    #: The other terms of an equation.
    tail: Combination | None = None


class Space:
    """All classes that identities lead to from one, modulo those identities.

    A class is known here by its number, in the order of the search. Its *column* is its place in
    the order of preference.
    """

    def __init__(self, start: Key, rules: Rules) -> None:
        self._rules = rules
        # The vector that is dropped, and the multiple of an equation that is used, depend on the
        # standard products and on their order.
        standard = printed_standard if rules.is_whole else own_standard
        further = self._rows_of_equations if rules.equations else None
        found = rules.relations().search(start, standard, further)
        self.classes, self._products, self._signs, rows = found
        self._printed: dict[int, tuple[int, Key]] = {}
        self._choose_basis(rows)
        #: The products in which results are written.
        self.basis = {
            self._printed_form(number)[1]
            for column, number in enumerate(self._order)
            if not self._echelon.is_solved(column)
        }
        #: Whether an identity among these classes can leave terms with more factors behind.
        self.has_remainders = (
            rules.is_whole
            or bool(rules.vanishing)
            or any(HEADS[head].derivatives > 1 for head in heads_of(start))
        )

    def _multiples(self, product: Product) -> list[Multiple]:
        """The multiples of equations that hold the class of a standard product."""
        _, factors = printed_factors(exact_form(product)[1])
        return [
            multiple
            for equation in self._rules.equations
            for multiple in equation.multiples_with(factors)
        ]

    def _rows_of_equations(self, product: Product) -> list[Vector]:
        return [multiple.leading() for multiple in self._multiples(product)]

    def _printed_form(self, number: int) -> tuple[int, Key]:
        """The product that is printed for a class, after its sign against the standard product."""
        if number not in self._printed:
            sign, product = self._signs[number], self._products[number]
            if not self._rules.is_whole and self._rules.is_cyclic:
                sign, product = printed_standard(self.classes[number])
            exact_sign, key = exact_form(product)
            self._printed[number] = self._signs[number] * sign * exact_sign, key
            progress.advance(1)
        return self._printed[number]

    def _choose_basis(self, rows: list[Row]) -> None:
        """It takes nauty to break a tie in preference, so only those that matter are broken."""
        by_preference: dict[tuple[object, ...], list[int]] = {}
        for number, key in enumerate(self.classes):
            rough = rough_preference(key, self._rules.is_beside_function)
            by_preference.setdefault(rough, []).append(number)
        groups = [by_preference[rough] for rough in sorted(by_preference)]
        ties = groups if rows and self._rules.is_cyclic else []
        if not self._rules.is_whole and (len(groups) > 1 or not ties):
            rows = self._eliminate(groups, rows)
            ties = [group for group in ties if self._is_partly_solved(group)]
            if not ties:
                return
        for group in ties:
            group.sort(key=lambda number: tie_break(self._printed_form(number)[1]))
        self._eliminate(groups, rows)

    def _is_partly_solved(self, group: list[int]) -> bool:
        solved = sum(self._echelon.is_solved(self._columns[number]) for number in group)
        return 0 < solved < len(group)

    def _eliminate(self, groups: list[list[int]], rows: list[Row]) -> list[Row]:
        """Solve for the classes that come last. Returns the identities that this needed."""
        self._order = [number for group in groups for number in group]
        self._columns = columns = [0] * len(self._order)
        for column, number in enumerate(self._order):
            columns[number] = column
        self._echelon = Echelon(len(columns))
        return self._echelon.add_rows(rows, columns)

    def reduced(self, classes: dict[int, Number], steps: dict[int, Number] | None = None) -> Vector:
        """A sum of classes in the basis. ``steps`` is filled in for :meth:`identities`."""
        vector = {self._columns[n]: self._signs[n] * value for n, value in classes.items()}
        result = {}
        for column, value in self._echelon.reduced(vector, steps).items():
            sign, key = self._printed[self._order[column]]
            result[key] = sign * value
        return result

    def identities(self, steps: dict[int, Number]) -> Iterator[Identity]:
        """The identities that some steps took away."""
        relations = self._rules.relations()
        for (origin, place), value in self._echelon.multiples(steps):
            product = self._products[origin]
            if place >= 0:
                yield Identity(value, *relations.exact(product, place, CURRENT_INDEX))
            else:
                multiple = self._multiples(product)[-1 - place]
                yield Identity(value, multiple.leading(), {}, multiple.tail())


_spaces: dict[Rules, dict[Key, tuple[Space, int]]] = {}


def space_of(found: Key, rules: Rules) -> tuple[Space, int]:
    """The space of a class, remembered for a while, and the number of the class in it."""
    place = _spaces.setdefault(rules, {}).get(found)
    if place is not None:
        return place
    space = Space(found, rules)
    if sum(map(len, list(_spaces.values()))) > _CLASSES_TO_KEEP:
        _spaces.clear()
    known = _spaces.setdefault(rules, {})
    known.update({key: (space, number) for number, key in enumerate(space.classes)})
    return space, 0
