"""Validating a table with pydantic, and turning pydantic's errors into one line that names the key."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from .errors import InputError, suggest, within
from .keys import dotted_key_of

# By the type of a pydantic error, our message. The fields in braces are filled from the error.
_MESSAGE_BY_ERROR_TYPE = {
    "missing": "is required",
    "greater_than": "must be greater than {gt:g}, not {input}",
    "greater_than_equal": "must be at least {ge:g}, not {input}",
    "less_than": "must be less than {lt:g}, not {input}",
    "less_than_equal": "must be at most {le:g}, not {input}",
    "int_type": "must be a whole number, not {input!r}",
    "bool_type": "must be true or false, not {input!r}",
    "string_type": "must be text in quotes, not {input!r}",
    "tuple_type": "must be a list in square brackets, or tables under a heading in double brackets",
    "dict_type": "must be a table of keys and values",
    "model_type": "must be a table of keys and values",
    "too_short": "must have at least {min_length} entry",
}
# pydantic lists the choices of a Literal as "'top', 'middle' or 'bottom'".
_QUOTED_CHOICE = re.compile(r"'([^']*)'")


def read_table(kind: Any, data: Any, key: str, folder: Path = Path(), registry: Any = None) -> Any:
    """Validate a part of a study, and return it as a value of the type `kind`.

    Args:
        kind: A `Table` class, or any other type that pydantic can validate.
        data: The part as the user gave it.
        key: Its dotted key in the study.
        folder: The folder that its file names count from.
        registry: The study's plug-ins, for a table that may name one.

    Raises:
        InputError: For the first thing that is wrong, with its whole dotted key.
    """
    context = {"folder": folder, "registry": registry}
    try:
        return TypeAdapter(kind).validate_python(data, context=context)
    except ValidationError as failure:
        first_error = failure.errors()[0]
        inner_key = dotted_key_of(data, first_error["loc"])
        with within(key), within(inner_key):
            raise _as_input_error(first_error) from None


def _as_input_error(error: Mapping[str, Any]) -> InputError:
    """One entry of pydantic's list of errors, in our words."""
    details = error.get("ctx", {})
    given = error["input"]
    raised_by_validator = details.get("error")
    if isinstance(raised_by_validator, InputError):
        return raised_by_validator
    if error["type"] == "literal_error":
        choices = _QUOTED_CHOICE.findall(details["expected"])
        return InputError(f"cannot be {given!r}; {suggest(str(given), choices)}")
    if error["type"] in _MESSAGE_BY_ERROR_TYPE:
        message = _MESSAGE_BY_ERROR_TYPE[error["type"]]
        return InputError(message.format(input=given, **details))
    return InputError(str(raised_by_validator or error["msg"]))
