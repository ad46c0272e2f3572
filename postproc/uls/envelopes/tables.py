"""The `[[envelope]]` table: actions, and rows of factors on them."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Annotated, Any, Self, TypeAlias

from pydantic import BeforeValidator, Field, PlainValidator, TypeAdapter, model_validator

from ....core import InputError, Table
from ....core.errors import suggest
from ....core.table import Name, Names, OneForBoth, OneOrMany, refuse_unknown
from ....core.units import Number, Two
from ....core.validation import read_table
from ...codes.eurocode.data_files import data_file
from ...traffic.placement import HORIZONTAL, VERTICAL
from .search import Factors

# What a row gives for one action: one pair of factors, or a pair for each part of a traffic load.
ActionFactors: TypeAlias = Factors | Mapping[str, Factors]
_NO_FACTORS: Factors = (0.0, 0.0)

_FactorPair = Annotated[tuple[Number, Number], Two, OneForBoth]
_FACTOR_PAIR_READER = TypeAdapter(_FactorPair)


def _read_action_factors(given: Any) -> ActionFactors:
    if not isinstance(given, dict):
        return _FACTOR_PAIR_READER.validate_python(given)
    refuse_unknown(given, [*VERTICAL, *HORIZONTAL])
    has_only_one_of_the_two = ("tandem" in given) != ("udl" in given)
    if has_only_one_of_the_two and "vertical" not in given:
        raise InputError("give a factor for both `tandem` and `udl`, even if one of them is 0")
    return read_table(dict[str, _FactorPair], given, "")


# The factors of one row, by action.
_Row = dict[str, Annotated[Any, PlainValidator(_read_action_factors)]]


class _OneOf(Table):
    """`{ one_of = [...] }` in the `actions` of an `[[envelope]]`: loads that never act together."""

    one_of: Annotated[tuple[str, ...], Field(min_length=1)]
    """The names of load cases or live loads. Only the worst of them acts in each combination."""


def _name_as_group(given: Any) -> Any:
    """A bare name stands for a group with that one load."""
    return {"one_of": [given]} if isinstance(given, str) else given


_Group = Annotated[_OneOf, BeforeValidator(_name_as_group)]
# An action is one or more groups, which act together.
_Action = Annotated[tuple[_Group, ...], OneOrMany]


class _Preset(Table):
    """A `preset` of an `[[envelope]]`: the rows of factors that a design code gives."""

    all: _Row
    """The factor on each action, for every row that does not give its own factor."""
    rows: dict[str, _Row]
    """The factors on the actions, by the name of each row."""


@cache
def _presets() -> dict[str, _Preset]:
    return read_table(dict[str, _Preset], data_file("combinations"), "")


class Envelope(Table):
    """`[[envelope]]`: the worst combination of actions for each effect, from rows of partial factors."""

    name: Name
    """The name of the envelope. Each effect gets two load cases, "NAME max EFFECT" and "NAME min EFFECT"."""
    preset: str | None = None
    """The name of a built-in set of rows: "en1990-road", "en1990-rail" or "messina". If it is left out, `rows` or `all`
    must give the factors.
    """
    actions: Annotated[dict[str, _Action], Field(min_length=1)]
    """The loads of each action, by the action's name. Give one load case or live load, or a list of loads that all act,
    or { one_of = [...] } for loads that never act together.
    """
    all: _Row = {}
    """The factor on each action, for every row that does not give its own factor. These factors replace those in the
    preset's `all`. If there are no rows, they form the only combination.
    """
    rows: dict[Name, _Row] = {}
    """The combinations, by name. Each gives a factor on each action: a number, or [favourable, unfavourable], or a
    table by part of a live load. An action with no factor is absent. A row replaces the preset's row of the same name.
    """
    effects: Names = ()
    """The effects for which the worst combinations are found, written as for a `[[live_load]]`. If it is left out, they
    are the effects of the envelope's first live load, or else every cut and every probe.
    """

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.preset is not None and self.preset not in _presets():
            raise InputError(f"cannot be '{self.preset}'; {suggest(self.preset, _presets())}", "preset")
        if not (self.preset or self.rows or self.all):
            raise InputError("is required, unless `preset` or `all` gives the factors", "rows")
        factored_actions = [action for row in self.factor_rows.values() for action in row]
        for action in self.actions:
            if action not in factored_actions:
                raise InputError(
                    f"no row has a factor on this action; {suggest(action, factored_actions)}", f"actions.{action}"
                )
        self._refuse_unknown_actions(self.all, "all")
        for name, row in self.rows.items():
            self._refuse_unknown_actions(row, f"rows.{name}")
        return self

    def _refuse_unknown_actions(self, row: Mapping[str, ActionFactors], key: str) -> None:
        for action in row:
            if action not in self.actions:
                raise InputError(
                    f"is not one of the envelope's actions; {suggest(action, self.actions)}", f"{key}.{action}"
                )

    @property
    def factor_rows(self) -> dict[str, dict[str, ActionFactors]]:
        """The factors on each action, by the name of the row.

        The rows are the preset's and the table's own. Where a row is silent, the table's `all` holds, and then the
        preset's. If there is no row, `all` is the only one.
        """
        preset = _presets()[self.preset] if self.preset else _Preset(all={}, rows={})
        rows = preset.rows | self.rows
        if not rows:
            return {"1": self.all}
        return {name: preset.all | self.all | row for name, row in rows.items()}

    def actions_and_loads(self) -> Iterator[tuple[str, str]]:
        """The name of each action with that of each of its load cases and live loads, as pairs."""
        for action, groups in self.actions.items():
            for group in groups:
                for load in group.one_of:
                    yield action, load

    @property
    def load_names(self) -> list[str]:
        """The load cases and live loads of all its actions."""
        return [load for _, load in self.actions_and_loads()]


def factors_on_case(given: ActionFactors) -> Factors:
    """The factors on a plain load case. If they are given by part, it takes the largest of the vertical parts."""
    if not isinstance(given, Mapping):
        return given
    on_vertical_parts = [given[part] for part in VERTICAL if part in given]
    return max(on_vertical_parts, key=max, default=_NO_FACTORS)


def factors_on_part(part: str, given: ActionFactors) -> Factors:
    """The factors on one part of a live load, such as "tandem" or "braking".

    A lone pair, or the pair under "vertical", holds for every vertical part. A horizontal part must be named.
    """
    if not isinstance(given, Mapping):
        return _NO_FACTORS if part in HORIZONTAL else given
    if part in given:
        return given[part]
    if part in VERTICAL:
        return given.get("vertical", _NO_FACTORS)
    return _NO_FACTORS
