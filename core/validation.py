"""pydantic's errors as one line that names the key."""

import re
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from . import InputError
from .errors import suggest, within
from .keys import path_of

_WORDING = {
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


def read_table(kind: Any, data: Any, key: str, folder: Path = Path(), registry: Any = None) -> Any:
    """`data` validated as the type `kind`; `key` is where it stands in the study, and `folder` where files do."""
    try:
        return TypeAdapter(kind).validate_python(data, context={"folder": folder, "registry": registry})
    except ValidationError as failure:
        error = failure.errors()[0]
        context = error.get("ctx", {})
        with within(key), within(path_of(data, error["loc"])):
            if isinstance(cause := context.get("error"), InputError):
                raise cause from None
            if error["type"] == "literal_error":
                choices = re.findall(r"'([^']*)'", context["expected"])
                raise InputError(f"cannot be {error['input']!r}; {suggest(str(error['input']), choices)}") from None
            if error["type"] in _WORDING:
                raise InputError(_WORDING[error["type"]].format(input=error["input"], **context)) from None
            raise InputError(str(cause or error["msg"])) from None
