"""A study's input as it was read, in base units, for the report's section "Input".

The study is walked in two forms side by side. `value` is a part as it was read, in base units and with its defaults.
`typed` is the same part as the user typed it, or None where the user left it out.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel

from ...core.table import Table
from ..study.schema import quantity_of, type_of
from ..study.study import Study

# The report shows these keys of a study in other places.
_SHOWN_ELSEWHERE = ("title", "assumptions", "solver")


@dataclass(frozen=True)
class InputValue:
    """One value of a study, as the report shows it.

    Attributes:
        table: The dotted path of the table that holds it. It is empty for a value that is in no table.
        key: Its key in that table.
        text: The value itself.
        unit: Its unit, or an empty text.
        is_default: The user did not give it.
    """

    table: str
    key: str
    text: str
    unit: str
    is_default: bool


def input_values_by_table(study: Study) -> dict[str, list[InputValue]]:
    """Every value that the study gives, and each default that enters the results, by the path of its table."""
    values_by_table = defaultdict(list)
    for key, typed in study.given.items():
        if key not in study.tables or key in _SHOWN_ELSEWHERE:
            continue
        for input_value in _values_in(study.tables[key], typed, path=key, is_default=False):
            values_by_table[input_value.table].append(input_value)
    return dict(values_by_table)


def _values_in(value: Any, typed: Any, path: str, is_default: bool) -> Iterator[InputValue]:
    """Those in a table, in a list of tables, or in a plain value that is in no table. `path` is its dotted key."""
    if isinstance(value, BaseModel):
        yield from _values_in_table(value, typed, path, is_default)
    elif _is_list_of_tables(value):
        yield from _values_in_list(value, typed, path, is_default)
    else:
        yield _input_value(value, typed, table="", key=path, unit="", is_default=is_default)


def _values_in_table(table: BaseModel, typed: Any, path: str, is_default: bool) -> Iterator[InputValue]:
    typed_keys = _as_typed_table(typed)
    fields = type(table).model_fields
    # A plug-in's `kind` chooses its class, and is no field of that class.
    if "kind" in typed_keys and "kind" not in fields:
        yield InputValue(table=path, key="kind", text=str(typed_keys["kind"]), unit="", is_default=False)

    idle_names = table.idle_keys() if isinstance(table, Table) else ()
    for name, field in fields.items():
        value = getattr(table, name)
        # An entry's name is shown as a part of its path.
        if name == "name" or value is None:
            continue
        quantity = quantity_of(type_of(field))
        is_field_default = is_default or name not in table.model_fields_set
        # Of the defaults, only the numbers are shown that enter the results. A table may hold such numbers.
        enters_results = bool(quantity and value) and name not in idle_names
        if is_field_default and not enters_results and not isinstance(value, BaseModel):
            continue

        key = field.alias or name
        if isinstance(value, BaseModel) or _is_list_of_tables(value):
            yield from _values_in(value, typed_keys.get(key), f"{path}.{key}", is_field_default)
        else:
            unit = quantity.unit if quantity else ""
            yield _input_value(value, typed_keys.get(key), table=path, key=key, unit=unit, is_default=is_field_default)


def _values_in_list(entries: tuple[Any, ...], typed: Any, path: str, is_default: bool) -> Iterator[InputValue]:
    """Each entry's path ends in its name, or in its index if it has no name."""
    typed_entries = typed if isinstance(typed, list | tuple) else [typed for _ in entries]
    for index, (entry, typed_entry) in enumerate(zip(entries, typed_entries, strict=False)):
        label = getattr(entry, "name", None) or index
        yield from _values_in(entry, typed_entry, f"{path}.{label}", is_default)


def _input_value(value: Any, typed: Any, *, table: str, key: str, unit: str, is_default: bool) -> InputValue:
    # A value that has no single unit is shown as it was typed.
    text = _as_text(value) if unit or typed is None else _as_text(typed)
    # A word in place of a number has no unit. "N*mm" is shown as "N mm", and "mm^2" as "mm2".
    shown_unit = "" if isinstance(value, str) else unit.replace("*", " ").replace("^", "")
    return InputValue(table=table, key=key, text=text, unit=shown_unit, is_default=is_default)


def _as_typed_table(typed: Any) -> Mapping[str, Any]:
    """A single word in place of a table stands for the table's `kind`."""
    if isinstance(typed, Mapping):
        return typed
    if isinstance(typed, str):
        return {"kind": typed}
    return {}


def _is_list_of_tables(value: Any) -> bool:
    return isinstance(value, tuple) and any(isinstance(entry, BaseModel) for entry in value)


def _as_text(value: Any) -> str:
    if isinstance(value, Mapping):
        pairs = [f"{key}: {_as_text(entry)}" for key, entry in value.items()]
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list | tuple):
        entries = [_as_text(entry) for entry in value]
        return "[" + ", ".join(entries) + "]"
    if isinstance(value, float):
        return f"{value:.10g}"
    if isinstance(value, bool):
        return "true" if value else "false"
    return str(value)
