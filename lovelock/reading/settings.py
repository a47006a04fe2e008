"""What a reader is told, beyond the text."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

from lovelock import limits
from lovelock.algebra.fields import Field, declared_fields
from lovelock.algebra.heads import LORENTZIAN, checked_signature
from lovelock.errors import LovelockError
from lovelock.names import coupling_name

_SHIFTED = re.compile(r"\s*([^-+\s]+)\s*([-+])\s*([0-9]{1,3})\s*")


class Settings(NamedTuple):
    """The fields, the signature, a name for ``D``, and the coordinates of the metric at hand."""

    fields: Mapping[str, Field] = {}
    signature: int | None = None
    dim_name: str | None = None
    coordinates: Collection[str] = ()
    #: Fields that count as declared, unless something declares their names otherwise.
    defaults: Collection[Field] = ()
    #: The dimension is so much more than ``dim_name``.
    dim_shift: int = 0
    #: Whether the left side of ``=`` is always one side of an equation, and never a label.
    is_equation: bool = False

    @classmethod
    def of(
        cls, fields: Any, signature: Any, dim_name: Any, coordinates: Collection[str] = ()
    ) -> Settings:
        """From a user's arguments."""
        if dim_name is not None and not isinstance(dim_name, str):
            raise LovelockError(f"dim_name is a string such as 'n', not {limits.brief(dim_name)}")
        shifted = _SHIFTED.fullmatch(dim_name or "")
        return cls(
            declared_fields(fields),
            None if signature is None else checked_signature(signature),
            None if dim_name is None else coupling_name(shifted[1] if shifted else dim_name),
            coordinates,
            dim_shift=int(shifted[2] + shifted[3]) if shifted else 0,
        )

    @property
    def sign(self) -> int:
        """The sign of the metric's determinant."""
        return LORENTZIAN if self.signature is None else self.signature

    def extended(self, fields: Sequence[Field | str], signature: int | None) -> Settings:
        """With what a file declares, which must not contradict the user."""
        if not fields and signature is None:
            return self
        if signature is not None and self.signature not in (None, signature):
            raise LovelockError(
                f"the signature is declared both as {signature:+} and as {-signature:+}"
            )
        together = declared_fields([*self.fields.values(), *fields])
        return self._replace(fields=together, signature=self.signature or signature)
