"""The base of the tables that users make in Python, and the plain values that such tables and NumPy's stand for."""

from collections.abc import Callable, Mapping
from os import PathLike, fspath
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from .errors import InputError
from .nesting import DEEPEST, MOST_VALUES, TOO_DEEP, TOO_MANY_VALUES, refuse_unbounded
from .plugins import plugins_in_force
from .table import KIND_BY_CLASS, Table
from .validation import read_table

if TYPE_CHECKING:
    # A type checker must go on to compare the arguments of a call with the table's keys.
    from pydantic._internal._model_construction import ModelMetaclass as _ReadsLikeAStudy
else:

    class _ReadsLikeAStudy(type(Table)):
        """The class of such tables. Its `__call__` is what runs for a call such as `Diaphragm(thickness=12)`."""

        def __call__(cls, **keys: Any) -> Any:
            refuse_unbounded(keys)
            written = _converted(keys, convert_table=lambda table: table, depth=0)
            table = read_table(cls, written, "")
            object.__setattr__(table, "_written", written)
            return table


class PublicTable(Table, metaclass=_ReadsLikeAStudy):
    """A table that takes NumPy's numbers, and refuses a bad argument by an `InputError` that names the key.

    A plain `Table` raises pydantic's own error, which a user would see as a fault of the program.
    """

    # The arguments as the user wrote them, with their units. A copy of the table does not have them.
    __slots__ = ("_written",)


def plain(value: Any) -> Any:
    """A copy of a part of a study that holds only what a study file can hold, so that results.json can store it.

    NumPy's numbers and arrays become Python's numbers and lists. A path becomes text. A `Table` becomes a dict of the
    keys that it was given, with its `kind`. Any other value stays as it is, for the validation to judge.
    """
    refuse_unbounded(value)
    plain_value = _converted(value, convert_table=_keys_of, depth=0)
    refuse_unbounded(plain_value)
    return plain_value


def _converted(value: Any, convert_table: Callable[[Table], Any], depth: int) -> Any:
    if depth > DEEPEST:
        raise InputError(TOO_DEEP)
    if isinstance(value, np.ndarray | np.generic):
        if value.size > MOST_VALUES:
            raise InputError(TOO_MANY_VALUES)
        # Python has no float that is as long as NumPy's longest, so `tolist` would leave that as it is.
        value = (value.astype(float) if value.dtype.kind == "f" else value).tolist()
    if isinstance(value, range):
        value = list(value[: MOST_VALUES + 1])

    if isinstance(value, PathLike):
        return fspath(value)
    if isinstance(value, Table):
        return convert_table(value)
    if isinstance(value, Mapping):
        return {key: _converted(entry, convert_table, depth + 1) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        entries = [_converted(entry, convert_table, depth + 1) for entry in value]
        return entries if isinstance(value, list) else tuple(entries)
    return value


def _keys_of(table: Table) -> dict[str, Any]:
    """The table as a study file would have it. A key that was left out stays out, and so keeps its default."""
    written = getattr(table, "_written", {})
    kind = _kind_of(table)
    keys: dict[str, Any] = {"kind": kind} if kind else {}
    for name, field in type(table).model_fields.items():
        if name not in table.model_fields_set:
            continue
        key = field.alias or name
        value = getattr(table, name)
        # The file was found from the working folder, but a study may count from another folder.
        keys[key] = value.absolute() if isinstance(value, Path) else written.get(key, value)
    return _converted(keys, convert_table=_keys_of, depth=0)


def _kind_of(table: Table) -> str | None:
    """The value of `kind` that selects the table's class. It is None if the class is not selected by a kind."""
    is_model = hasattr(table, "build")
    if not is_model:
        return KIND_BY_CLASS.get(type(table))
    plugins = plugins_in_force()
    for kind in plugins.names("models"):
        try:
            if plugins.get(kind, "models") is type(table):
                return kind
        except InputError:  # This plug-in does not load, so it is not the table's class.
            continue
    return None
