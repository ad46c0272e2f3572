"""The base of every table of a study file."""

from collections.abc import Iterable
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict, model_validator

from ._errors import InputError, suggest


class Table(BaseModel):
    """Immutable, validated parameters that refuse unknown keys.

    A validator that raises `InputError(message, key)` has its key completed to the whole dotted path.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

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


def refuse_repeats(names: Iterable[str]) -> None:
    """For a list of tables that are told apart by `name`."""
    seen: set[str] = set()
    for name in names:
        if name in seen:
            raise InputError(f"the name '{name}' is used twice", f"{name}.name")
        seen.add(name)


def _printable(name: str) -> str:
    if not name.strip() or any(ord(character) < 32 for character in name):
        raise InputError("must be one line of text, not empty")
    return name


Name = Annotated[str, AfterValidator(_printable)]
