"""`[plate_check]`: yield of every plate and buckling of every panel, from the shell model's stresses."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from ....core import Check, InputError, NotChecked, Table
from ....core.arrays import Bools, Floats, spell
from ....core.table import Names, OneOrMany
from ....core.units import Length
from ....core.words import some_names
from ....geometry import Plate
from ....geometry.girders.transverse import HINGE
from ....geometry.meshing.mesh import Mesh, Part
from ....geometry.regions import Box, in_box, plates_named
from ....solvers.analyses.singular import three_planes
from ...codes.eurocode.strengths import Basis, refuse_unless_steel
from ...stage.blocks import Block, Chapter, Grid, Picture, Text, Working
from ...stage.fields import FieldStyle
from ...stage.interface import Analysis, Findings, Plan, Setup
from ...stress.fields import point_stresses
from ...stress.readings import LEVELS
from ..design.basis import basis_of, design_cases
from .not_checked import OF_PLATES
from .panel_checks import Checked, Stressed, check_field
from .panels import Panels
from .pictures import draw_utilisations
from .sheets import CheckedRow, panel_entries, yield_entries
from .yielding import Evening, Peaks

# So many of the worst plates and panels become checks; those that fail do, up to the second number.
WORST, MOST_CHECKS, MOST_LISTED = 3, 20, 12
# A panel that is used beyond the first is to have so many elements across it.
_CLOSE, _ACROSS = 0.85, 6


class PlateTable(Table):
    cases: Names = ()
    checks: Annotated[tuple[Literal["yield", "buckling"], ...], OneOrMany, Field(min_length=1)] = ("yield", "buckling")
    box: Box | None = None
    plates: Names | None = None
    faces: Literal["all", "mid"] = "all"
    average_over: Annotated[Length, Field(ge=1, le=2000)] = 100.0


@dataclass(frozen=True)
class _Planned:
    table: PlateTable
    cases: tuple[str, ...]
    plates: Sequence[int]
    basis: Basis
    not_steel: Sequence[str]  # of the plates that the table picks


class PlateCheck:
    """Yield and buckling of every plate and panel of the shell model, by EN 1993-1-5 section 10."""

    table = PlateTable
    after = ("design", "live_load", "envelope")

    def plan(self, table: PlateTable, setup: Setup) -> Plan:
        setup.refuse_submodel()
        structure, basis = setup.structure, basis_of(setup)
        setup.refuse_without_plates()
        parts, picked = structure.parts, plates_named(structure.surfaces, table.plates, "plates")
        plates = [index for index in picked if parts[index].material.is_steel]
        not_steel = [parts[index] for index in picked if index not in plates]
        if not plates:
            refuse_unless_steel(not_steel[0].material, not_steel[0].name)
        _yield_strengths(parts, basis)
        said: list[str] = []
        names = [part.name for part in not_steel]
        if names:
            said.append(f"leaves out {some_names(names)}, whose modulus is not steel's")
        planned = _Planned(table, design_cases(table.cases, setup, said), plates, basis, names)
        return Plan(planned, warnings=tuple(f"[plate_check] {text}" for text in said))

    def run(self, data: _Planned, analysis: Analysis) -> Findings:
        mesh, table, cases = analysis.mesh, data.table, data.cases
        chosen, panels = _chosen(data, analysis), Panels(analysis.system)
        fy = _yield_strengths(mesh.parts, data.basis)[mesh.part]
        moved, strains = zip(*((analysis.displacements[c], analysis.loadings[c].strains) for c in cases), strict=True)
        at = point_stresses(mesh, moved, strains)
        regions = np.unique(panels.subpanel * len(mesh.parts) + mesh.part, return_inverse=True)[1]
        # Where a diaphragm meets a fold, its load puts a kink in the fold, and the plates' bending has no limit.
        singular = {"a meeting of three plates": three_planes(mesh), **analysis.singular}
        evening = Evening.of(mesh, at, regions, singular, table.average_over)

        maps: dict[str, Floats] = {}
        entries: dict[str, list[CheckedRow]] = {}
        warnings, left_out = [], [*OF_PLATES, *_left_out_by_the_study(data, analysis, chosen)]
        if "yield" in table.checks:
            peaks = Peaks.of(at, evening, tuple(LEVELS.values()) if table.faces == "all" else (0.0,))
            maps["yield"] = np.where(chosen, peaks.stresses * data.basis.gamma_m0 / fy, np.nan)
            entries["yield"] = yield_entries(mesh, peaks, evening, maps["yield"], cases, table.average_over)
            coarse = chosen & (evening.causes >= 0).any(axis=1) & (mesh.areas > table.average_over**2 / 3)
            if (coarse := coarse & (peaks.raw * data.basis.gamma_m0 > fy / 2)).any():
                worst = np.argmax(coarse * peaks.raw / fy)
                warnings.append(
                    f"singular points in {mesh.names(coarse)} have elements too large for a mean over "
                    f"{table.average_over:g} mm, which is then too low; the highest peak is {peaks.raw[worst]:.4g} "
                    f"MPa, near {spell(mesh.centres[worst].round())}: a probe there refines the mesh"
                )
        if "buckling" in table.checks:
            means = np.einsum("mp,cmpi->cmi", at.areas / at.areas.sum(axis=1, keepdims=True), at.membrane)
            stressed = Stressed(
                mesh, at, means, evening.at_centres(at.membrane), fy, data.basis.gamma_m1, analysis.solver.backend
            )
            fields = [own for own in (*panels.subpanels(), *panels.stiffened()) if chosen[own.elements].any()]
            checked = [check_field(own, stressed, chosen) for own in fields if len(own.held)]
            warnings += [
                f"nothing holds the edges of {mesh.names(own.elements)}, so it is not checked for buckling; "
                "use [buckling]"
                for own in fields
                if not len(own.held)
            ]
            left_out += [
                NotChecked(
                    "plates that nothing holds", f"The plate check has no buckling of {mesh.names(loose.elements)}."
                )
                for loose in fields
                if not len(loose.held)
            ]
            warnings += _too_coarse(mesh, checked)
            maps["buckling"] = np.full(len(chosen), np.nan)
            for own in checked:
                maps["buckling"][own.elements] = np.fmax(maps["buckling"][own.elements], own.utilisations)
            maps["buckling"][~chosen] = np.nan
            entries["buckling"] = panel_entries(mesh, checked, cases)
        if analysis.system.members.beams and not analysis.skeleton:
            warnings.append("[plate_check] checks no beam, and takes none as a plate's support")
        return replace(_findings(data, analysis, maps, entries, warnings), not_checked=tuple(left_out))


def _yield_strengths(parts: Sequence[Plate | Part], basis: Basis) -> Floats:
    """By part. One that is not steel is never checked, but may lie in a steel panel; it takes the least of the rest."""
    strengths = np.full(len(parts), np.nan)
    for index, part in enumerate(parts):
        if part.material.is_steel or part.name.endswith(HINGE):
            strengths[index] = basis.strength(part.material, part.thickness, part.name)
    return np.nan_to_num(strengths, nan=np.nanmin(strengths))


def _left_out_by_the_study(data: _Planned, analysis: Analysis, chosen: Bools) -> Iterator[NotChecked]:
    table, mesh = data.table, analysis.mesh
    on_steel = np.array([part.material.is_steel for part in mesh.parts])[mesh.part]
    if data.not_steel:
        names = some_names(data.not_steel)
        yield NotChecked("plates that are not steel", f"The plate check leaves out {names}, for their modulus.")
    if outside := np.count_nonzero(on_steel & ~chosen):
        yield NotChecked("the rest of the model", f"{outside:,} elements lie outside the plate check's box or plates.")
    for kind in {"yield", "buckling"} - set(table.checks):
        yield NotChecked(f"{kind} of the plates", "plate_check.checks leaves it out.")
    if table.faces == "mid" and "yield" in table.checks:
        yield NotChecked("plate bending", 'With faces = "mid", the plate check finds yield on the mid-surface alone.')
    if analysis.system.members.beams:
        yield NotChecked("beams", "The plate check covers shells only. See [[strut]] and [[section_check]].")


def _too_coarse(mesh: Mesh, checked: Sequence[Checked]) -> list[str]:
    """Elements even out a panel's stress, so its utilisation rises on a finer mesh."""
    close = [
        own
        for own in checked
        if _CLOSE < own.utilisation <= 1 and mesh.areas[own.elements].mean() > (min(own.size) / _ACROSS) ** 2
    ]
    return [
        f"{len(close)} panels pass the buckling check by less than {1 - _CLOSE:.0%} on fewer than {_ACROSS} elements "
        f"across, the worst at {spell(own.at.round())}: a finer mesh may fail them"
        for own in sorted(close, key=lambda own: -own.utilisation)[:1]
    ]


def _chosen(data: _Planned, analysis: Analysis) -> Bools:
    mesh = analysis.mesh
    chosen = np.isin(mesh.part, data.plates) & in_box(data.table.box, mesh.centres)
    if not chosen.any():
        raise InputError("holds the middle of no element", "box")
    return chosen


def _findings(
    data: _Planned,
    analysis: Analysis,
    maps: dict[str, Floats],
    entries: dict[str, list[CheckedRow]],
    warnings: list[str],
) -> Findings:
    results: dict[str, Any] = {}
    checks: list[Check] = []
    tables, cases = {}, f"{len(data.cases)} cases" if len(data.cases) > 3 else ", ".join(data.cases)
    blocks: list[Block] = [
        Text(
            f"Under {cases}, with γM0 = {data.basis.gamma_m0:g} and γM1 = {data.basis.gamma_m1:g}. Peaks at singular "
            f"points are averaged over {data.table.average_over:g} mm. The CSV files list every plate and panel."
        )
    ]
    for key, found in ((key, found) for key, found in entries.items() if found):
        found.sort(key=lambda entry: -entry.utilisation)
        failing = sum(entry.utilisation > 1 for entry in found)
        own = [entry.check() for entry in found[: min(max(failing, WORST), MOST_CHECKS)]]
        warnings += [f"{failing} fail the {key} check; plate-{key}.csv has them all"] * (failing > MOST_CHECKS)
        checks += own
        worst = found[0]
        results[key] = {"utilisation": worst.utilisation, "name": worst.name, "at": worst.at, "case": worst.case}
        results[key] |= {"checked": len(found), "failing": failing}
        rows = [
            (entry.name, entry.utilisation, entry.case, spell(entry.at.round()), *entry.columns.values())
            for entry in found
        ]
        headings = ("name", "utilisation", "case", "at [mm]", *worst.columns)
        tables[f"plate-{key}"] = dict(zip(headings, map(list, zip(*rows, strict=True)), strict=True))
        caption = f"Utilisation in {key}, the worst of all cases."
        blocks += [
            Picture(caption, partial(draw_utilisations, mesh=analysis.mesh, values=maps[key])),
            Grid([name.replace(" [", ", ").rstrip("]") for name in headings], rows[:MOST_LISTED]),
            *map(Working, own),
        ]
    fields = {f"utilisation.{key}": values for key, values in maps.items()}
    fields["utilisation"] = np.fmax.reduce(list(maps.values()))
    styles = {name: FieldStyle(full_scale=1.0, opens_first=name == "utilisation") for name in fields}
    return Findings(
        {"plate_check": results},
        tuple(checks),
        tuple(dict.fromkeys(warnings)),
        tables,
        cell_fields=fields,
        field_styles=styles,
        chapters=[Chapter("Plates and panels", blocks)],
    )
