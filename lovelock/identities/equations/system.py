"""A set of equations, as the reduction asks it."""

from __future__ import annotations

from collections.abc import Iterable

from lovelock.algebra.combination import Combination
from lovelock.algebra.heads import HEADS, tensor_head
from lovelock.algebra.presentation import printed_factors
from lovelock.identities.equations.equation import Equation, Multiple, tensor_content
from lovelock.kernel.codes import Key, Vanishing
from lovelock.kernel.products import heads_of

_MARK = "equation "  # no user's field has a space in its name
_GRADIENT_OF_R = HEADS["Scalar"].with_derivatives(1)


def mark_head(number: int, rank: int, symmetry: str) -> str:
    """Return the field that stands for the left side of an equation, to show where it was used."""
    return tensor_head(f"{_MARK}{number}", rank, symmetry)


def is_marked(key: Key) -> bool:
    """Whether a product holds the mark of an equation. Such a product is never reduced."""
    return any(HEADS[head].name.startswith(_MARK) for head in heads_of(key))


class System:
    """Equations in solved form. Each is used in the quickest of three ways that it allows.

    A *substitution* replaces a factor. An equation for one trace, divergence or box makes the
    classes that hold it vanish, up to its tail. Any other is a *relation* among several classes.
    """

    def __init__(self, equations: Iterable[Equation] = (), unused: Iterable[str] = ()) -> None:
        self.equations = tuple(equations)
        #: The consequences that hold no tensor, and so cannot be used, as text.
        self.unused = tuple(unused)
        self._substitutions = [each for each in self.equations if each.is_substitution]
        self._relations = [each for each in self.equations if each.vanishing is None]
        self._values: dict[str, Combination | None] = {}
        gradient = self.value_of(_GRADIENT_OF_R)
        #: Whether R is a constant that the equations leave open, as on an Einstein space.
        self.has_constant_scalar = (
            self.value_of("Scalar") is None
            and gradient is not None
            and all(map(is_marked, gradient.terms))
        )
        vanishing = {each.vanishing for each in self.equations if each.vanishing is not None}
        if self.has_constant_scalar:
            vanishing.add(Vanishing(HEADS["Scalar"].code))
        self.vanishing = tuple(sorted(vanishing))
        self.is_ricci_flat = self._is_zero("Ricci") and self._is_zero("Scalar")
        self.is_flat = self.is_ricci_flat and self._is_zero("Riemann")
        tails = [head for each in self.equations for head in each.tail.heads()]
        self.has_marks = any(HEADS[head].name.startswith(_MARK) for head in tails)
        self.has_epsilon = any(HEADS[head].fixes_dimension for head in tails)
        contents = [set(each.content) for each in self.equations]
        #: The tensors that the equations are solved for, without their derivatives.
        self.tensors = sorted(
            head for head in set().union(*contents) if not HEADS[head].is_constant
        )
        self.constrains_curvature = {"Riemann"} in contents
        self.constrains_fields = any(content != {"Riemann"} for content in contents)

    def __bool__(self) -> bool:
        return bool(self.equations)

    def _is_zero(self, head: str) -> bool:
        value = self.value_of(head)
        return value is not None and not value.terms

    def value_of(self, head: str) -> Combination | None:
        """Return the rule that replaces a head, if there is one."""
        if head not in self._values:
            values = (each.value_of(head) for each in reversed(self._substitutions))
            self._values[head] = next((value for value in values if value is not None), None)
        return self._values[head]

    def determines(self, head: str) -> bool:
        """Whether a head has a rule, or is the constant R."""
        return self.value_of(head) is not None or (head == "Scalar" and self.has_constant_scalar)

    def relations_among(self, heads: Iterable[str]) -> tuple[Equation, ...]:
        """Return the relations that can bear on a product of some tensors."""
        if not self._relations:
            return ()
        content = tensor_content(heads)
        return tuple(each for each in self._relations if each.content <= content)

    def reason_to_vanish(self, key: Key) -> Multiple:
        """Return a multiple of an equation whose one leading term has the class of a product."""
        _, factors = printed_factors(key)
        return next(
            multiple
            for equation in reversed(self.equations)
            if equation.vanishing is not None
            for multiple in equation.multiples_with(factors, with_traces=True)
        )


OFF_SHELL = System()
