"""The key `code` of a study's tables: the design code that it names, and what follows from that for other keys."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, Any

from pydantic import AfterValidator

from ...core import InputError, Table
from ...core.plugins import plugins_in_force
from ...core.units import Strength
from ...core.validation import read_table
from .base import Category, CurveKind, DesignCode, FatigueCurve

# The name of the default code. Some methods are written for it alone, and are refused under any other.
EUROCODE = "eurocode"
_MEMBERS = {name for name in dir(DesignCode) if not name.startswith("_")}


def design_code(name: str) -> DesignCode:
    """The design code of this name, among the plug-ins in force. An unknown or incomplete one is refused."""
    code_class = plugins_in_force().get(name, "codes")
    if not isinstance(code_class, type):
        raise InputError(f"the code '{name}' must be a class")
    code = code_class()
    missing = _MEMBERS.difference(dir(code))
    if missing:
        raise InputError(f"the code '{name}' lacks {', '.join(sorted(missing))}")
    if not code.categories:
        raise InputError(f"the code '{name}' has no categories")
    if not (1 <= code.gamma_mf < math.inf and 1 <= code.gamma_ff < math.inf):
        raise InputError(f"the code '{name}' must have a gamma_mf and a gamma_ff of at least 1")
    if not 0 < code.life < math.inf:
        raise InputError(f"the code '{name}' must have a positive life")
    if not isinstance(code.not_checked, Sequence):
        raise InputError(f"the code '{name}' must give `not_checked` as a tuple; one entry needs a comma after it")
    return code


def _known_code(name: str) -> str:
    design_code(name)
    return name


CodeName = Annotated[str, AfterValidator(_known_code)]


def set_defaults(table: Table, **defaults: float) -> None:
    """Give a table, while it is validated, its code's values for the keys that the study leaves out.

    They still count as defaults, so the report lists them as such.
    """
    for key, value in defaults.items():
        if key not in table.model_fields_set:
            # A table is frozen, and pydantic would note the key as one that the study gave.
            object.__setattr__(table, key, float(value))


def refuse_eurocode_keys(code_name: str, is_used_by_key: Mapping[str, bool]) -> None:
    """Under another code, refuse the first key in use among some that call for a rule of the Eurocodes."""
    if code_name == EUROCODE:
        return
    for key, is_used in is_used_by_key.items():
        if is_used:
            raise InputError(f"is for the Eurocode alone, and the code is '{code_name}'", key)


def refuse_another_code(code_name: str, traffic_code_name: str) -> None:
    """Refuse to check one code's strengths under another code's traffic. A code's loads are made for its own curves."""
    if code_name != traffic_code_name:
        raise InputError(f"is '{code_name}', but traffic.code is '{traffic_code_name}'; give both the same", "code")


def read_category(value: Any, read_strength: Callable[[Any], Any]) -> Any:
    """A validator for a key that takes a category. It leaves a name as it is, for `refuse_unknown_category`."""
    is_name = isinstance(value, str) and value[:1].isalpha()
    return value if is_name else read_strength(value)


def has_named_categories(code: DesignCode) -> bool:
    """Whether the code's categories are names, and not strengths."""
    return isinstance(code.categories[0], str)


def refuse_unknown_category(code: DesignCode, category: Category) -> None:
    """Refuse anything but one of the code's names; or, if its categories are strengths, anything but a strength."""
    if not has_named_categories(code):
        if isinstance(category, str):
            read_table(Strength, category, "")  # raises the usual error for text that is no stress
    elif category not in code.categories:
        names = ", ".join(str(name) for name in code.categories)
        raise InputError(f"cannot be {category!r}; choose from {names}")


def curve_of(code: DesignCode, category: Category, kind: CurveKind) -> FatigueCurve:
    """The code's curve of this category and kind. It is refused if the code has only another kind."""
    curve = code.curve(category, kind)
    if not isinstance(curve, FatigueCurve) or curve.kind != kind:
        raise InputError(f"{code.clauses.standard} has no curve '{kind}' for the category {category!r}", "curve")
    return curve


def weakest_category(code: DesignCode) -> Category:
    """The code's category that has the least strength under direct stress."""
    return min(code.categories, key=lambda category: code.curve(category, "direct").category)
