"""The category of each toe, for the stress across its weld, along it, and in shear."""

import tomllib
from functools import cache
from pathlib import Path

import numpy as np

from ...core import InputError
from ...core._arrays import Bools, Floats
from ...geometry import Mesh
from ..fatigue._catalogue import entry_of, strength
from ..fatigue._curves import CATEGORIES
from ._recognition import Toes

WELD_STRESSES = ("across", "along", "shear")
# From toe to toe, an attachment and its two fillets are taken to be this many times as long as it is thick.
_WITH_FILLETS = 2.4


@cache
def classes() -> dict[str, dict[str, str]]:
    return tomllib.loads(Path(__file__).with_name("classes.toml").read_text(encoding="utf-8"))


def categories(mesh: Mesh, toes: Toes, extrapolated: Bools) -> Floats:
    """(n, 3); infinite for a stress that is not checked."""
    names, kind = np.unique(toes.kind, return_inverse=True)
    facts = [kind, toes.through, extrapolated, mesh._thickness[toes.element], mesh._thickness[toes.other]]
    unlike, index = np.unique(np.column_stack(facts), axis=0, return_inverse=True)
    found = [_of(str(names[int(own)]), bool(through), bool(hot), *sizes) for own, through, hot, *sizes in unlike]
    return np.reshape(found, (-1, 3))[index.ravel()]


def _of(kind: str, through: bool, extrapolated: bool, thickness: float, other: float) -> list[float]:
    if not (details := classes()[kind]):
        return [CATEGORIES[0]] * 3
    across = details.get("hot_spot") if extrapolated else None
    across = across or details.get("across" if through else "stem") or details.get("across")
    return [_category(own, kind, thickness, other) for own in (across, details.get("along"), details.get("shear"))]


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
