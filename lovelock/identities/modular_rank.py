"""Which of many sparse rows are independent, found modulo a prime of 61 bits."""

from array import array
from collections.abc import Iterable

import flint

from lovelock import progress
from lovelock.scalars.weights import Number

_PRIME = 2**61 - 1
_ROWS_AT_ONCE = 400  # FLINT cannot be interrupted, so each call is kept short

#: The number of an unknown and its residue, by turns, as 64-bit integers.
Row = bytes


def modular_row(entries: Iterable[tuple[int, Number]]) -> Row:
    """A row in little memory. Equal rows give equal values."""
    packed = array("q")
    for unknown, value in sorted(entries):
        packed.append(unknown)
        packed.append(value % _PRIME if type(value) is int else int(flint.nmod(value, _PRIME)))
    return packed.tobytes()


def _matrix(rows: list[Row], columns: list[int]) -> flint.nmod_mat:
    matrix = flint.nmod_mat(len(rows), len(columns), _PRIME)
    for number, row in enumerate(rows):
        entries = array("q", row)
        for unknown, residue in zip(entries[::2], entries[1::2], strict=True):
            matrix[number, columns[unknown]] = residue
    return matrix


def _first_columns(height: int, width: int) -> flint.nmod_mat:
    """The matrix that, from the right, keeps the first columns of another."""
    matrix = flint.nmod_mat(height, width, _PRIME)
    for column in range(width):
        matrix[column, column] = 1
    return matrix


def pivots(reduced: flint.nmod_mat | flint.fmpq_mat, rank: int) -> list[int]:
    """The leading column of each row of a matrix in echelon form."""
    found = []
    column = 0
    for row in range(rank):
        while not reduced[row, column]:
            column += 1
        found.append(column)
    return found


def independent_rows(rows: list[Row], columns: list[int]) -> tuple[list[Row], list[int]]:
    """The rows that do not follow from those before them, and the first columns that they fix.

    ``columns`` gives the column of each unknown.
    """
    chosen: list[Row] = []
    # Its columns span the vectors that all the chosen rows annul. A new row does not annul them.
    null_space = _first_columns(len(columns), len(columns))
    for first in range(0, len(rows), _ROWS_AT_ONCE):
        some = rows[first : first + _ROWS_AT_ONCE]
        images = _matrix(some, columns) * null_space
        if new := pivots(*images.transpose().rref()):
            chosen += [some[number] for number in new]
            vectors, nullity = images.nullspace()
            null_space *= vectors * _first_columns(null_space.ncols(), nullity)
        progress.advance(len(some))
    return chosen, pivots(*_matrix(chosen, columns).rref())
