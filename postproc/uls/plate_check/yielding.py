"""The yield check of every plate, by the von Mises stress at its elements' corners: EN 1993-1-1:2005, 6.2.1(5)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ....core import Check, NotChecked, Step
from ....core.arrays import Bools, Floats, Ints, point_as_text
from ...codes.eurocode.sources import VON_MISES
from ...codes.sources import with_sources
from ...stress.fields import von_mises
from ...stress.readings import LEVELS
from .corner_stresses import NOT_SINGULAR
from .records import CheckedRow, Outcome, worst_first
from .singular_peaks import averaged_peak_note, coarse_mean_warning
from .stressed_model import StressedModel
from .tables import PlateTable

_CLAUSE = "EN 1993-1-1, 6.2.1(5)"
_FACE_BY_LEVEL = {level: face for face, level in LEVELS.items()}
# A later case or face governs only if it is worse by this factor, so that rounding does not decide between equals.
_CLEARLY_WORSE = 1 + 1e-9
# A check gets a note if the peak before averaging is more than this many times its mean.
_NOTABLE_PEAK = 1.02


@dataclass(frozen=True, eq=False)
class _Peaks:
    """For each element, its worst corner over all cases and faces."""

    stresses: Floats  # the von Mises stress in MPa, with singular peaks averaged
    components: Floats  # (elements, 3): σx, σy and τ of that stress
    raw_stresses: Floats  # the largest von Mises stress before averaging
    case_indices: Ints
    levels: Floats  # 1 on the top face, 0 on the mid-surface and -1 on the bottom face
    corner_indices: Ints


def check_yield(model: StressedModel, table: PlateTable) -> Outcome:
    """Check the chosen elements for yield. The utilisation is the von Mises stress over fy / γM0."""
    levels = tuple(LEVELS.values()) if table.faces == "all" else (0.0,)
    peaks = _peaks(model, levels)
    utilisations = np.where(model.is_chosen, peaks.stresses * model.basis.gamma_m0 / model.fy, np.nan)
    rows = _plate_rows(model, peaks, utilisations, table.average_over)
    warnings = []
    not_checked = _of_hidden_peaks(model, peaks, utilisations)
    is_too_coarse = _is_too_coarse(model, peaks, table.average_over)
    if is_too_coarse.any():
        warnings.append(coarse_mean_warning(model, is_too_coarse, peaks.raw_stresses, table.average_over))
        not_checked.append(_of_coarse_mesh(model, is_too_coarse))
    rows = [replace(row, is_too_coarse=bool(is_too_coarse[row.elements].any())) for row in rows]
    return Outcome("yield", utilisations, worst_first(rows), warnings, not_checked)


def _of_hidden_peaks(model: StressedModel, peaks: _Peaks, utilisations: Floats) -> list[NotChecked]:
    """Peaks above the design strength that pass only as a mean. Stresses of opposite signs cancel in that mean."""
    raw_utilisations = peaks.raw_stresses * model.basis.gamma_m0 / model.fy
    is_hidden = (raw_utilisations > 1) & (utilisations <= 1)
    if not is_hidden.any():
        return []
    worst = np.argmax(np.where(is_hidden, raw_utilisations, 0.0))
    reason = (
        "At singular points the check takes a mean stress, in which opposite signs cancel. Before averaging, the "
        f"stress is above the strength in {model.mesh.names(is_hidden)}: up to {peaks.raw_stresses[worst]:.4g} MPa, "
        f"near {point_as_text(model.mesh.centres[worst].round())}. Check that detail by other means."
    )
    return [NotChecked("local yield at singular points", reason)]


def _peaks(model: StressedModel, levels: Sequence[float]) -> _Peaks:
    element_count = model.mesh.element_count
    by_corner = (element_count, -1, 3)
    peaks = _Peaks(
        stresses=np.full(element_count, -1.0),
        components=np.zeros((element_count, 3)),
        raw_stresses=np.zeros(element_count),
        case_indices=np.zeros(element_count, int),
        levels=np.zeros(element_count),
        corner_indices=np.zeros(element_count, int),
    )
    for case_index in range(len(model.cases)):
        membrane = model.at_points.membrane[case_index]
        bending = model.at_points.bending[case_index]
        for level in levels:
            on_face = (membrane + level * bending).reshape(-1, 3)
            raw_stresses = von_mises((model.extrapolation.raw @ on_face).reshape(by_corner))
            np.maximum(peaks.raw_stresses, raw_stresses.max(axis=1), out=peaks.raw_stresses)

            components = (model.extrapolation.averaged @ on_face).reshape(by_corner)
            stresses = von_mises(components)
            worse = np.flatnonzero(stresses.max(axis=1) > peaks.stresses * _CLEARLY_WORSE)
            corner_indices = stresses[worse].argmax(axis=1)
            peaks.stresses[worse] = stresses[worse, corner_indices]
            peaks.components[worse] = components[worse, corner_indices]
            peaks.case_indices[worse] = case_index
            peaks.levels[worse] = level
            peaks.corner_indices[worse] = corner_indices
    return peaks


def _plate_rows(model: StressedModel, peaks: _Peaks, utilisations: Floats, width: float) -> list[CheckedRow]:
    """One row for each name of a plate that has a checked element. `utilisations` are NaN at all other elements."""
    mesh = model.mesh
    names, name_by_part = np.unique([part.name for part in mesh.parts], return_inverse=True)

    # NaN is sorted to the end. The rest rises, so the last element that is written for a name is its worst.
    checked_count = np.isfinite(utilisations).sum()
    elements = np.argsort(utilisations, kind="stable")[:checked_count]
    name_indices = name_by_part[mesh.part[elements]]
    worst_elements = np.full(len(names), -1)
    worst_elements[name_indices] = elements
    raw_peaks = np.zeros(len(names))
    np.maximum.at(raw_peaks, name_indices, peaks.raw_stresses[elements])

    rows = []
    for name, element, raw_peak in zip(names.tolist(), worst_elements, raw_peaks, strict=True):
        if element >= 0:
            utilisation = float(utilisations[element])
            rows.append(
                _plate_row(
                    model, peaks, name=name, element=element, utilisation=utilisation, raw_peak=raw_peak, width=width
                )
            )
    return rows


def _plate_row(
    model: StressedModel, peaks: _Peaks, *, name: str, element: int, utilisation: float, raw_peak: float, width: float
) -> CheckedRow:
    """The row of a plate, from its worst element. `raw_peak` is the plate's largest stress before averaging."""
    corner_index = peaks.corner_indices[element]
    point = model.mesh.nodes[model.mesh.corners[element, corner_index]]
    case = model.cases[int(peaks.case_indices[element])]
    face = _FACE_BY_LEVEL[peaks.levels[element]]
    stress = float(peaks.stresses[element])
    sigma_x, sigma_y, tau = peaks.components[element]
    cause_index = model.extrapolation.cause_indices[element, corner_index]
    cause = "" if cause_index == NOT_SINGULAR else model.extrapolation.causes[cause_index]

    def make_check() -> Check:
        strength = stress / utilisation if utilisation else 0.0
        steps = (
            Step("σx", sigma_x, "MPa"),
            Step("σy", sigma_y, "MPa"),
            Step("τ", tau, "MPa"),
            Step("von Mises stress", stress, "MPa", f"√(σx² − σx σy + σy² + 3 τ²), on the {face} face"),
            Step("Strength", strength, "MPa", "fy / γM0"),
            Step("Utilisation", utilisation, "", f"at {point_as_text(point.round())}, in case {case}"),
        )
        notes = []
        if cause and raw_peak > _NOTABLE_PEAK * stress:
            notes.append(averaged_peak_note(model, cause, point, width=width, raw_peak=raw_peak))
        check = Check(name=f"{name}: yield", clause=_CLAUSE, utilisation=utilisation, steps=steps, notes=tuple(notes))
        return with_sources(check, [VON_MISES, *model.code_sources(np.array([element]), "gamma_m0")])

    columns = {"face": face, "von Mises [MPa]": stress, "before averaging [MPa]": raw_peak, "singular": cause}
    is_of_plate = np.array([part.name == name for part in model.mesh.parts])
    elements = np.flatnonzero(is_of_plate[model.mesh.part] & model.is_chosen)
    return CheckedRow(
        name=name,
        utilisation=utilisation,
        case=case,
        point=point,
        columns=columns,
        make_check=make_check,
        elements=elements,
    )


def _is_too_coarse(model: StressedModel, peaks: _Peaks, width: float) -> Bools:
    """By element: a mean is taken on it, though it is too large for that, and its peak is over half the strength."""
    is_averaged = (model.extrapolation.cause_indices != NOT_SINGULAR).any(axis=1)
    is_large = model.mesh.areas > width**2 / 3
    is_highly_stressed = peaks.raw_stresses * model.basis.gamma_m0 > model.fy / 2
    return model.is_chosen & is_averaged & is_large & is_highly_stressed


def _of_coarse_mesh(model: StressedModel, is_too_coarse: Bools) -> NotChecked:
    reason = (
        f"The elements at singular points in {model.mesh.names(is_too_coarse)} are too large. On a finer mesh the "
        "stress near those points can be twice as high, so a yield check that is met does not verify them. Put a "
        "[[probe]] at each such point, or lower mesh.size."
    )
    return NotChecked("yield where the mesh is too coarse", reason)
