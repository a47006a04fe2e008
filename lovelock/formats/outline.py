"""What a file must declare before its first term."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import islice

from lovelock.algebra.contents import all_coefficients, all_terms, other_heads, written_factors
from lovelock.algebra.fields import declaration
from lovelock.algebra.functions import Unknown
from lovelock.algebra.heads import HEADS, LORENTZIAN
from lovelock.algebra.kinds.head import Factors, Head
from lovelock.algebra.polynomial import Polynomial
from lovelock.algebra.printing.notation import argument_names, operators
from lovelock.errors import LovelockError
from lovelock.names import alphabetical, coupling_name, fresh_names, name_of
from lovelock.scalars.coefficients import is_rational


@dataclass(frozen=True)
class Outline:
    """The names in a polynomial, and its heads other than the plain ones."""

    indices: tuple[str, ...] = ()
    couplings: tuple[str, ...] = ()
    heads: tuple[Head, ...] = ()
    has_box: bool = False
    #: Whether a coefficient holds an exponential or a symbolic power.
    is_transcendental: bool = False

    @classmethod
    def of(cls, polynomial: Polynomial) -> Outline:
        """The outline of one polynomial."""
        factors = {factor for term in polynomial for factor in written_factors(term)}
        indices = {name_of(index) for _, each in factors for index in each}
        heads = other_heads(polynomial)
        if heads:
            factors = {factor for term in all_terms(polynomial) for factor in written_factors(term)}
            # The dummies inside functions take the first names that their term leaves unused.
            most = max(_size(written_factors(term)) for term in polynomial)
            indices.update(islice(fresh_names(), most if any(h.arguments for h in heads) else 0))
        couplings = sorted(coupling_name(symbol.name) for symbol in polynomial.free_symbols)
        if len(set(couplings)) < len(couplings):
            twice = next(name for name in couplings if couplings.count(name) > 1)
            raise LovelockError(f"two different symbols are called {twice}; use one, or rename one")
        names = {*couplings, *(head.name for head in heads)}
        if "X" in names and any(_has_kinetic_term(head) for head in heads):
            raise LovelockError("X is the kinetic term inside a function; rename your X")
        return cls(
            alphabetical(indices),
            tuple(couplings),
            heads,
            bool(heads) and any(None in operators(factor) for factor in factors),
            any(map(is_transcendental, set(all_coefficients(polynomial)))),
        )

    @classmethod
    def of_order(cls, order: int, free: int) -> Outline:
        """Enough names for a density or a Lovelock tensor."""
        return cls(tuple(islice(fresh_names(), 2 * order + free)))

    @property
    def fields(self) -> list[Head]:
        """The fields without their derivatives, by name."""
        bare = {HEADS[head.with_derivatives(0)] for head in self.heads if head.is_field}
        return sorted(bare, key=lambda head: head.name)

    @property
    def functions(self) -> list[Unknown]:
        """The unknown functions and their derivatives."""
        return [head for head in self.heads if isinstance(head, Unknown)]

    @property
    def epsilon(self) -> Head | None:
        """The Levi-Civita tensor, if there is one."""
        return next((head for head in self.heads if head.fixes_dimension), None)

    def comments(self, template: str) -> str:
        """The lines by which the reader knows the fields, the functions and the signature."""
        is_euclidean = self.epsilon is not None and self.epsilon.signature != LORENTZIAN
        lines = {
            "fields": " ".join(map(declaration, self.fields)),
            "functions": " ".join(sorted({head.name for head in self.functions})),
            "signature": "euclidean" * is_euclidean,
        }
        return "".join(
            template.format(f"lovelock {key}: {value}") + "\n"
            for key, value in lines.items()
            if value
        )


def _size(factors: Factors) -> int:
    """A bound on the index names in a term, those inside its functions included."""
    inner = (each for head, _ in factors for each in HEADS[head].arguments)
    nested = sum(max((_size(written_factors(term)) for term in each), default=0) for each in inner)
    return nested + len({name_of(index) for _, indices in factors for index in indices})


def _has_kinetic_term(head: Head) -> bool:
    names = zip(argument_names(head), head.arguments, strict=True)
    return any(name == "X" and len(written_factors(argument[0])) == 2 for name, argument in names)


def is_transcendental(value: object) -> bool:
    """Whether a coefficient holds more than release 1.0.0 could read."""
    if is_rational(value):
        return False
    import sympy

    parts = sympy.preorder_traversal(value)
    return any(
        part is sympy.E or isinstance(part, sympy.exp) or (part.is_Pow and not part.exp.is_Rational)
        for part in parts
    )
