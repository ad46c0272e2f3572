"""Write models/tables.pyi, which tells editors and type checkers what each table of a model takes.

A table's fields have the types of its validated values: a length is a float, and a list is a tuple. A user may write
more than that, such as "4 m", a list or a NumPy array. The stub gives each class a signature that says so.
"""

from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from boxgirder import models
from boxgirder.core.table import OneForBoth, OneOrMany, OrName, ShortForm
from boxgirder.core.units import Quantity
from boxgirder.pipeline.study.schema import type_of

STUB = Path(__file__).parents[1] / "models" / "tables.pyi"
HEAD = """# `python .ci/model_stubs.py` writes this file. Do not edit it.
# fmt: off
# ruff: noqa

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, Literal, TypeAlias

import numpy as np

{imports}

_Whole: TypeAlias = int | np.integer[Any]
_Quantity: TypeAlias = float | str | np.floating[Any] | np.integer[Any]
_Array: TypeAlias = np.ndarray[Any, Any]
_Keys: TypeAlias = Mapping[str, Any]
"""
PLAIN_FORMS = {
    int: "_Whole",
    float: "float",
    bool: "bool | np.bool_",
    str: "str",
    Path: "str | PathLike[str]",
    NoneType: "None",
    Any: "Any",
}
# The tables that may be written as one value, and the type of that value.
SHORT_TABLES = {"Cutout": "str", "MeshGroup": "_Quantity"}


def forms_of(annotation: Any) -> list[str]:
    """The types that a user may write for a key of this type."""
    origin = get_origin(annotation)
    arguments = get_args(annotation)
    if origin is Annotated:
        return forms_with_marks(arguments[0], arguments[1:])
    if origin in (Union, UnionType):
        return [form for argument in arguments for form in forms_of(argument)]
    if origin is Literal:
        return [f"Literal{list(arguments)}"]
    if origin is tuple:
        entry_forms = forms_of_entries(annotation)
        holds_numbers = any(form in ("_Quantity", "_Whole", "_Array") for form in entry_forms)
        return [f"Sequence[{union(entry_forms)}]", *(["_Array"] if holds_numbers else [])]
    if origin is dict:
        # The type of a mapping's keys must match exactly, so a choice of words would refuse a plain dict.
        return [f"Mapping[str, {union(forms_of(arguments[1]))}]"]
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        name = annotation.__name__
        return [f"_{name}", "_Keys", *([SHORT_TABLES[name]] if name in SHORT_TABLES else [])]
    return [PLAIN_FORMS[annotation]]


def forms_of_entries(annotation: Any) -> list[str]:
    """The types that a user may write for an entry of a list."""
    return [form for entry in get_args(annotation) if entry is not Ellipsis for form in forms_of(entry)]


def forms_with_marks(base: Any, marks: tuple[Any, ...]) -> list[str]:
    """The types for `Annotated[base, *marks]`. Some marks are validators that accept a further form."""
    forms = forms_of(base)
    for mark in marks:
        reader = getattr(getattr(mark, "func", None), "__self__", None)
        if isinstance(reader, Quantity):
            forms = ["_Quantity"]
        elif mark is OneOrMany or mark is OneForBoth:
            forms += forms_of_entries(base)
        elif mark is OrName:
            forms.append("str")
        elif isinstance(mark, ShortForm):
            forms.append("_Quantity")
    return forms


def union(forms: list[str]) -> str:
    return " | ".join(dict.fromkeys(forms))


def class_stub(table_class: Any) -> str:
    """A subclass that differs from the table's class only in its signature."""
    name = table_class.__name__
    lines = [f"class {name}(_{name}):", "    def __init__(", "        self,", "        *,"]
    for key, field in table_class.model_fields.items():
        default = "" if field.is_required() else " = ..."
        lines.append(f"        {key}: {union(forms_of(type_of(field)))}{default},")
    lines.append("    ) -> None: ...")
    return "\n".join(lines)


def stub() -> str:
    """The text of the file."""
    table_classes = [getattr(models, name) for name in models.__all__]
    imports = []
    for table_class in table_classes:
        module = table_class.__module__.removeprefix("boxgirder.")
        relative_module = module.removeprefix("models") if module.startswith("models.") else f"..{module}"
        imports.append(f"from {relative_module} import {table_class.__name__} as _{table_class.__name__}")
    head = HEAD.format(imports="\n".join(sorted(imports)))
    return "\n".join([head, *(f"{class_stub(table_class)}\n" for table_class in table_classes)])


if __name__ == "__main__":
    STUB.write_text(stub(), encoding="utf-8")
