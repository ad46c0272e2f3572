"""The category and the S-N curve of each toe, for the stress across its weld, along it, and in shear."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...core import InputError
from ...core.arrays import Bools, Floats, Ints
from ...core.errors import suggest
from ...geometry import Mesh
from ..codes import DesignCode, FatigueCurve, Joint
from ..codes.base import WELD_STRESSES, Category
from ..codes.lookup import curve_of, refuse_unknown_category, weakest_category
from .recognition import Toes


@dataclass(frozen=True)
class Rating:
    """A category as the code calls it, with its curve."""

    category: Category
    curve: FatigueCurve

    @classmethod
    def of(cls, code: DesignCode, category: Category, stress: str) -> "Rating":
        """For one of the weld's stresses. Shear is refused if the code cannot add it to direct stress."""
        if stress != "shear":
            return cls(category, curve_of(code, category, "direct"))
        if not code.clauses.with_shear:
            raise InputError(f"{code.clauses.standard} has no rule for direct stress with shear", "shear")
        return cls(category, curve_of(code, category, "shear"))


@dataclass(frozen=True, eq=False)
class Ratings:
    """The rating of each stress at each toe. Many share one, so each is listed once.

    Attributes:
        listed: The ratings. The first is None, which stands for a stress that is not checked.
        index: (toes, stresses), the place of each one's rating in that list.
    """

    listed: Sequence[Rating | None]
    index: Ints

    def at(self, toe: int, component: int) -> Rating | None:
        """That of one toe, for the stress that stands at `component` in WELD_STRESSES."""
        return self.listed[self.index[toe, component]]

    @property
    def is_checked(self) -> Bools:
        """(toes, stresses)."""
        return self.index > 0

    @property
    def strengths(self) -> Floats:
        """(toes, stresses): in MPa at two million cycles. It is infinite for a stress that is not checked."""
        strengths = [rating.curve.category if rating else np.inf for rating in self.listed]
        return np.array(strengths, float)[self.index]

    @property
    def lacks_a_fatigue_limit(self) -> bool:
        """Whether any stress that is checked has a curve with no fatigue limit."""
        in_use = [self.listed[index] for index in np.unique(self.index).tolist()]
        return any(rating and not rating.curve.fatigue_limit for rating in in_use)

    def changed(self, toes: Bools, stress: str, rating: Rating) -> "Ratings":
        """With another rating for one stress at some toes."""
        index = self.index.copy()
        index[toes, WELD_STRESSES.index(stress)] = len(self.listed)
        return replace(self, listed=[*self.listed, rating], index=index)


def default_ratings(code: DesignCode, mesh: Mesh, toes: Toes, *, extrapolated: Bools, tapered: Bools) -> Ratings:
    """What the code gives each toe by its class and its plates.

    Args:
        code: The design code.
        mesh: The mesh that the toes lie on.
        toes: The toes.
        extrapolated: (toes,), true where the stress across the weld is a hot-spot stress.
        tapered: (toes,), true at the thickness steps that the study says are tapered.
    """
    class_names, class_index = np.unique(toes.kind, return_inverse=True)
    thicknesses = [mesh.thickness[toes.element], mesh.thickness[toes.other]]
    facts = np.column_stack([class_index, *thicknesses, toes.through, extrapolated, tapered, toes.open_stiffener])
    unlike_facts, joint_index = np.unique(facts, axis=0, return_inverse=True)

    listed: list[Rating | None] = [None]
    index_by_joint = np.zeros((len(unlike_facts), len(WELD_STRESSES)), int)
    for row, joint_facts in enumerate(unlike_facts.tolist()):
        kind, thickness, other_thickness, through, is_extrapolated, is_tapered, open_stiffener = joint_facts
        joint = Joint(
            kind=str(class_names[int(kind)]),
            thickness=thickness,
            other_thickness=other_thickness,
            through=bool(through),
            extrapolated=bool(is_extrapolated),
            tapered=bool(is_tapered),
            open_stiffener=bool(open_stiffener),
        )
        for stress, rating in _ratings_of(joint, code).items():
            index_by_joint[row, WELD_STRESSES.index(stress)] = len(listed)
            listed.append(rating)
    return Ratings(listed, index_by_joint[joint_index.ravel()])


def _ratings_of(joint: Joint, code: DesignCode) -> dict[str, Rating]:
    """By stress. A joint that fits no class takes the code's weakest category for direct stress."""
    categories = dict(code.joint_categories(joint))
    if joint.kind == "unclassified":
        categories |= dict.fromkeys(("across", "along"), weakest_category(code))
    ratings = {}
    for stress, category in categories.items():
        try:
            if stress not in WELD_STRESSES:
                raise InputError(f"is no stress; {suggest(stress, WELD_STRESSES)}")
            refuse_unknown_category(code, category)
            ratings[stress] = Rating.of(code, category, stress)
        except InputError as error:
            raise InputError(f"its category for '{stress}' at a {joint.kind}: {error.message}", "code") from None
    return ratings
