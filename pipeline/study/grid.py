"""The runs of a sweep: from lists of values, from a table, or from the study's own `[sweep]`."""

import math
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from decimal import Decimal
from itertools import islice, pairwise, product
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, TypeAlias

from pydantic import BeforeValidator

from ...core import InputError, Table
from ...core.errors import within
from ...core.keys import flattened, parse_value
from ...core.limits import Limits
from ...core.nesting import refuse_unbounded
from ...core.sheets.sheet import Sheet, read_sheet, refuse_large_table
from ...core.units import NUMBER, PURE, Count, convert

Rows: TypeAlias = str | PathLike[str] | Iterable[Mapping[str, Any]]
# No `sweep.max_runs` allows more.
MOST_RUNS = 1_000_000
_TOO_MANY = f"gives more than the {MOST_RUNS:,} runs that any sweep may have"
_NUMBER = re.compile(NUMBER)


def _lists(given: Any) -> dict[str, list[Any]]:
    if not isinstance(given, Mapping):
        raise InputError("must give a list of values for each key")
    refuse_unbounded(given)
    lists = {}
    for key, values in flattened(given):
        if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
            raise InputError(f"must be a list of values, not {values!r}", key)
        lists[key] = [value.tolist() if hasattr(value, "tolist") else value for value in _listed(values, key)]
        if not lists[key]:
            raise InputError("must have at least one value", key)
        if any(isinstance(value, float) and not math.isfinite(value) for value in lists[key]):
            raise InputError("must have finite values", key)
        refuse_unbounded(lists[key], key)
    return lists


def _listed(values: Iterable[Any], key: str) -> list[Any]:
    """The values may be a range or a generator with no end."""
    listed = list(islice(values, MOST_RUNS + 1))
    if len(listed) > MOST_RUNS:
        raise InputError(_TOO_MANY, key)
    return listed


Varied = Annotated[dict[str, list[Any]], BeforeValidator(_lists)]


class SweepTable(Table):
    """`[sweep]`: what is varied when the command or the call names nothing."""

    vary: Varied = {}
    max_runs: Count = 1000


def parse_vary(texts: Iterable[str]) -> dict[str, list[Any]]:
    """Each KEY=V1,V2,... or KEY=FIRST:LAST:STEP."""
    varied: dict[str, list[Any]] = {}
    for text in texts:
        key, _, values = (part.strip() for part in text.partition("="))
        if not key or not values:
            raise InputError(f"--vary takes KEY=V1,V2,... or KEY=FIRST:LAST:STEP, not '{text}'")
        if key in varied:
            raise InputError("is varied twice; give all its values at once", key)
        with within(key):
            varied[key] = _parse_values(values, room=MOST_RUNS // max(math.prod(map(len, varied.values())), 1))
    return varied


def _parse_values(text: str, room: int) -> list[Any]:
    """`room` is the most values that there may be."""
    # To TOML, 10:20:05 is a time of day.
    if not re.search(r"(^|,)[^,'\"]*:", text) and isinstance(listed := parse_value(f"[{text}]"), list):
        return listed
    parts = [part.strip() for part in text.split(",")]
    if "" in parts:
        raise InputError("has an empty value between its commas")
    _refuse_slips(parts)
    values: list[Any] = []
    for part in parts:
        values += _steps(part, room - len(values)) if ":" in part else [parse_value(part)]
    return values


def _refuse_slips(parts: list[str]) -> None:
    """Commas divide the values, so "1,000" is two of them, and in "3,4,5 m" only the last is in metres."""
    for before, part in pairwise(parts):
        if re.fullmatch(r"[-+]?\d{1,3},0\d\d(?!\d).*", f"{before},{part}"):
            raise InputError(f"'{before},{part}' is two values; write numbers with no thousands separator")
    *bare, last = parts
    number = _NUMBER.match(last)
    if not (bare and number and all(map(_NUMBER.fullmatch, bare))):
        return
    for unit in ("mm", "N", "N*mm", "MPa", "N/mm"):
        with suppress(InputError):
            converted = convert(last, unit, "")
            break
    else:
        return
    # A slip, if the value before the last is nearer to the last as it is written than to what it stands for.
    if _apart(float(bare[-1]), float(number[0])) < _apart(float(bare[-1]), converted):
        raise InputError(f"only '{last}' has a unit, so {bare[-1]} would be in {unit}; give each value its unit")


def _apart(first: float, second: float) -> float:
    """How many times the larger is the smaller."""
    smaller, larger = sorted(map(abs, (first, second)))
    return larger / smaller if smaller else math.inf


def _steps(text: str, room: int) -> list[int] | list[float]:
    """FIRST:LAST:STEP. Decimal arithmetic makes 0.1:0.3:0.1 end on 0.3."""
    try:
        first, last, step = map(Decimal, text.split(":"))
        is_sound = all(map(math.isfinite, (first, last, step))) and float(step) != 0 and (last - first) / step >= 0
    except (ValueError, ArithmeticError):
        first = last = step = Decimal(0)
        is_sound = False
    if not is_sound:
        raise InputError(
            f"'{text}' is not FIRST:LAST:STEP in bare, finite numbers, with a step that leads from one to the other"
        )
    if (last - first) / step >= room:
        raise InputError(f"'{text}' {_TOO_MANY}")
    indices = range(int((last - first) / step) + 1)
    if all(int(number.as_tuple().exponent) >= 0 for number in (first, step)):
        return [int(first + index * step) for index in indices]
    return [float(first + index * step) for index in indices]


def runs_of(
    vary: Mapping[str, list[Any]], rows: Rows | None, tables: Iterable[str], most: int
) -> tuple[list[dict[str, Any]], tuple[str, ...]]:
    """Every row with every combination of the values, the last key changing fastest; and warnings."""
    warnings: tuple[str, ...] = ()
    if isinstance(rows, str | PathLike):
        known = set(tables)

        def is_key(cell: str) -> bool:
            return cell.replace("[", ".").partition(".")[0].lower() in known

        refuse_large_table(Path(rows), Limits().table_size, "it cannot be the rows of a sweep")
        sheet = read_sheet(Path(rows), is_key)
        _refuse_many(sheet.row_count, vary, most)
        columns = {key: _column(sheet, key) for key in sheet.headings}
        listed = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
        warnings = sheet.warnings
    else:
        listed = [{}] if rows is None else _listed(rows, "rows")
        if not listed or not all(isinstance(row, Mapping) for row in listed):
            raise InputError("must be a file, or one or more dicts of values by key", "rows")
        _refuse_many(len(listed), vary, most)
        refuse_unbounded(listed, "rows")
    if twice := sorted({key for row in listed for key in row} & set(vary)):
        raise InputError("is both varied and given by the rows", twice[0])
    return [
        {**row, **dict(zip(vary, values, strict=True))} for row in listed for values in product(*vary.values())
    ], warnings


def _refuse_many(row_count: int, vary: Mapping[str, list[Any]], most: int) -> None:
    count = row_count * math.prod(map(len, vary.values()))
    if count > MOST_RUNS:
        raise InputError(f"is {most}, and this sweep {_TOO_MANY}", "sweep.max_runs")
    if count > most:
        raise InputError(f"is {most}, and this sweep has {count:,} runs; raise it if that is meant", "sweep.max_runs")


def _column(sheet: Sheet, key: str) -> list[Any]:
    unit = "" if sheet.unit(key) in PURE else sheet.unit(key)
    values = []
    for row, text in enumerate(sheet.texts(key)):
        try:
            value = parse_value(text.lower() if text.lower() in ("true", "false") else text)
        except InputError as error:
            raise sheet.error(error.message, row, key) from None
        values.append(_with_unit(value, unit) if unit else value)
    return values


def _with_unit(value: Any, unit: str) -> Any:
    """A heading's unit is that of every bare number under it, in a list too, and of ".5", which is text to TOML."""
    if isinstance(value, list):
        return [_with_unit(item, unit) for item in value]
    if isinstance(value, dict):
        return {key: _with_unit(item, unit) for key, item in value.items()}
    return f"{value} {unit}" if _NUMBER.fullmatch(str(value)) else value
