"""`[limits]`: a study that goes beyond these is taken to have a typing error, unless it raises them."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Annotated, Any

from pydantic import AfterValidator, Field

from .errors import InputError
from .table import Table
from .units import Count, quantity


class Limits(Table):
    """`[limits]`: the largest counts and sizes that a study may have, which catch typing errors before meshing."""

    count: Count = 200
    """The largest allowed number of bays, of spans, of troughs, of stiffeners in a row, and of stays in a fan."""
    offsets: Count = 500
    """The largest allowed number of lateral offsets of one traffic lane."""
    members: Count = 1000
    """The largest allowed number of cross girders, or of hangers in one plane, in a whole bridge."""
    memory: Annotated[float, quantity("GB", "an amount of memory"), Field(gt=0)] | None = None
    """The largest allowed estimate of the memory that a run needs. Without it, the limit is the memory of the machine
    or of its container.
    """
    table_size: Annotated[float, quantity("MB", "a file's size"), Field(gt=0)] = 500.0
    """The largest allowed size of each CSV file or workbook that the study reads. A workbook counts with its unpacked
    size, which is about ten times its size on disk.
    """


_DEFAULT_LIMITS = Limits()
_LIMITS_IN_FORCE = ContextVar("limits", default=_DEFAULT_LIMITS)


@contextmanager
def limited_by(limits: Limits) -> Iterator[None]:
    """Put a study's limits in force inside a `with` block. Outside any such block the default limits hold."""
    token = _LIMITS_IN_FORCE.set(limits)
    try:
        yield
    finally:
        _LIMITS_IN_FORCE.reset(token)


def refuse_beyond(limit: str, count: int, key: str = "") -> None:
    """Raise an InputError if a count is larger than the limit in force.

    Args:
        limit: The name of a field of `Limits`, such as "members".
        count: The count that the study asks for.
        key: The key in the study that the error names.
    """
    limit_by_name = dict(_LIMITS_IN_FORCE.get())
    most = limit_by_name[limit]
    if count > most:
        raise InputError(f"must be at most {most}, not {count}; if that is intended, raise limits.{limit}", key)


def within_limit(limit: str) -> AfterValidator:
    """A validator that holds a count, or the length of a list, to the field of `Limits` that `limit` names."""

    def check_count(value: Any) -> Any:
        count = value if isinstance(value, int) else len(value)
        refuse_beyond(limit, count)
        return value

    return AfterValidator(check_count)


# A whole number from 1 to `limits.count`.
Several = Annotated[Count, within_limit("count")]
