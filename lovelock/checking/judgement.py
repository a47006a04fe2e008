"""What is found out about one formula."""

from __future__ import annotations

from typing import NamedTuple

from lovelock.algebra.polynomial import Polynomial


class Judgement(NamedTuple):
    """A verdict without its place."""

    verdict: str
    detail: str
    remainder: Polynomial | None = None
    #: What is to be changed. A formula is suspect if there is anything.
    correction: str = ""
    #: Whether it holds, or defines something that agrees with an action.
    is_confirmed: bool = False
    is_field_equation: bool = False
    #: Whether it holds only by the document's own sign of the curvature.
    needs_signs: bool = False

    @property
    def severity(self) -> tuple[bool, ...]:
        """A key by which the link of a chain that says most comes last."""
        return bool(self.correction), not self.is_confirmed, bool(self.detail)
