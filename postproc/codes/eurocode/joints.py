"""The categories of EN 1993-1-9:2005 that the weld scan assumes for each class of joint."""

import math
from collections.abc import Mapping
from functools import cache

from ....core import CodeSource, InputError
from ..base import WELD_STRESSES, Joint
from . import sources
from .categories import Dimensions, adjusted_category, entry_of
from .data_files import data_file
from .sn_curves import CATEGORIES

# From toe to toe, an attachment and its two fillets are taken to be this many times as long as it is thick.
_LENGTH_OVER_THICKNESS = 2.4
# The detail of an open stiffener that passes through a diaphragm.
_OPEN_STIFFENER = "8.9/1"


@cache
def details_by_class() -> dict[str, dict[str, str]]:
    """For each class of joint, the names of its details in the catalogue. classes.toml explains their keys."""
    return data_file("classes")


def joint_categories(joint: Joint) -> dict[str, float]:
    """The category in MPa for each stress that is checked at a joint: "across", "along" or "shear".

    The categories are those of EN 1993-1-9:2005, Tables 8.1 to 8.9 and B.1.
    A joint that fits no class takes the lowest category for all three.
    """
    if not details_by_class()[joint.kind]:
        return dict.fromkeys(WELD_STRESSES, CATEGORIES[0])
    return {stress: _category(detail, joint) for stress, detail in _joint_details(joint).items()}


def joint_sources(joint: Joint, stress: str) -> list[CodeSource]:
    """The sources of the category that `joint_categories` gives to one stress at a joint."""
    listed = [sources.JOINT_CLASS]
    detail = _joint_details(joint).get(stress)
    if detail:
        entry = entry_of(detail)
        listed.append(entry.code_source(detail))
        if entry.size:
            listed.append(sources.SIZE_EFFECT)
    return listed


def _joint_details(joint: Joint) -> dict[str, str]:
    """The name of the catalogue's detail for each stress that is checked at a joint."""
    details = details_by_class()[joint.kind]
    if not details:
        return {}
    is_hot_spot = joint.extrapolated and "hot_spot" in details
    detail_by_stress = {
        "across": details["hot_spot"] if is_hot_spot else _nominal_detail_across(joint, details),
        "along": details.get("along"),
        "shear": details.get("shear"),
    }
    if joint.open_stiffener and not is_hot_spot:
        across = detail_by_stress["across"]
        if across is None or _category(_OPEN_STIFFENER, joint) < _category(across, joint):
            detail_by_stress["across"] = _OPEN_STIFFENER
    return {stress: detail for stress, detail in detail_by_stress.items() if detail}


def _nominal_detail_across(joint: Joint, details: Mapping[str, str]) -> str | None:
    if joint.tapered and "tapered" in details:
        return details["tapered"]
    if not joint.through and "stem" in details:
        return details["stem"]
    return details.get("across")


def _category(detail: str, joint: Joint) -> float:
    """The category in MPa, with any size effect.

    The detail's last row, which is its worst, is taken where the joint is beyond its limits or of unknown length.
    """
    entry = entry_of(detail)
    if detail == _OPEN_STIFFENER:
        return entry.category(Dimensions(thickness=joint.other_thickness))
    length = math.inf if joint.kind == "attachment end" else _LENGTH_OVER_THICKNESS * joint.other_thickness
    dimensions = Dimensions(length=length, thickness=max(joint.thickness, joint.other_thickness))
    try:
        tabulated = entry.category(dimensions)
    except InputError:
        tabulated = entry.rows[-1]["category"]
    adjusted = adjusted_category(tabulated, entry, ground=False, size_effect=entry.size, thickness=joint.thickness)
    return adjusted.category
