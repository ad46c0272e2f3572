"""Names for the array types in annotations, and small functions on arrays."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

# The names tell the reader the kind of number. numpy's own annotations lose it through most operations.
Floats: TypeAlias = NDArray[Any]
Ints: TypeAlias = NDArray[Any]
Bools: TypeAlias = NDArray[Any]
Point: TypeAlias = tuple[float, float, float]
# scipy.sparse carries no annotations that a checker can follow through its operators.
Sparse: TypeAlias = Any

# Two values that differ by less than this share of their size differ only by rounding.
_RELATIVE_ROUNDING = 1e-9


def as_point(values: Any) -> Point:
    """Three numbers, such as an array (3,), as a tuple of plain floats."""
    x, y, z = values
    return float(x), float(y), float(z)


def unit_vectors(vectors: Any) -> Floats:
    """The vectors (..., k), each scaled to a length of one."""
    vectors = np.asarray(vectors, dtype=float)
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def first_largest(values: Floats) -> int:
    """The index of the largest value in the flattened array.

    Of values that differ only by rounding, the first is taken. So every run picks the same of two symmetric places.
    """
    largest = values.max()
    is_as_large = values >= largest - _RELATIVE_ROUNDING * abs(largest)
    return int(np.argmax(is_as_large))


def joined_ranges(first: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """Join many ranges of whole numbers into one array.

    For example, `first = [5, 20]` and `counts = [3, 2]` give `[0, 0, 0, 1, 1]` and `[5, 6, 7, 20, 21]`.

    Args:
        first: The first number of each range, (ranges,).
        counts: How many numbers each range has, (ranges,).

    Returns:
        For each number the index of its range, and then the numbers themselves. Both are (sum of counts,).
    """
    range_indices = np.arange(len(first)).repeat(counts)
    # Within one range, each number differs by the same amount from its position in the joined array.
    shifts = first - np.cumsum(counts) + counts
    numbers = np.arange(len(range_indices)) + shifts[range_indices]
    return range_indices, numbers


def json_default(value: Any) -> Any:
    """The `default` for `json.dumps`: numpy's arrays and numbers become Python's, and anything else becomes text."""
    if hasattr(value, "tolist"):
        return value.tolist()
    return str(value)


def point_as_text(point: Any) -> str:
    """A point or a direction as a user would type it, such as "[0, 1.5, -20]", to three decimals."""
    # Adding 0.0 turns -0.0 into 0.0.
    coordinates = [round(float(coordinate), 3) + 0.0 for coordinate in point]
    listed = ", ".join(f"{coordinate:.9g}" for coordinate in coordinates)
    return f"[{listed}]"
