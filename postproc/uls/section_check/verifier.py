"""All the checks of one effective cross-section, over any number of rows of forces."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ....core import Check, Step
from ....core.arrays import Floats, first_largest
from ....core.words import quoted_names
from .breathing import Breathing
from .checked_section import COMPRESSION, CheckedSection, LoadedSection, Utilisations
from .edge_support import doubtful_edges, edge_support
from .interaction import Interaction
from .member_buckling import member_buckling
from .stiffener_checks import StiffenerChecks
from .stress_checks import direct_stress, shear_stress, stress_with_shear
from .webs import ShearBuckling, webs_of

# Rows of forces are checked in batches of so many, which bounds the memory that their stresses take.
_ROWS_AT_ONCE = 512


@dataclass(frozen=True)
class CheckKind:
    """How the report names one of the checks."""

    title: str
    clause: str


# By their keys in results.json, in the order of the report.
CHECKS = {
    "stress": CheckKind("direct stress", "EN 1993-1-5, 4.6"),
    "support": CheckKind("support of a panel's edge", "EN 1993-1-5, 4.1"),
    "member": CheckKind("member buckling", "EN 1993-1-1, 6.3.3"),
    "stiffener": CheckKind("stiffener as a beam-column", "EN 1993-1-1, 6.3.3"),
    "torsion": CheckKind("stiffener in torsion", "EN 1993-1-5, 9.2.1"),
    "shear": CheckKind("shear stress", "EN 1993-1-1, 6.2.6"),
    "stress_with_shear": CheckKind("direct stress with shear", "EN 1993-1-1, 6.2.10"),
    "shear_buckling": CheckKind("shear buckling", "EN 1993-1-5, 5.2"),
    "interaction": CheckKind("shear buckling with bending", "EN 1993-1-5, 7.1"),
    "breathing": CheckKind("breathing", "EN 1993-2, 7.4"),
}


@dataclass(frozen=True)
class PlacedCheck:
    """A check with its working, and the name of the place in the section that governs it."""

    check: Check
    place: str


class Verifier:
    """The checks that apply to one section.

    Attributes:
        outstands: The names of the panels with a free edge, which are not checked for shear buckling.
        may_breathe: Some plate is so slender that the check of breathing depends on the forces.
    """

    def __init__(self, section: CheckedSection) -> None:
        layout = section.layout
        self.section = section
        self.outstands = list(dict.fromkeys(panel.name for panel in layout.panels if panel.has_free_edge))
        self.may_breathe = False
        self._checks: dict[str, Callable[[LoadedSection], Utilisations]] = {
            "stress": direct_stress,
            "member": member_buckling,
            "shear": shear_stress,
            "stress_with_shear": stress_with_shear,
        }
        edges = doubtful_edges(layout)
        if edges:
            self._checks["support"] = partial(edge_support, edges)
        if layout.section.stiffeners:
            stiffeners = StiffenerChecks(section)
            self._checks["stiffener"] = stiffeners.beam_column
            self._checks["torsion"] = stiffeners.torsion
        webs = webs_of(section)
        if webs:
            shear_buckling = ShearBuckling(section, webs)
            breathing = Breathing(section, shear_buckling)
            self._checks["shear_buckling"] = shear_buckling.check
            self._checks["interaction"] = Interaction(section, shear_buckling).check
            self._checks["breathing"] = breathing.check
            self.may_breathe = breathing.depends_on_forces

    def utilisations(self, forces: Floats) -> dict[str, Floats]:
        """For each check that applies, by its key, the largest utilisation in the section under each row (rows,).

        Args:
            forces: N, Vy, Vz, Mx, My and Mz about the gross centroid, in N and N mm (rows, 6).
        """
        largest = {key: np.zeros(len(forces)) for key in self._checks}
        for start in range(0, len(forces), _ROWS_AT_ONCE):
            batch = slice(start, start + _ROWS_AT_ONCE)
            loaded = LoadedSection(self.section, forces[batch])
            for key, check in self._checks.items():
                largest[key][batch] = check(loaded).values.max(axis=1, initial=0)
        return largest

    def worked_check(self, name: str, key: str, forces: Floats, row_label: str) -> PlacedCheck:
        """One check under one row of forces, with its working at the place that governs.

        Args:
            name: That of the `[[section_check]]`.
            key: The check's key in `CHECKS`.
            forces: The row, (6,).
            row_label: Its case and station, in words.
        """
        loaded = LoadedSection(self.section, forces[None])
        utilisations = self._checks[key](loaded)
        governing = first_largest(utilisations.values[0])
        utilisation = float(utilisations.values[0, governing])
        place = utilisations.place_name(governing)
        check = Check(
            name=f"{name}: {CHECKS[key].title}",
            clause=CHECKS[key].clause,
            utilisation=utilisation,
            steps=(*utilisations.steps(governing), Step("Utilisation", utilisation, "", f"{place}; {row_label}")),
            notes=self._notes(key, loaded),
        )
        return PlacedCheck(check, place)

    def _notes(self, key: str, loaded: LoadedSection) -> tuple[str, ...]:
        """Says where the section is outside the range of a check's formulas."""
        if key == "stress":
            panels = _panels_outside_annex_a(loaded)
            if panels:
                return (
                    "these panels are outside the range of EN 1993-1-5, Annex A, so each is treated as a row of "
                    f"columns, which is safe: {panels}",
                )
        if key == "member" and self.section.layout.section.cells.is_empty:
            return (
                "the section is open, but χLT = 1 is valid only for a box. Lateral torsional buckling is not checked",
            )
        if key == "shear" and self.outstands:
            return (
                f"shear buckling is not checked in the parts of {quoted_names(self.outstands)} that have a free edge",
            )
        return ()


def _panels_outside_annex_a(loaded: LoadedSection) -> str:
    """Their names and the reasons, in the effective sections that the first row of forces acts on."""
    # Tension has no effective section. The five actions after it have one each.
    sizes = loaded.actions[0, COMPRESSION:]
    names_by_reason: dict[str, list[str]] = defaultdict(list)
    for size, effective in zip(sizes, loaded.section.effective.values(), strict=True):
        for buckling in effective.panels:
            if size > 0 and buckling.outside_annex_a:
                names_by_reason[buckling.outside_annex_a].append(buckling.panel.name)
    parts = [f"{', '.join(dict.fromkeys(names))} ({reason})" for reason, names in names_by_reason.items()]
    return "; ".join(parts)
