"""Names for the array types used in annotations."""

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


def as_point(values: Any) -> Point:
    x, y, z = values
    return float(x), float(y), float(z)


def unit(vectors: Any) -> Floats:
    """Vectors (..., k) scaled to length one."""
    vectors = np.asarray(vectors, dtype=float)
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def first_largest(values: Floats) -> int:
    """The flat index of the largest. Of those that differ only by rounding it is the first, and never flickers."""
    return int(np.argmax(values >= values.max() - 1e-9 * abs(values.max())))


def counted_out(first: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """So many whole numbers from each of `first`, all in one array; and before them, the index of each one's start."""
    index = np.arange(len(first)).repeat(counts)
    return index, np.arange(len(index)) + (first - np.cumsum(counts) + counts)[index]


def plain(value: Any) -> Any:
    """For `json.dumps`, of what it cannot write itself."""
    return value.tolist() if hasattr(value, "tolist") else str(value)


def spell(point: Any) -> str:
    """A point or direction as a user would type it."""
    return "[" + ", ".join(f"{round(float(value), 3) + 0.0:.9g}" for value in point) + "]"
