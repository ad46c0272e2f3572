"""The base of every table of a study file, and the types of its names, lists and files."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    PlainValidator,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from .errors import InputError, suggest
from .reads import note_read


class Table(BaseModel):
    """Immutable, validated parameters that refuse unknown keys.

    A validator that raises `InputError(message, key)` has its key completed to the whole dotted path.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def idle_keys(self) -> Collection[str]:
        """The keys whose defaults have no effect in this table, so that a report need not list them."""
        return ()

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        if isinstance(given, dict):
            known_keys = [field.alias or name for name, field in cls.model_fields.items()]
            refuse_unknown(given, known_keys)
        return given


def refuse_unknown(given: Iterable[str], known: list[str]) -> None:
    """Raise an InputError for the first of the `given` keys that is not `known`, and suggest the nearest."""
    for key in given:
        if key not in known:
            raise InputError(f"unknown key; {suggest(str(key), known)}", str(key))


# For each class that some `Kinds` has, the value of `kind` that selects it.
KIND_BY_CLASS: dict[type[Table], str] = {}


@dataclass(frozen=True, eq=False)
class Kinds:
    """The classes that a table may have, by the value of its key `kind`."""

    classes: Mapping[str, type[Table]]

    def __post_init__(self) -> None:
        KIND_BY_CLASS.update({table_class: kind for kind, table_class in self.classes.items()})

    def read(self, given: Any, info: ValidationInfo) -> Table:
        """Validate a table's other keys with the class that its `kind` names."""
        if type(given) in self.classes.values():
            return given
        if not isinstance(given, dict):
            raise InputError("must be a table of keys and values")
        other_keys = dict(given)
        kind = other_keys.pop("kind", None)
        if kind is None:
            raise InputError(f"is required; choose from {', '.join(self.classes)}", "kind")
        if not isinstance(kind, str) or kind not in self.classes:
            raise InputError(f"cannot be {kind!r}; {suggest(str(kind), self.classes)}", "kind")
        return self.classes[kind].model_validate(other_keys, context=info.context)


@dataclass(frozen=True)
class ShortForm:
    """Says, for the schema, which further form of a value the validator before this mark accepts.

    Example:
        Annotated[Number, BeforeValidator(true_as_one), ShortForm("true or false")]
    """

    words: str


def by_kind(kinds: Mapping[str, type[Table]]) -> PlainValidator:
    """A validator for a table whose key `kind` picks its class from `kinds`."""
    return PlainValidator(Kinds(kinds).read)


def _one_line_of_text(name: str) -> str:
    # The control characters, such as a line break or a tab, are those that come before the space.
    has_control_character = any(character < " " for character in name)
    if not name.strip() or has_control_character:
        raise InputError("must be one line of text, not empty")
    return name


def _with_distinct_names(tables: tuple[Any, ...]) -> tuple[Any, ...]:
    names: set[str] = set()
    for table in tables:
        if table.name in names:
            raise InputError(f"the name '{table.name}' is used twice", f"{table.name}.name")
        names.add(table.name)
    return tables


def _as_list(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return value
    return [value]


def _as_pair(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return value
    return [value, value]


def _name_or_validated(value: Any, validate: ValidatorFunctionWrapHandler) -> Any:
    if isinstance(value, str):
        return value
    return validate(value)


def _existing_file(path: Path, info: ValidationInfo) -> Path:
    context = info.context or {}
    study_folder = context.get("folder", Path())
    file = study_folder / path
    if not file.is_file():
        raise InputError(f"there is no file {file}")
    note_read(file)
    return file


Name = Annotated[str, AfterValidator(_one_line_of_text)]
"""The type of a key that names something, as in `name: Name`. It is one line of text, and not empty."""

NamedOnce = AfterValidator(_with_distinct_names)
"""Marks a list of tables in which no two may have the same `name`: `Annotated[tuple[MyTable, ...], NamedOnce]`."""

OneOrMany = BeforeValidator(_as_list)
"""Marks a list that may be written as its only entry, without brackets."""

Names = Annotated[tuple[str, ...], OneOrMany]
"""The type of a key that lists names. A study may write `cases = "dead"` or `cases = ["dead", "wind"]`.

The value is always a tuple. Whether the names exist is for the table or its stage to check.
"""

OneForBoth = BeforeValidator(_as_pair)
"""Marks a pair that may be written as one value, where both are the same."""

OrName = WrapValidator(_name_or_validated)
"""Marks a value that may be given by a name instead. The name is kept as text."""

File = Annotated[Path, AfterValidator(_existing_file)]
"""The type of a key that names a file. The path counts from the study file's folder, and the file must exist."""
