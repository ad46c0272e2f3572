"""The rows of a sweep in a CSV file or a workbook. Each heading is a dotted key, and each row is one run."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ...core import InputError
from ...core.keys import parse_value
from ...core.limits import Limits
from ...core.sheets.file_size import refuse_large_table
from ...core.sheets.sheet import Sheet, read_sheet
from ...core.units import NUMBER, PURE

_NUMBER = re.compile(NUMBER)


def read_row_file(path: Path, top_level_keys: Iterable[str]) -> Sheet:
    """Read the file. Its header is known by headings that begin with one of a study's top-level keys."""
    known_keys = set(top_level_keys)

    def is_dotted_key(heading: str) -> bool:
        first_part, _, _ = heading.replace("[", ".").partition(".")
        return first_part.lower() in known_keys

    refuse_large_table(path, Limits().table_size, advice="a sweep cannot read its rows from so large a file")
    return read_sheet(path, is_dotted_key)


def changes_by_row(sheet: Sheet) -> list[dict[str, Any]]:
    """For each row of the file, its values by dotted key."""
    keys = sheet.headings
    columns = [_values_of_column(sheet, key) for key in keys]
    rows = zip(*columns, strict=True)
    return [dict(zip(keys, row, strict=True)) for row in rows]


def _values_of_column(sheet: Sheet, key: str) -> list[Any]:
    unit = sheet.unit(key)
    has_unit = unit != "" and unit not in PURE
    values = []
    for row_index, text in enumerate(sheet.texts(key)):
        # A spreadsheet writes TRUE and FALSE, and TOML knows them only in lower case.
        if text.lower() in ("true", "false"):
            text = text.lower()
        try:
            value = parse_value(text)
        except InputError as error:
            raise sheet.error(error.message, row_index, key) from None
        if has_unit:
            value = _with_unit(value, unit)
        values.append(value)
    return values


def _with_unit(value: Any, unit: str) -> Any:
    """Give a heading's unit to every bare number in a cell: those in a list too, and ".5", which is text to TOML."""
    if isinstance(value, list):
        return [_with_unit(entry, unit) for entry in value]
    if isinstance(value, dict):
        return {key: _with_unit(entry, unit) for key, entry in value.items()}
    if _NUMBER.fullmatch(str(value)):
        return f"{value} {unit}"
    return value
