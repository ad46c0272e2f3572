"""The `[[envelope]]` table: actions, and rows of factors on them."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, PlainValidator, TypeAdapter, model_validator

from ....core import InputError, Table
from ....core.errors import suggest
from ....core.table import Name, Names, OneForBoth, OneOrMany, refuse_unknown
from ....core.units import Number, Two
from ....core.validation import read_table
from ...codes.eurocode.data_files import data_file
from ...traffic.placement import HORIZONTAL, VERTICAL
from .search import Factors

_Factors = Annotated[tuple[Number, Number], Two, OneForBoth]
_FACTORS = TypeAdapter(_Factors)


def _factors(value: Any) -> Factors | dict[str, Factors]:
    if isinstance(value, dict):
        refuse_unknown(value, [*VERTICAL, *HORIZONTAL])
        if ("tandem" in value) != ("udl" in value) and "vertical" not in value:
            raise InputError("give both tandem and udl, even if one is 0")
        return read_table(dict[str, _Factors], value, "")
    return _FACTORS.validate_python(value)


_Row = dict[str, Annotated[Any, PlainValidator(_factors)]]


class _OneOf(Table):
    one_of: Annotated[tuple[str, ...], Field(min_length=1)]


_Action = Annotated[
    tuple[
        Annotated[_OneOf, BeforeValidator(lambda value: {"one_of": [value]} if isinstance(value, str) else value)], ...
    ],
    OneOrMany,
]


class _Preset(Table):
    all: _Row
    rows: dict[str, _Row]


@cache
def presets() -> dict[str, _Preset]:
    return read_table(dict[str, _Preset], data_file("combinations"), "")


class Envelope(Table):
    name: Name
    preset: str | None = None
    actions: Annotated[dict[str, _Action], Field(min_length=1)]
    all: _Row = {}  # wherever a row gives no factor of its own
    rows: dict[Name, _Row] = {}
    effects: Names = ()

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.preset is not None and self.preset not in presets():
            raise InputError(f"cannot be '{self.preset}'; {suggest(self.preset, presets())}", "preset")
        if not (self.preset or self.rows or self.all):
            raise InputError("is required, or a preset", "rows")
        known = list(dict.fromkeys(action for row in self.factor_rows.values() for action in row))
        for action in (action for action in self.actions if action not in known):
            raise InputError(f"no row has a factor on it; {suggest(action, known)}", f"actions.{action}")
        for key, row in {"all": self.all, **{f"rows.{name}": row for name, row in self.rows.items()}}.items():
            for action in (action for action in row if action not in self.actions):
                raise InputError(f"is none of the actions; {suggest(action, self.actions)}", f"{key}.{action}")
        return self

    @property
    def factor_rows(self) -> dict[str, dict[str, Any]]:
        preset = presets()[self.preset] if self.preset else _Preset(all={}, rows={})
        found = {name: preset.all | self.all | row for name, row in preset.rows.items()}
        return found | {name: preset.all | self.all | row for name, row in self.rows.items()} or {"1": self.all}

    def members(self) -> Iterator[tuple[str, str]]:
        """Each action's cases and live loads."""
        for action, groups in self.actions.items():
            yield from ((action, name) for group in groups for name in group.one_of)


def factors_on(part: str | None, given: Factors | Mapping[str, Factors]) -> Factors:
    """On a part of a live load, or on a plain case. That stands for all vertical parts, and takes the largest."""
    if not isinstance(given, Mapping):
        return (0.0, 0.0) if part in HORIZONTAL else given
    if part is None:
        return max((given[key] for key in VERTICAL if key in given), key=max, default=(0.0, 0.0))
    return given.get(part) or given.get("vertical" if part in VERTICAL else part, (0.0, 0.0))
