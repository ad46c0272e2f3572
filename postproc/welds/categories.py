"""The category of each toe, for the stress across its weld, along it, and in shear."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from ...core import InputError
from ...core.arrays import Bools, Floats
from ...geometry import Mesh
from ..codes.eurocode.categories import entry_of, strength
from ..codes.eurocode.data_files import data_file
from ..codes.eurocode.sn_curves import CATEGORIES
from .recognition import Toes

WELD_STRESSES = ("across", "along", "shear")
# From toe to toe, an attachment and its two fillets are taken to be this many times as long as it is thick.
_WITH_FILLETS = 2.4
_OPEN_STIFFENER = "8.9/1"


@cache
def classes() -> dict[str, dict[str, str]]:
    return data_file("classes")


def categories(mesh: Mesh, toes: Toes, extrapolated: Bools, tapered: Bools) -> Floats:
    """(n, 3); infinite for a stress that is not checked. `tapered` (n,) marks the steps that are said to be."""
    names, kind = np.unique(toes.kind, return_inverse=True)
    flags = [toes.through, extrapolated, tapered, toes.open_stiffener]
    facts = [kind, mesh.thickness[toes.element], mesh.thickness[toes.other], *flags]
    unlike, index = np.unique(np.column_stack(facts), axis=0, return_inverse=True)
    joints = [_Joint(str(names[int(row[0])]), row[1], row[2], *map(bool, row[3:])) for row in unlike]
    return np.reshape([_of(joint) for joint in joints], (-1, 3))[index.ravel()]


@dataclass(frozen=True)
class _Joint:
    """All that a toe's categories depend on."""

    kind: str
    thickness: float  # of the toe's own plate
    other_thickness: float
    through: bool
    extrapolated: bool
    tapered: bool
    open_stiffener: bool


def _of(joint: _Joint) -> list[float]:
    if not (details := classes()[joint.kind]):
        return [CATEGORIES[0]] * 3
    usual = details.get("across" if joint.through else "stem") or details.get("across")
    if joint.tapered and "tapered" in details:
        usual = details["tapered"]
    is_hot_spot = joint.extrapolated and "hot_spot" in details
    if is_hot_spot:
        usual = details["hot_spot"]
    sizes = joint.thickness, joint.other_thickness
    across, along, shear = (
        _category(detail, joint.kind, *sizes) for detail in (usual, details.get("along"), details.get("shear"))
    )
    if joint.open_stiffener and not is_hot_spot:
        across = min(across, entry_of(_OPEN_STIFFENER).category({"thickness": joint.other_thickness}))
    return [across, along, shear]


def _category(detail: str | None, kind: str, thickness: float, other: float) -> float:
    """Beyond a detail's limits, or with no way to tell its size, its last row is taken."""
    if detail is None:
        return np.inf
    entry = entry_of(detail)
    length = np.inf if kind == "attachment end" else _WITH_FILLETS * other
    try:
        category = entry.category({"length": length, "thickness": max(thickness, other)})
    except InputError:
        category = entry.rows[-1]["category"]
    return strength(category, entry, False, thickness, entry.size)[0].category
