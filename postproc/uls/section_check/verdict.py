"""All the checks of one cross-section, over any number of rows of forces."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import compress

import numpy as np

from ....core import Check, Step
from ....core.arrays import Bools, Floats, first_largest
from .checked_section import (
    CheckedSection,
    Loaded,
    Member,
    Utilisations,
    direct_stress,
    edge_support,
    member_buckling,
    shear_stress,
    stress_with_shear,
)
from .layout import Layout
from .stiffener_checks import Stiffeners
from .web_checks import Webs

ROWS_AT_ONCE = 512
# By result key: the check's name and its clause.
CHECKS = {
    "stress": ("direct stress", "EN 1993-1-5, 4.6"),
    "support": ("support of a panel's edge", "EN 1993-1-5, 4.1"),
    "member": ("member buckling", "EN 1993-1-1, 6.3.3"),
    "stiffener": ("stiffener as a beam-column", "EN 1993-1-1, 6.3.3"),
    "torsion": ("stiffener in torsion", "EN 1993-1-5, 9.2.1"),
    "shear": ("shear stress", "EN 1993-1-1, 6.2.6"),
    "stress_with_shear": ("direct stress with shear", "EN 1993-1-1, 6.2.10"),
    "shear_buckling": ("shear buckling", "EN 1993-1-5, 5.2"),
    "interaction": ("shear buckling with bending", "EN 1993-1-5, 7.1"),
    "breathing": ("breathing", "EN 1993-2, 7.4"),
}


@dataclass(frozen=True, eq=False)
class Verifier:
    girder: CheckedSection
    webs: Webs
    methods: dict[str, Callable[[Loaded], Utilisations]]

    @classmethod
    def of(cls, layout: Layout, member: Member) -> "Verifier":
        girder = CheckedSection(layout, member)
        webs, methods = Webs(girder), {}
        methods |= {"stress": direct_stress, "member": member_buckling}
        if girder.doubtful_supports:
            methods["support"] = edge_support
        if layout.section.stiffeners:
            stiffeners = Stiffeners.of(girder)
            methods |= {"stiffener": stiffeners.beam_column, "torsion": stiffeners.tripping}
        methods |= {"shear": shear_stress, "stress_with_shear": stress_with_shear}
        if webs.webs:
            methods |= {"shear_buckling": webs.buckling, "interaction": webs.interaction, "breathing": webs.breathing}
        return cls(girder, webs, methods)

    def utilisations(self, forces: Floats) -> Floats:
        """(rows, checks), in the order of `CHECKS`; 0 where one does not apply."""
        found = np.zeros((len(forces), len(CHECKS)))
        for start in range(0, len(forces), ROWS_AT_ONCE):
            loaded = Loaded(self.girder, forces[rows := slice(start, start + ROWS_AT_ONCE)])
            for column, key in enumerate(CHECKS):
                if key in self.methods:
                    found[rows, column] = self.methods[key](loaded).utilisations.max(axis=1, initial=0)
        return found

    def check(self, name: str, key: str, forces: Floats, case: str) -> tuple[Check, str]:
        """For one row, with the place in the section that governs."""
        loaded = Loaded(self.girder, forces[None])
        outcome, (title, clause) = self.methods[key](loaded), CHECKS[key]
        index = first_largest(outcome.utilisations[0])
        value, place = float(outcome.utilisations[0, index]), outcome.place(index)
        steps = (*outcome.steps(index), Step("Utilisation", value, "", f"{place}; {case}"))
        return Check(f"{name}: {title}", clause, value, steps, tuple(self._notes(key, loaded.parts[0, 1:] > 0))), place

    def _notes(self, key: str, acting: Bools) -> Iterator[str]:
        """Where a formula's range is left."""
        girder = self.girder
        if key == "stress":
            reasons: dict[str, dict[str, None]] = {}
            for panel in (
                panel for state in compress(girder.states.values(), acting) for panel in state.panels if panel.beyond
            ):
                reasons.setdefault(panel.beyond, {})[panel.panel.name] = None
            said = "; ".join(f"{', '.join(names)} ({reason})" for reason, names in reasons.items())
            yield from [f"outside the range of Annex A, so taken as rows of columns, which is safe: {said}"] * bool(
                said
            )
        if key == "member" and girder.layout.section.cells.is_empty:
            yield "the section is open, and χLT = 1 holds only for a box: torsional buckling is not checked"
        if key == "shear" and self.webs.outstands:
            yield f"no plate with a free edge is checked for shear buckling: {', '.join(self.webs.outstands)}"
