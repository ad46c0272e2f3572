"""The study file's JSON Schema. It is made from the same types that validate a study."""

import json
from collections.abc import Mapping, Sequence
from os import PathLike
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, TypeAlias, Union, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, PlainValidator, WrapValidator
from pydantic.fields import FieldInfo

from ...core import InputError
from ...core.table import Kinds, OneForBoth, OneOrMany, OrName, ShortForm
from ...core.units import Quantity
from .descriptions import key_descriptions
from .registry import Registry
from .tables import DESCRIPTION_BY_KEY, STAGE_GROUPS, STUDY_FORMAT, TYPE_BY_KEY

# A JSON Schema, or a part of one, as it is written to the file.
Schema: TypeAlias = dict[str, Any]

_JSON_TYPES = {str: "string", bool: "boolean", int: "integer", float: "number"}
# By pydantic's name for a bound, that of JSON Schema.
_JSON_BOUNDS = {"gt": "exclusiveMinimum", "ge": "minimum", "lt": "exclusiveMaximum", "le": "maximum"}


def schema(*, plugins: Sequence[str | PathLike[str]] = ()) -> dict[str, Any]:
    """The JSON Schema of a study file, for editors.

    It knows the keys, their units and their bounds. What depends on several keys is left to `validate`.

    Args:
        plugins: Python files that offer plug-ins. They are run, and the schema includes their keys.

    Example:
        ```python
        Path("study.schema.json").write_text(json.dumps(schema()))
        ```
    """
    registry = Registry(plugins)
    writer = _SchemaWriter()

    properties: dict[str, Schema] = {"format": {"const": STUDY_FORMAT}}
    models = writer.tables_by_kind(_working_plugins(registry, "models"))
    properties["model"] = {"anyOf": models}
    # The solver has a default kind, and may be given by its kind alone.
    solvers = writer.tables_by_kind(_working_plugins(registry, "solvers"), kind_is_required=False)
    properties["solver"] = {"anyOf": [*solvers, {"type": "string"}]}
    for key, annotation in TYPE_BY_KEY.items():
        properties[key] = writer.schema_of(annotation)
    for key, description in DESCRIPTION_BY_KEY.items():
        properties[key]["description"] = description
    for key, stage_class in _working_plugins(registry, *STAGE_GROUPS).items():
        properties[key] = writer.schema_of(stage_class.table) | _description_of(stage_class)

    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "A boxgirder study",
        "type": "object",
        "properties": properties,
        "additionalProperties": False,
        "$defs": writer.definitions,
    }


def quantity_of(kind: Any) -> Quantity | None:
    """The quantity that a type's numbers are, however deep they lie. It is None if they are none, or several."""
    reader = _reader_behind(kind)
    if isinstance(reader, Quantity):
        return reader
    quantities = {quantity_of(argument) for argument in get_args(kind)}
    quantities.discard(None)
    if len(quantities) == 1:
        return quantities.pop()
    return None


def type_of(field: FieldInfo) -> Any:
    """The whole type of a table's field. pydantic keeps its validators and bounds apart, and this puts them back."""
    if field.metadata:
        return Annotated[field.annotation, *field.metadata]
    return field.annotation


class _SchemaWriter:
    """Turns types into schemas. Each class of table is defined once, and is referred to wherever it is used.

    Attributes:
        definitions: The schema of each table so far, by its name. They become the "$defs" of the whole schema.
    """

    def __init__(self) -> None:
        self.definitions: dict[str, Schema] = {}
        self._name_by_class_and_kind: dict[tuple[type, str | None], str] = {}

    def tables_by_kind(self, class_by_kind: Mapping[str, Any], kind_is_required: bool = True) -> list[Schema]:
        """The alternatives for a table whose key `kind` picks its class."""
        return [self._reference_to(table_class, kind, kind_is_required) for kind, table_class in class_by_kind.items()]

    def schema_of(self, annotation: Any) -> Schema:
        """The schema of any type that a key may have."""
        origin = get_origin(annotation)
        arguments = get_args(annotation)
        if origin is Annotated:
            base_type, *marks = arguments
            return self._schema_of_annotated(base_type, marks)
        if origin in (Union, UnionType):
            return self._schema_of_union(arguments)
        if origin is Literal:
            return {"enum": list(arguments)}
        if origin is tuple and arguments[-1] is not Ellipsis:
            entries = [self.schema_of(argument) for argument in arguments]
            return {"type": "array", "prefixItems": entries, "minItems": len(entries), "maxItems": len(entries)}
        if origin in (tuple, list):
            entry_type = arguments[0]
            return {"type": "array", "items": self.schema_of(entry_type)}
        if origin is dict:
            _key_type, value_type = arguments
            return {"type": "object", "additionalProperties": self.schema_of(value_type)}
        if isinstance(annotation, type) and issubclass(annotation, BaseModel):
            return self._reference_to(annotation, kind=None, kind_is_required=False)
        if annotation is Any:
            return {}
        # Any other type, such as a path, is written as text.
        return {"type": _JSON_TYPES.get(annotation, "string")}

    def _schema_of_union(self, members: Sequence[Any]) -> Schema:
        # TOML has no None. A study leaves the key out instead.
        alternatives = [self.schema_of(member) for member in members if member is not NoneType]
        if len(alternatives) == 1:
            return alternatives[0]
        return {"anyOf": alternatives}

    def _schema_of_annotated(self, base_type: Any, marks: Sequence[Any]) -> Schema:
        """The schema of `Annotated[base_type, *marks]`. The marks are validators and bounds."""
        kinds = _kinds_among(marks)
        if kinds is None:
            value_schema = self.schema_of(base_type)
        else:
            alternatives = self.tables_by_kind(kinds.classes)
            value_schema = {"anyOf": alternatives}
        for mark in _with_fields_unpacked(marks):
            value_schema = _with_mark(value_schema, mark)
        return value_schema

    def _reference_to(self, table_class: Any, kind: str | None, kind_is_required: bool) -> Schema:
        """A reference to a table's definition, which is written the first time that it is needed."""
        name = self._name_by_class_and_kind.get((table_class, kind))
        if name is None:
            name = self._unused_name(table_class.__name__.strip("_"))
            # The name is taken before the fields are read, because they may hold this same table or one of its name.
            self._name_by_class_and_kind[table_class, kind] = name
            self.definitions[name] = {}
            self.definitions[name] = self._definition_of(table_class, kind, kind_is_required)
        return {"$ref": f"#/$defs/{name}"}

    def _unused_name(self, class_name: str) -> str:
        """The second table that is called Load is defined as Load2, and the third as Load3."""
        name = class_name
        while name in self.definitions:
            namesakes = [taken for taken in self.definitions if taken.rstrip("0123456789") == class_name]
            name = f"{class_name}{len(namesakes) + 1}"
        return name

    def _definition_of(self, table_class: Any, kind: str | None, kind_is_required: bool) -> Schema:
        properties: dict[str, Schema] = {}
        required_keys = []
        if kind:
            description = f'The kind of this table. The value "{kind}" selects the keys that are listed with it.'
            properties["kind"] = {"const": kind, "description": description}
            if kind_is_required:
                required_keys.append("kind")

        descriptions = key_descriptions(table_class)
        for name, field in table_class.model_fields.items():
            key = field.alias or name
            properties[key] = self._schema_of_field(field, descriptions.get(name))
            if field.is_required():
                required_keys.append(key)

        json_type = ["object", "string"] if _may_be_one_word(table_class) else "object"
        return {
            **_description_of(table_class),
            "type": json_type,
            "properties": properties,
            "required": required_keys,
            "additionalProperties": False,
        }

    def _schema_of_field(self, field: FieldInfo, in_source: str | None) -> Schema:
        field_schema = self.schema_of(type_of(field))
        description = field.description or in_source
        if description:
            field_schema["description"] = description
        if _has_default_worth_showing(field):
            # The way through JSON turns tuples into lists, and paths into text.
            field_schema["default"] = json.loads(json.dumps(field.default, default=str))
        return field_schema


def _working_plugins(registry: Registry, *groups: str) -> dict[str, Any]:
    """The plug-ins of some groups, by name. One that does not load is left out, and `doctor` names it."""
    plugins = {}
    for name in registry.names(*groups):
        try:
            plugins[name] = registry.get(name, *groups)
        except InputError:
            continue
    return plugins


def _reader_behind(mark: Any) -> Any:
    """The object whose method a validator calls, such as the Quantity of `quantity(...)`. Otherwise it is None."""
    function = getattr(mark, "func", None)
    return getattr(function, "__self__", None)


def _kinds_among(marks: Sequence[Any]) -> Kinds | None:
    """The classes of a `by_kind(...)` validator among the marks, if there is one."""
    for mark in marks:
        reader = _reader_behind(mark)
        if isinstance(reader, Kinds):
            return reader
    return None


def _with_fields_unpacked(marks: Sequence[Any]) -> list[Any]:
    """The marks, with each `Field(gt=0, le=1)` replaced by the bounds that it holds."""
    unpacked = []
    for mark in marks:
        if hasattr(mark, "metadata"):
            unpacked += mark.metadata
        else:
            unpacked.append(mark)
    return unpacked


def _with_mark(value_schema: Schema, mark: Any) -> Schema:
    """The schema of a value after one more validator or bound is put on it."""
    reader = _reader_behind(mark)
    if isinstance(reader, Quantity):
        return {"type": ["number", "string"], "unit": reader.unit}
    if mark is OneOrMany:
        if "items" not in value_schema:
            return value_schema
        return {"anyOf": [value_schema, value_schema["items"]]}
    if mark is OneForBoth:
        return {"anyOf": [value_schema, {"title": "one value for both"}]}
    if isinstance(mark, ShortForm):
        full_form, _ = value_schema["anyOf"]
        return {"anyOf": [full_form, {"title": mark.words}]}
    if mark is OrName:
        return {"anyOf": [value_schema, {"type": "string"}]}
    if isinstance(mark, BeforeValidator | WrapValidator | PlainValidator) and not reader:
        # Such a validator accepts further forms, so any value passes. Those of core.units only count a list's entries.
        if mark.func.__module__.endswith(".units"):
            return value_schema
        return {"anyOf": [value_schema, {}]}

    bounds = {}
    for pydantic_name, json_name in _JSON_BOUNDS.items():
        if hasattr(mark, pydantic_name):
            bounds[json_name] = getattr(mark, pydantic_name)
    return value_schema | bounds


def _has_default_worth_showing(field: FieldInfo) -> bool:
    """Whether the field has a fixed default that is neither empty nor a whole table."""
    if field.is_required() or field.default_factory is not None:
        return False
    return field.default not in (None, (), {}) and not isinstance(field.default, BaseModel)


def _may_be_one_word(table_class: Any) -> bool:
    """Whether a table has a reader of its own, which lets it be given by one word.

    Every table has one validator that runs before its fields are read, to refuse unknown keys. A reader is a second.
    """
    validators = table_class.__pydantic_decorators__.model_validators.values()
    early_validators = [validator for validator in validators if validator.info.mode == "before"]
    return len(early_validators) > 1


def _description_of(described_class: Any) -> dict[str, str]:
    """The first line of a class's own docstring, as a part of a schema. A docstring of its base does not count."""
    docstring = described_class.__dict__.get("__doc__") or ""
    first_line, _, _ = docstring.strip().partition("\n")
    if not first_line:
        return {}
    return {"description": first_line}
