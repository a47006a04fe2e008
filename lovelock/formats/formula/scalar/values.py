"""Pickles of metrics from release 1.1 look for their definitions here."""

from lovelock.reading.scalars.values import Definition

__all__ = ["Definition"]
