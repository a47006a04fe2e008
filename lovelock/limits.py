"""The stated limits, and the checks of arguments that enforce them.

``docs/limits.md`` explains each number.
"""

import operator
import reprlib
from collections.abc import Collection
from typing import Any

from lovelock.errors import LimitError, LovelockError

# Graphs
LISTED_ORDER = 16  # 2^n n! must fit a 64-bit integer
GRAPH_NODES = 240
GRAPH_DEGREE = 6
GROUP_ELEMENTS = 200_000
CYCLE_INDEX_NODES = 40
COUNTED_NODES = {1: 40, 2: 30, 3: 25, 4: 14, 5: 10, 6: 8}  # by degree
COUNTED_NODES_WITHOUT_LOOPS = {1: 30, 2: 25, 3: 14, 4: 9, 5: 8, 6: 8}
LISTED_NODES = {1: 25, 3: 6, 4: 5, 5: 4, 6: 4}  # by degree, other than 2
DRAWN_NODES = 32
DRAWN_GRAPHS = 2_500
GRAPHS_IN_ONE_IMAGE = 400

# Polynomials
HELD_DENSITY_ORDER = 10
HELD_TENSOR_ORDER = 8
DELTA_PAIRS = 24
DELTA_PRODUCTS = 5_000
DELTA_GRAPHS = 2_000_000
BOUNDARY_ORDER = 8
JUNCTION_ORDER = 7
TERMS = 250_000
TERMS_ON_THE_WAY = 1_000_000
PRODUCT_TERMS = 200_000
DEGREE = 200
FREE_INDICES = 32
RANK = 16
DERIVATIVES = 40
FUNCTION_DEPTH = 8
NAME_LENGTH = 40
NUMBER_DIGITS = 1_000
COEFFICIENT_TERMS = 2_000
COEFFICIENT_DEGREE = 100
COEFFICIENT_SYMBOLS = 500
SYMPY_TERMS = 20_000

# Normal forms
CYCLIC_FACTORS = 14
WEIGHT = 14
BY_PARTS_WEIGHT = 12
VARIED_WEIGHT = 12
CHAINED_WEIGHT = 28
PERTURBED_ORDER = 12
RELATED_PRODUCTS = 200_000
SLOTS_IN_ONE_DIMENSION = 20
SLOTS_IN_A_BASIS = 24
CURVATURE_WEIGHT_IN_ONE_DIMENSION = 12
WEYL_FACTORS = 8
BASIS_DEGREE = {0: 8, 2: 6, 4: 5, 6: 3}  # by rank
BASIS_WEIGHT = {4: 8, 6: 6}  # by rank, without fields
SPAN_ELEMENTS = 3_000
ANGLE_MULTIPLE = 24
RELATED_FUNCTIONS = 12
EQUATIONS = 100
EQUATION_RANK = 8

# Splits
SPLIT_ORDER = 7
SPLIT_GRAPHS = 1_000_000
SPLIT_WEIGHT = 14
WARPED_WEIGHT = 10
FOLIATED_WEIGHT = 8
SPLIT_NORMAL_TERMS = 3_000

# Black holes
BLACK_HOLE_TERMS = 1_000
BLACK_HOLE_WEIGHT = 20
BLACK_HOLE_FACTOR_WEIGHT = 10

# Reading
FORMULA_CHARACTERS = 20_000_000
FILE_BYTES = 200_000_000
LISTED_GRAPHS = 250_000
DOCUMENT_CHARACTERS = 20_000_000
DISPLAY_TOKENS = 200_000
DOCUMENT_FORMULAS = 100_000
MACRO_TOKENS = 50_000
DOCUMENT_MACRO_TOKENS = 10_000_000
NESTING = 50
EXPONENT = 200

# Checking one formula
ESTIMATED_WORK = 5_000
COUNTED_WORK = 200_000
MARKED_TERMS = 48

# Geometry
DIMENSION = 16
ARRAY_ELEMENTS = 100_000_000
SYMBOLIC_COMPONENTS = 100_000
METRIC_CHARACTERS = 20_000
METRIC_NAMES = 100_000
METRIC_EXPONENT = 40
METRIC_DEGREE = 1_000
METRIC_VARIABLES = 2_000
METRIC_TERMS = 5_000_000
METRIC_PRODUCT = 1_000_000_000
THEORY_ORDER = 100
SERIES_ORDER = 12
SYMBOLIC_DIMENSION_ORDER = 20


def whole_number(value: Any, what: str, least: int = 0) -> int:
    """Return ``value`` as an ``int``, or say why it cannot be ``what``."""
    if not isinstance(value, bool) and hasattr(value, "__index__"):
        try:
            if operator.index(value) >= least:
                return operator.index(value)
        except TypeError:
            pass
    raise LovelockError(f"{what} must be a whole number, {least} or more, not {brief(value)}")


def at_most(value: int, limit: int, what: str, remedy: str = "") -> int:
    """Return ``value``, or refuse it if it lies past ``limit``."""
    if value > limit:
        shown = f"{value:,}" if value < 10**15 else "over 10^15"
        advice = f"; {remedy}" if remedy else ""
        raise LimitError(f"{what} is {shown}, past the limit of {limit:,}{advice}")
    return value


def checked_dimension(dim: Any) -> int:
    """A value for ``D``."""
    return at_most(whole_number(dim, "the dimension", 1), 10**6, "the dimension")


def flag(value: Any, what: str) -> bool:
    """The truth of an option."""
    try:
        return bool(value)
    except (TypeError, ValueError):
        raise LovelockError(f"{what} must be True or False, not {brief(value)}") from None


def one_of(value: Any, choices: Collection[str], what: str) -> str:
    """Return ``value`` if it is among ``choices``."""
    if not isinstance(value, str) or value not in choices:
        raise LovelockError(f"{what} must be one of {', '.join(choices)}, not {brief(value)}")
    return value


def brief(value: Any) -> str:
    """Quote a user's value in a message, however long it is."""
    if isinstance(value, int) and value.bit_length() > 200:
        return "a very long number"
    return reprlib.repr(value)
