"""`[limits]`: beyond these a study is taken to be a slip of the keyboard, unless it raises them."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Annotated, Any

from pydantic import AfterValidator, Field

from .errors import InputError
from .table import Table
from .units import Count, quantity


class Limits(Table):
    count: Count = 200  # of bays, troughs, and stiffeners in a row
    offsets: Count = 500
    members: Count = 1000  # hangers in a plane, or cross girders
    memory: Annotated[float, quantity("GB", "an amount of memory"), Field(gt=0)] | None = None
    table_size: Annotated[float, quantity("MB", "a file's size"), Field(gt=0)] = 500.0  # a workbook counts unpacked


_USUAL = Limits()
_IN_FORCE = ContextVar("limits", default=_USUAL)


@contextmanager
def limited_by(limits: Limits) -> Iterator[None]:
    token = _IN_FORCE.set(limits)
    try:
        yield
    finally:
        _IN_FORCE.reset(token)


def refuse_beyond(limit: str, count: int, key: str = "") -> None:
    if count > (most := getattr(_IN_FORCE.get(), limit)):
        raise InputError(f"must be at most {most}, not {count}; if that is meant, raise limits.{limit}", key)


def within_limit(limit: str) -> AfterValidator:
    """For a count, or for a list's length."""

    def check(value: Any) -> Any:
        refuse_beyond(limit, value if isinstance(value, int) else len(value))
        return value

    return AfterValidator(check)


Several = Annotated[Count, within_limit("count")]
