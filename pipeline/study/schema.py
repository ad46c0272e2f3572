"""The study file's JSON Schema, from the very types that read it."""

import inspect
import json
import re
from collections.abc import Sequence
from os import PathLike
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, PlainValidator, WrapValidator
from pydantic.fields import FieldInfo

from ...core import InputError
from ...core.table import Kinds, OneOrMany, OrName
from ...core.units import Quantity
from .registry import Registry
from .study import OWN_TABLES, STAGE_GROUPS, STUDY_FORMAT

_PLAIN = {str: "string", bool: "boolean", int: "integer", float: "number"}
_BOUNDS = {"gt": "exclusiveMinimum", "ge": "minimum", "lt": "exclusiveMaximum", "le": "maximum"}


def schema(*, plugins: Sequence[str | PathLike[str]] = ()) -> dict[str, Any]:
    """For editors. It knows the keys, units and bounds; what depends on several keys is left to `validate`."""
    registry, writer = Registry(plugins), _Writer()

    def loaded(*groups: str) -> dict[str, Any]:
        found = {}
        for name in registry.names(*groups):
            try:
                found[name] = registry.get(name, *groups)
            except InputError:
                continue  # `doctor` names it
        return found

    keys = {"format": {"const": STUDY_FORMAT}, "model": writer.kinds(loaded("models"))}
    keys["solver"] = {"anyOf": [*writer.kinds(loaded("solvers"), required=False)["anyOf"], {"type": "string"}]}
    keys |= {key: writer.of(kind) for key, kind in OWN_TABLES.items()}
    keys |= {key: writer.of(stage.table) | _described(stage) for key, stage in loaded(*STAGE_GROUPS).items()}
    head = {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": "A boxgirder study"}
    return head | {"type": "object", "properties": keys, "additionalProperties": False, "$defs": writer.tables}


def quantity_of(kind: Any) -> Quantity | None:
    """The one quantity that a type's numbers are, however deep they lie."""
    found = {own} if isinstance(own := _owner(kind), Quantity) else set(filter(None, map(quantity_of, get_args(kind))))
    return found.pop() if len(found) == 1 else None


def type_of(field: FieldInfo) -> Any:
    return Annotated[field.annotation, *field.metadata] if field.metadata else field.annotation


def _owner(validator: Any) -> Any:
    return getattr(getattr(validator, "func", None), "__self__", None)


def _described(thing: Any) -> dict[str, str]:
    text = (vars(thing).get("__doc__") or "").strip().partition("\n")[0]
    return {"description": text} if text else {}


class _Writer:
    def __init__(self) -> None:
        self.tables: dict[str, Any] = {}
        self._names: dict[tuple[type, str | None], str] = {}

    def kinds(self, classes: Any, required: bool = True) -> dict[str, Any]:
        return {"anyOf": [self._table(table, kind, required) for kind, table in classes.items()]}

    def of(self, kind: Any) -> dict[str, Any]:
        origin, parts = get_origin(kind), get_args(kind)
        if origin is Annotated:
            return self._narrowed(parts[0], parts[1:])
        if origin in (Union, UnionType):
            found = [self.of(own) for own in parts if own is not NoneType]
            return found[0] if len(found) == 1 else {"anyOf": found}
        if origin is Literal:
            return {"enum": list(parts)}
        if origin is tuple and parts[-1] is not Ellipsis:
            return {
                "type": "array",
                "prefixItems": list(map(self.of, parts)),
                "minItems": len(parts),
                "maxItems": len(parts),
            }
        if origin in (tuple, list):
            return {"type": "array", "items": self.of(parts[0])}
        if origin is dict:
            return {"type": "object", "additionalProperties": self.of(parts[1])}
        if isinstance(kind, type) and issubclass(kind, BaseModel):
            return self._table(kind)
        return {"type": _PLAIN[kind]} if kind in _PLAIN else {} if kind is Any else {"type": "string"}

    def _narrowed(self, base: Any, marks: Sequence[Any]) -> dict[str, Any]:
        kinds = next((own for own in map(_owner, marks) if isinstance(own, Kinds)), None)
        found = self.kinds(kinds.classes) if kinds else self.of(base)
        for mark in (own for given in marks for own in getattr(given, "metadata", [given])):
            if isinstance(own := _owner(mark), Quantity):
                found = {"type": ["number", "string"], "unit": own.unit}
            elif mark is OneOrMany:
                found = {"anyOf": [found, found["items"]]} if "items" in found else found
            elif mark is OrName:
                found = {"anyOf": [found, {"type": "string"}]}
            elif isinstance(mark, BeforeValidator | WrapValidator | PlainValidator) and not own:
                # Such a validator lets a value be written shorter; those of `_units` only count its parts.
                found = (
                    found if mark.func.__module__.endswith(".units") else {"anyOf": [found, {"title": "a short form"}]}
                )
            else:
                found |= {word: getattr(mark, key) for key, word in _BOUNDS.items() if hasattr(mark, key)}
        return found

    def _table(self, table: Any, kind: str | None = None, required: bool = True) -> dict[str, Any]:
        if (table, kind) not in self._names:
            name = stem = table.__name__.strip("_")
            while name in self.tables:
                name = f"{stem}{sum(own.rstrip('0123456789') == stem for own in self.tables) + 1}"
            self._names[table, kind], self.tables[name] = name, {}
            keys: dict[str, Any] = {"kind": {"const": kind}} if kind else {}
            needed, remarks = ["kind"] * bool(kind and required), _remarks(table)
            for key, field in table.model_fields.items():
                own = keys[field.alias or key] = self.of(type_of(field))
                own |= {"description": text} if (text := field.description or remarks.get(key)) else {}
                needed += [field.alias or key] * field.is_required()
                if (
                    not field.is_required()
                    and field.default not in (None, (), {})
                    and not isinstance(field.default, BaseModel)
                ):
                    own["default"] = json.loads(json.dumps(field.default, default=str))
            # A table with a reader of its own may be given by one word.
            readers = [
                own for own in table.__pydantic_decorators__.model_validators.values() if own.info.mode == "before"
            ]
            shape = {"type": ["object", "string"] if len(readers) > 1 else "object", "properties": keys}
            self.tables[name] = _described(table) | shape | {"required": needed, "additionalProperties": False}
        return {"$ref": f"#/$defs/{self._names[table, kind]}"}


def _remarks(table: type) -> dict[str, str]:
    """The comment at the end of each field's line."""
    found = {}
    for own in reversed(table.__mro__[: table.__mro__.index(BaseModel)]):
        try:
            found |= dict(re.findall(r"^    (\w+): .*?  # (?!pyright)(.*)$", inspect.getsource(own), re.MULTILINE))
        except (OSError, TypeError):  # it was typed in, and has no file
            continue
    return found
