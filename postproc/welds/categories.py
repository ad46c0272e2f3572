"""The category and the S-N curve of each toe, for the stress across its weld, along it, and in shear."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...core import CodeSource, InputError
from ...core.arrays import Bools, Floats, Ints
from ...core.errors import suggest
from ...geometry import Mesh
from ..codes import DesignCode, FatigueCurve, Joint
from ..codes.base import WELD_STRESSES, Category
from ..codes.lookup import curve_of, refuse_unknown_category, weakest_category
from ..codes.sources import joint_sources
from .toes import Toes


@dataclass(frozen=True)
class Rating:
    """A category as the code calls it, with its curve. `sources` is empty if the study gives the category."""

    category: Category
    curve: FatigueCurve
    sources: Sequence[CodeSource] = ()

    @classmethod
    def of(cls, code: DesignCode, category: Category, stress: str) -> "Rating":
        """The rating for "across", "along" or "shear". Shear is refused if the code cannot add it to direct stress."""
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
        """The rating of one toe, for the stress that stands at `component` in WELD_STRESSES."""
        return self.listed[self.index[toe, component]]

    @property
    def is_checked(self) -> Bools:
        """(toes, stresses), true where a stress has a rating."""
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
        """A copy that has another rating for one stress, where the mask `toes` (toes,) is true."""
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
    joints, joint_index_by_toe = _distinct_joints(mesh, toes, extrapolated, tapered)
    listed: list[Rating | None] = [None]
    index_by_joint = np.zeros((len(joints), len(WELD_STRESSES)), int)
    for row, joint in enumerate(joints):
        for stress, rating in _ratings_of(joint, code).items():
            index_by_joint[row, WELD_STRESSES.index(stress)] = len(listed)
            listed.append(rating)
    return Ratings(listed, index_by_joint[joint_index_by_toe])


def _distinct_joints(mesh: Mesh, toes: Toes, extrapolated: Bools, tapered: Bools) -> tuple[list[Joint], Ints]:
    """Each different joint once, so that the code is asked only once for it, and the position of each toe's joint."""
    _, class_index = np.unique(toes.kind, return_inverse=True)
    thickness = mesh.thickness[toes.element]
    other_thickness = mesh.thickness[toes.other_element]
    facts = np.column_stack(
        [class_index, thickness, other_thickness, toes.runs_through, extrapolated, tapered, toes.on_open_stiffener]
    )
    _, first_toes, joint_index_by_toe = np.unique(facts, axis=0, return_index=True, return_inverse=True)
    joints = [
        Joint(
            kind=str(toes.kind[toe]),
            thickness=float(thickness[toe]),
            other_thickness=float(other_thickness[toe]),
            through=bool(toes.runs_through[toe]),
            extrapolated=bool(extrapolated[toe]),
            tapered=bool(tapered[toe]),
            open_stiffener=bool(toes.on_open_stiffener[toe]),
        )
        for toe in first_toes
    ]
    return joints, joint_index_by_toe.ravel()


def _ratings_of(joint: Joint, code: DesignCode) -> dict[str, Rating]:
    """The ratings by stress. A joint that fits no class takes the code's weakest category for direct stress."""
    categories = dict(code.joint_categories(joint))
    if joint.kind == "unclassified":
        categories |= dict.fromkeys(("across", "along"), weakest_category(code))
    ratings = {}
    for stress, category in categories.items():
        try:
            if stress not in WELD_STRESSES:
                raise InputError(f"is not a stress at a weld; {suggest(stress, WELD_STRESSES)}")
            refuse_unknown_category(code, category)
            ratings[stress] = replace(Rating.of(code, category, stress), sources=joint_sources(code, joint, stress))
        except InputError as error:
            raise InputError(f"its category for '{stress}' at a {joint.kind}: {error.message}", "code") from None
    return ratings
