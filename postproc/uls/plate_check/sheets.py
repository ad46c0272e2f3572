"""Each plate and each panel of a plate check, as a row of a table and as a check."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ....core import Check, Step
from ....core.arrays import Floats, spell
from ....geometry import Mesh
from ...codes.eurocode.reduced_stress import CLAUSE
from ...stress.readings import LEVELS
from .panel_checks import Checked
from .yielding import Evening, Peaks


@dataclass(frozen=True, eq=False)
class CheckedRow:
    name: str
    utilisation: float
    case: str
    at: Floats
    columns: Mapping[str, Any]
    check: Callable[[], Check]


def yield_entries(
    mesh: Mesh, peaks: Peaks, evening: Evening, ratios: Floats, cases: Sequence[str], width: float
) -> list[CheckedRow]:
    """One for each name of a plate. `ratios` are NaN where nothing is checked."""
    names, plate = np.unique([part.name for part in mesh.parts], return_inverse=True)
    order = np.argsort(ratios, kind="stable")[: np.isfinite(ratios).sum()]
    worst, raw = np.full(len(names), -1), np.zeros(len(names))
    worst[plate[mesh.part[order]]] = order
    np.maximum.at(raw, plate[mesh.part[order]], peaks.raw[order])

    def entry(name: str, element: int, peak: float) -> CheckedRow:
        corner, stress, ratio = peaks.corners[element], float(peaks.stresses[element]), float(ratios[element])
        at = mesh.nodes[mesh.corners[element, corner]]
        case = cases[int(peaks.cases[element])]
        cause = evening.causes[element, corner]
        face = next(face for face, level in LEVELS.items() if level == peaks.levels[element])
        singular = evening.names[cause] if cause >= 0 else ""
        columns = {"face": face, "von Mises [MPa]": stress, "before averaging [MPa]": peak, "singular": singular}
        steps = (
            *(
                Step(label, value, "MPa")
                for label, value in zip(("σx", "σy", "τ"), peaks.components[element], strict=True)
            ),
            Step("von Mises stress", stress, "MPa", f"√(σx² − σx σy + σy² + 3 τ²), on the {face} face"),
            Step("Strength", stress / ratio if ratio else 0.0, "MPa", "fy / γM0"),
            Step("Utilisation", ratio, "", f"at {spell(at.round())}; {case}"),
        )
        notes = (f"lies at {singular}, so it is the mean over {width:g} mm; this mesh's peak is {peak:.4g} MPa",)
        check = partial(
            Check,
            f"{name}: yield",
            "EN 1993-1-1, 6.2.1(5)",
            ratio,
            steps,
            notes * bool(singular and peak > 1.02 * stress),
        )
        return CheckedRow(name, ratio, case, at, columns, check)

    return [entry(*own) for own in zip(names.tolist(), worst, raw, strict=True) if own[1] >= 0]


def panel_entries(mesh: Mesh, checked: Sequence[Checked], cases: Sequence[str]) -> list[CheckedRow]:
    def entry(own: Checked) -> CheckedRow:
        plate = mesh.parts[
            mesh.part[own.elements[np.linalg.norm(mesh.centres[own.elements] - own.at, axis=1).argmin()]]
        ].name
        middle = mesh.areas[own.elements] @ mesh.centres[own.elements] / mesh.areas[own.elements].sum()
        name, worst, case = f"{plate}, {own.kind} round {spell(middle.round())}", own.worst, cases[own.case]
        columns = {"length [mm]": round(own.size[0]), "width [mm]": round(own.size[1])}
        columns |= {"alpha_ult": float(worst.alpha_ult), "alpha_cr": float(worst.alpha_cr)}

        def check() -> Check:
            size = Step(
                "Length", own.size[0], "mm", f"by {own.size[1]:.0f} mm; worst at {spell(own.at.round())}; {case}"
            )
            return Check(f"{name}: buckling", CLAUSE, own.utilisation, (size, *worst.steps(own.source)))

        return CheckedRow(name, own.utilisation, case, own.at, columns, check)

    return list(map(entry, checked))
