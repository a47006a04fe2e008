"""What every function of scalars can be asked. It is a head without slots."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, TypeVar

from lovelock import limits
from lovelock.algebra.canonical import canonical
from lovelock.algebra.combination import Combination
from lovelock.algebra.contraction import juxtapose
from lovelock.algebra.kinds.head import Factors, Head, Place, Terms
from lovelock.algebra.polynomial import Polynomial, checked_polynomial, sum_of_products
from lovelock.algebra.presentation import printed_key, printed_sign
from lovelock.algebra.printing.notation import Notation
from lovelock.errors import LovelockError
from lovelock.kernel import codes
from lovelock.kernel.codes import Product
from lovelock.scalars.coefficients import Coefficient, comparable, normal

Kind = TypeVar("Kind", bound="Composite")
Change = Callable[[Coefficient], Coefficient]


def _described(argument: Combination) -> list[tuple[object, str]]:
    """A sum as a value whose text is the same for all equal sums, on every run."""
    return sorted(
        (printed_key(key), str(comparable(printed_sign(key) * value)))
        for key, value in argument.values().items()
    )


class Composite(Head):
    """A function of scalar polynomials."""

    order = Place.FUNCTION
    depth: int
    #: Whether it may take in other factors, and the connected product that it takes in.
    is_merging = False
    base: Product | None = None

    @property
    def code(self) -> int:  # type: ignore[override]
        """Equal functions may hold symbols with other assumptions. The last one asked is meant."""
        code = codes.new_code(self, 0, "none", codes.MERGING if self.is_merging else 0)
        codes.HEAD_OF_CODE[code] = self
        return code

    @classmethod
    def _new(cls: type[Kind], name: str, details: object, arguments: Sequence[Polynomial]) -> Kind:
        sums = [Combination.of(argument) for argument in arguments]
        values = list(map(_described, sums))
        # Escaping the quotes of inner heads would double their length at each level.
        head = str.__new__(cls, f"{name}[{details}]{values}".replace("'", "").replace('"', ""))
        head.name = head.letter = name
        head.arguments = tuple(each.polynomial() for each in sums)
        inner = (each for argument in head.arguments for each in argument._other_heads())
        head.depth = 1 + max(
            (each.depth for each in inner if isinstance(each, Composite)), default=0
        )
        limits.at_most(head.depth, limits.FUNCTION_DEPTH, "the depth of functions in functions")
        return head

    def alone(self) -> Polynomial:
        """The polynomial that is this factor."""
        return sum_of_products([(1, ((self, ()),))])

    @abstractmethod
    def applied_to(self, arguments: Sequence[Polynomial], change: Change = normal) -> Polynomial:
        """The same function of other arguments. ``change`` acts on an exponent."""

    @abstractmethod
    def slopes(self) -> Iterator[Polynomial]:
        """The derivative by each argument."""

    @cached_property
    def gradient(self) -> list[Polynomial]:
        """The :meth:`slopes`, worked out once."""
        return list(self.slopes())

    def written_in(self, notation: Notation, arguments: list[str]) -> str:
        """The function in a notation, from its arguments in that notation."""
        return notation.applied(self, arguments)

    @abstractmethod
    def in_sympy(self, *arguments: Any) -> Any:
        """The function of some SymPy expressions."""

    @abstractmethod
    def in_json(self, coefficient_text: Callable[[Coefficient], str]) -> dict[str, Any]:
        """All that JSON says about it, but for its arguments."""

    def chain_rule(self, rest: Factors, change: Callable[[Polynomial], Terms]) -> Terms:
        """The change of this function times other factors, from the change of each argument."""
        return [
            (one * other, juxtapose(juxtapose(outer, rest), inner))
            for slope, changed in zip(self.gradient, map(change, self.arguments), strict=True)
            for one, outer in slope._pairs()
            for other, inner in changed
        ]


def checked_scalar(value: Any, what: str) -> Polynomial:
    """Return a user's argument as a polynomial without free indices."""
    polynomial = checked_polynomial(value)
    if free := polynomial.free_indices:
        raise LovelockError(f"{what} must be a scalar, but has the free indices {', '.join(free)}")
    return polynomial


def spellings_of(name: str) -> Mapping[str, str]:
    """Return the template of an elementary function in each notation."""
    return {
        "text": name + "({})",
        "sympy": name + "({})",
        "xact": name.capitalize() + "[{}]",
        "form": name.capitalize() + "({})",
        "cadabra": "\\" + name + "({})",
    }


class Elementary(Composite):
    """A function of one scalar that every notation knows. SymPy and JSON know it by its name.

    Its ``spellings`` are templates for its argument.
    """

    #: Its name in LaTeX, if that is not its own.
    command = ""

    def in_latex(self, argument: str) -> str:
        """The function in LaTeX."""
        return self.power_in_latex(argument, 1)

    def power_in_latex(self, argument: str, exponent: int) -> str:
        r"""A natural power of the function in LaTeX, such as \sin^{2}(\phi)."""
        raised = f"^{{{exponent}}}" if exponent > 1 else ""
        is_tall = r"\frac" in argument or "^" in argument or "(" in argument
        inner = rf"\left({argument}\right)" if is_tall else f"({argument})"
        return rf"\{self.command or self.name}{raised}{inner}"

    def in_sympy(self, *arguments: Any) -> Any:
        import sympy

        return getattr(sympy, self.name)(*arguments)

    def in_json(self, coefficient_text: Callable[[Coefficient], str]) -> dict[str, Any]:
        return {"function": self.name}


def with_arguments(
    terms: Combination, function: Callable[[Polynomial], Polynomial], change: Change = normal
) -> Combination:
    """Return a sum with ``function`` applied to the arguments of its outermost functions."""
    images = {}
    for head in terms.heads():
        if isinstance(head, Composite):
            image = head.applied_to(list(map(function, head.arguments)), change)
            if image != head.alone():
                images[head] = Combination.of(image)
    return with_functions(terms, images)


def with_functions(terms: Combination, images: Mapping[Any, Combination]) -> Combination:
    """Return a sum with other scalars in the place of some functions, all at once."""
    products = {canonical([(head, ())])[1][0]: image for head, image in images.items()}
    return terms.with_scalars(products) if products else terms
