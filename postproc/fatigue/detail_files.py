"""A file that lists many details, one in each row."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from ...core import InputError
from ...core.errors import suggest
from ...core.sheets.headings import folded
from ...core.sheets.sheet import Sheet, read_sheet
from ...core.validation import read_table
from ..codes.lookup import design_code, has_named_categories
from ..traffic.fleet import StressPart
from .tables import Detail


class _Quantity(NamedTuple):
    """What a column of numbers holds. The noun is for messages."""

    unit: str
    noun: str


class _RangeKey(NamedTuple):
    """What a column of stress ranges stands for."""

    part: StressPart
    load_name: str


_STRESS = _Quantity("MPa", "a stress")
_LENGTH = _Quantity("mm", "a length")
_NUMBER = _Quantity("", "a number")
# The keys of a detail that may have a column. None means that the column holds text.
_QUANTITY_BY_KEY: Mapping[str, _Quantity | None] = {
    "name": None,
    "type": None,
    "curve": None,
    "ground": None,
    "welded": None,
    "root": None,
    "category": _STRESS,
    "permanent": _STRESS,
    "fy": _STRESS,
    "gamma_mf": _NUMBER,
    "gamma_ff": _NUMBER,
    "scf": _NUMBER,
    "length": _LENGTH,
    "thickness": _LENGTH,
    "other_thickness": _LENGTH,
    "eccentricity": _LENGTH,
    "joint_distance": _LENGTH,
    "angle": _Quantity("deg", "an angle"),
}
# Columns with these headings are not read.
_REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks")
_FLAG_BY_WORD = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_STRENGTH_KEYS = ("category", "type")
_PARTS: tuple[StressPart, ...] = ("global", "local")


def details_in_file(defaults: Detail, load_names: Sequence[str], warnings: list[str]) -> Iterator[Detail]:
    """Make a detail of each row of a file.

    Args:
        defaults: The `[[detail]]` that names the file. Its other keys hold for every row that does not give them.
        load_names: The trains, lorries and load models that a column of ranges may be named after.
        warnings: Any doubt about the file is added to these.
    """
    assert defaults.table
    key_by_heading = {folded(key): key for key in _QUANTITY_BY_KEY}
    range_key_by_heading = _range_keys_by_heading(load_names)
    sheet = read_sheet(defaults.table, [*key_by_heading, *range_key_by_heading], defaults.sheet)
    warnings += sheet.warnings

    columns: dict[str | _RangeKey, Sequence[Any]] = {"name": sheet.texts("name")}
    for heading in sheet.headings:
        if folded(heading) in _REMARKS:
            continue
        key = key_by_heading.get(folded(heading)) or range_key_by_heading.get(folded(heading))
        if key is None:
            advice = suggest(heading, [*_QUANTITY_BY_KEY, *load_names, "note"])
            raise InputError(f"is not a known column; {advice}", f"column '{heading}'", sheet.source)
        if key in columns and key != "name":
            raise InputError(
                "gives the same key or the same range as another column. Remove one of the two",
                f"column '{heading}'",
                sheet.source,
            )
        columns[key] = _read_column(sheet, heading, key, defaults.code)

    for row_index, row_number in enumerate(sheet.rows):
        cells = {key: column[row_index] for key, column in columns.items()}
        try:
            detail = _detail_of_row(cells, defaults)
        except InputError as error:
            raise InputError(error.message, f"row {row_number}, {error.key}", sheet.source) from None
        yield detail


def _range_keys_by_heading(load_names: Sequence[str]) -> dict[str, _RangeKey]:
    """A column of ranges is headed "global EN5" or "EN5 global", or the same with "local". "EN5" alone is global."""
    key_by_heading = {}
    for name in load_names:
        key_by_heading[folded(f" {name}")] = _RangeKey("global", name)
        for part in _PARTS:
            key_by_heading[folded(f"{part} {name}")] = _RangeKey(part, name)
    for name in load_names:
        for part in _PARTS:
            key_by_heading[folded(f"{name} {part}")] = _RangeKey(part, name)
    return key_by_heading


def _read_column(sheet: Sheet, heading: str, key: str | _RangeKey, code_name: str) -> Sequence[Any]:
    quantity = _STRESS if isinstance(key, _RangeKey) else _QUANTITY_BY_KEY[key]
    is_named_category = key == "category" and has_named_categories(design_code(code_name))
    if quantity and not is_named_category:
        return sheet.numbers(heading, quantity.unit, quantity.noun).tolist()
    texts = sheet.texts(heading)
    if key in ("ground", "welded", "curve"):
        return [_FLAG_BY_WORD.get(text.lower(), text.lower()) for text in texts]
    if key == "root":
        # It may be the name of a detail, which keeps its capitals.
        return [_FLAG_BY_WORD.get(text.lower(), text) for text in texts]
    return texts


def _detail_of_row(cells: Mapping[str | _RangeKey, Any], defaults: Detail) -> Detail:
    row_keys: dict[str, Any] = {"code": defaults.code}
    for key, cell in cells.items():
        if isinstance(key, _RangeKey):
            default_ranges = defaults.given_ranges(key.part) or {}
            ranges = row_keys.setdefault(key.part, dict(default_ranges))
            ranges[key.load_name] = cell
        else:
            row_keys[key] = cell

    default_keys = defaults.model_fields_set - {"name", "table", "sheet"}
    default_by_key = {key: value for key, value in dict(defaults).items() if key in default_keys}
    # A row that has a category or a type takes neither of them from the defaults.
    if not any(key in row_keys for key in _STRENGTH_KEYS):
        row_keys |= {key: value for key, value in default_by_key.items() if key in _STRENGTH_KEYS}
    detail = read_table(Detail, row_keys, "")

    settled_keys = {*detail.model_fields_set, *_STRENGTH_KEYS}
    return detail.model_copy(update={key: value for key, value in default_by_key.items() if key not in settled_keys})
