"""The base of the tables that a plug-in model makes in Python."""

from typing import Any

from ...core import Table
from ...core.validation import read_table


class _ReadsLikeAStudy(type(Table)):
    """The class of such tables. Its `__call__` is what runs for a call such as `Diaphragm(thickness=12)`."""

    def __call__(cls, **keys: Any) -> Any:
        return read_table(cls, keys, "")


class PublicTable(Table, metaclass=_ReadsLikeAStudy):
    """A table that refuses a bad argument as a study file would: by an `InputError` that names the key.

    A plain `Table` raises pydantic's own error, which the user of a plug-in would see as a fault of the program.
    """
