"""The base of every table of a study file."""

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
        """The keys whose defaults do nothing here, and which a report need not list."""
        return ()

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, data: Any) -> Any:
        if isinstance(data, dict):
            refuse_unknown(data, [field.alias or name for name, field in cls.model_fields.items()])
        return data


def refuse_unknown(given: Iterable[str], known: list[str]) -> None:
    for key in given:
        if key not in known:
            raise InputError(f"unknown key; {suggest(str(key), known)}", str(key))


def _named_once(tables: tuple[Any, ...]) -> tuple[Any, ...]:
    seen: set[str] = set()
    for name in (table.name for table in tables):
        if name in seen:
            raise InputError(f"the name '{name}' is used twice", f"{name}.name")
        seen.add(name)
    return tables


# For a list of tables that are told apart by `name`.
NamedOnce = AfterValidator(_named_once)
# For a list that may be written as its only entry.
OneOrMany = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value])


Names = Annotated[tuple[str, ...], OneOrMany]
# For a pair that may be written as one value, where both are the same.
OneForBoth = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value] * 2)
# For a value that may be given by a name instead.
OrName = WrapValidator(lambda value, handler: value if isinstance(value, str) else handler(value))


@dataclass(frozen=True, eq=False)
class Kinds:
    classes: Mapping[str, type[Table]]

    def read(self, data: Any, info: ValidationInfo) -> Table:
        kinds = self.classes
        if not isinstance(data, dict):
            raise InputError("must be a table of keys and values")
        rest = dict(data)
        kind = rest.pop("kind", None)
        if kind is None:
            raise InputError(f"is required; choose from {', '.join(kinds)}", "kind")
        if not isinstance(kind, str) or kind not in kinds:
            raise InputError(f"cannot be {kind!r}; {suggest(str(kind), kinds)}", "kind")
        return kinds[kind].model_validate(rest, context=info.context)


def by_kind(kinds: Mapping[str, type[Table]]) -> PlainValidator:
    """For a table whose `kind` picks its class."""
    return PlainValidator(Kinds(kinds).read)


def _existing(path: Path, info: ValidationInfo) -> Path:
    found = (info.context or {}).get("folder", Path()) / path
    if not found.is_file():
        raise InputError(f"there is no file {found}")
    note_read(found)
    return found


# A path that counts from the study file's folder.
File = Annotated[Path, AfterValidator(_existing)]


def _printable(name: str) -> str:
    if not name.strip() or any(ord(character) < 32 for character in name):
        raise InputError("must be one line of text, not empty")
    return name


Name = Annotated[str, AfterValidator(_printable)]
