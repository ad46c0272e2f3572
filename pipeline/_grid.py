"""The runs of a sweep: from lists of values, from a table, or from the study's own `[sweep]`."""

import math
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal, InvalidOperation
from itertools import product
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, TypeAlias

from pydantic import BeforeValidator

from ..core import InputError, Table
from ..core._sheet import read_sheet
from ..core._units import Count
from ._keys import flattened, parse_value

Rows: TypeAlias = str | PathLike[str] | Iterable[Mapping[str, Any]]


def _lists(given: Any) -> dict[str, list[Any]]:
    if not isinstance(given, Mapping):
        raise InputError("must give a list of values for each key")
    found = {}
    for key, values in flattened(given):
        if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
            raise InputError(f"must be a list of values, not {values!r}", key)
        found[key] = [value.tolist() if hasattr(value, "tolist") else value for value in values]
        if not found[key]:
            raise InputError("must have at least one value", key)
    return found


Varied = Annotated[dict[str, list[Any]], BeforeValidator(_lists)]


class SweepTable(Table):
    """`[sweep]`: what is varied when the command or the call names nothing."""

    vary: Varied = {}
    max_runs: Count = 1000


def parse_vary(texts: Iterable[str]) -> dict[str, list[Any]]:
    """Each KEY=V1,V2,... or KEY=FIRST:LAST:STEP."""
    found = {}
    for text in texts:
        key, _, values = (part.strip() for part in text.partition("="))
        if not key or not values:
            raise InputError(f"--vary takes KEY=V1,V2,... or KEY=FIRST:LAST:STEP, not '{text}'")
        if key in found:
            raise InputError("is varied twice; give all its values at once", key)
        # To TOML, 10:20:05 is a time of day.
        listed = None if re.search(r"(^|,)[^,'\"]*:", values) else parse_value(f"[{values}]")
        found[key] = (
            listed if isinstance(listed, list) else [v for part in values.split(",") for v in _values(part, key)]
        )
    return found


def _values(text: str, key: str) -> list[Any]:
    if not text.strip():
        raise InputError("has an empty value between its commas", key)
    if ":" not in text:
        return [parse_value(text)]
    try:
        first, last, step = map(Decimal, text.split(":"))
        count = math.floor((last - first) / step) + 1
    except (InvalidOperation, ValueError, ArithmeticError):
        count = first = step = 0
    if not 0 < count <= 1_000_000:
        raise InputError(
            f"'{text.strip()}' is not FIRST:LAST:STEP in bare numbers, with a step that leads from one to the other",
            key,
        )
    return [parse_value(f"{first + index * step:f}") for index in range(count)]


def runs_of(
    vary: Mapping[str, list[Any]], rows: Rows | None, tables: Iterable[str], most: int
) -> tuple[list[dict[str, Any]], tuple[str, ...]]:
    """Every row with every combination of the values, the last key changing fastest; and warnings."""
    warnings: tuple[str, ...] = ()
    if isinstance(rows, str | PathLike):
        known = set(tables)

        def is_key(cell: str) -> bool:
            return cell.replace("[", ".").partition(".")[0].lower() in known

        sheet = read_sheet(Path(rows), is_key)
        columns = {key: [_cell(text, sheet.unit(key)) for text in sheet.texts(key)] for key in sheet.headings}
        listed = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
        warnings = sheet.warnings
    else:
        listed = [{}] if rows is None else list(rows)
        if not listed or not all(isinstance(row, Mapping) for row in listed):
            raise InputError("must be a file, or one or more dicts of values by key", "rows")
    if twice := sorted({key for row in listed for key in row} & set(vary)):
        raise InputError("is both varied and given by the rows", twice[0])
    if (count := len(listed) * math.prod(map(len, vary.values()))) > most:
        raise InputError(f"is {most}, and this sweep has {count:,} runs; raise it if that is meant", "sweep.max_runs")
    return [
        {**row, **dict(zip(vary, values, strict=True))} for row in listed for values in product(*vary.values())
    ], warnings


def _cell(text: str, unit: str) -> Any:
    value = parse_value(text.lower() if text.lower() in ("true", "false") else text)
    return f"{text} {unit}" if unit and unit != "-" and isinstance(value, int | float) else value
