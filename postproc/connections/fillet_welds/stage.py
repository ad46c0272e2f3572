"""`[[fillet_weld]]`: the strength of fillet welds, from the shells' line forces or from given ones."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ....core import Check, InputError, Table
from ....core.arrays import first_largest, spell
from ....core.errors import within
from ....core.table import Name, NamedOnce, Names
from ....core.units import Force, LineForce, Number, Size, Two
from ....geometry import Refinement
from ....geometry.plates.lines import JOINED, loose_ends
from ....geometry.regions import Box, in_box
from ....solvers.sparse.solver import SparseSolver
from ...codes.eurocode.fillets import Fillets
from ...codes.eurocode.strengths import refuse_unless_steel
from ...probes.toes import Weld
from ...stage.interface import Analysis, Findings, Plan, Setup
from ...uls.design.basis import basis_of, design_cases
from ...uls.design.tables import Ultimate
from .line_forces import LONGEST_WINDOW, seams_between
from .not_checked import OF_FILLET_WELDS

# EN 1993-1-8, 4.3.2.1, recalled: the least angle between the plates of a fillet weld.
_LEAST_ANGLE = 60.0
_ELEMENTS_A_WINDOW = 4
_HEADINGS = ("pull [N/mm]", "shear along [N/mm]", "shear across [N/mm]", "moment [N mm/mm]")


class _LineForces(Table):
    pull: LineForce = 0.0
    along: LineForce = 0.0
    across: LineForce = 0.0
    moment: Force = 0.0  # per length


class FilletWeld(Table):
    name: Name
    throat: Annotated[Size, Field(ge=3)]
    sides: Literal[1, 2] = 2
    fu: Ultimate
    beta_w: Annotated[Number, Field(ge=0.8, le=1)] = 1.0
    weld: Annotated[tuple[str, str], Two] | None = None  # the base plate, and the one that stands on it
    average_over: Size | None = None
    box: Box | None = None
    cases: Names = ()
    forces: _LineForces | None = None
    thickness: Size | None = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if (self.weld is None) == (self.forces is None):
            raise InputError("give either the two plates of a weld, or forces", "weld")
        if self.weld and not self.average_over:
            raise InputError("is required: a shell's line force has no limit at a weld's end", "average_over")
        if self.forces and (stray := sorted(self.model_fields_set & {"average_over", "box", "cases"})):
            raise InputError("goes with a weld of the model", stray[0])
        if self.thickness and self.sides == 1:
            raise InputError("is the lever between two welds, and there is one", "thickness")
        if self.forces and self.forces.moment and self.sides > 1 and not self.thickness:
            raise InputError("is required with a moment: it is the lever between the two welds", "thickness")
        return self

    def _fillets(self, thickness: float, gamma_m2: float) -> Fillets:
        return Fillets(self.throat, self.sides, self.thickness or thickness, self.fu, self.beta_w, gamma_m2)


@dataclass(frozen=True)
class _Planned:
    table: FilletWeld
    gamma_m2: float
    weld: Weld | None = None
    cases: Sequence[str] = ()


class FilletWelds:
    """Fillet welds by EN 1993-1-8, along any weld line of a shell model."""

    table = Annotated[tuple[FilletWeld, ...], NamedOnce]
    after = ("design", "live_load", "envelope")
    needs_model = False

    def plan(self, table: tuple[FilletWeld, ...], setup: Setup) -> Plan:
        planned, refinements, warnings, gamma = [], [], [], basis_of(setup).gamma_m2
        for own in table:
            if not own.weld:
                planned.append(_Planned(own, gamma))
                continue
            said: list[str] = []
            with within(own.name):
                setup.refuse_submodel()
                setup.refuse_without_plates()
                weld = Weld.between(setup.structure.surfaces, own.weld)
                with within("weld"):
                    for index in (*weld.first, *weld.second):
                        refuse_unless_steel(setup.structure.parts[index].material, setup.structure.parts[index].name)
                planned.append(_Planned(own, gamma, weld, design_cases(own.cases, setup, said)))
            warnings += [f"fillet weld '{own.name}' {text}" for text in said]
            length = np.linalg.norm(np.diff(weld.segments, axis=1), axis=2).sum()
            size = min(own.average_over or 0, LONGEST_WINDOW * length) / _ELEMENTS_A_WINDOW
            for end in (end for end in loose_ends(weld.segments)[0] if in_box(own.box, end, JOINED)):
                refinements.append(
                    Refinement(tuple(end.tolist()), weld.nearest(weld.second, end), None, size, patch=False)
                )
        return Plan(planned, tuple(refinements), tuple(warnings))

    def run(self, data: list[_Planned], analysis: Analysis) -> Findings:
        results, checks, tables = {}, [], {}
        for planned in data:
            own = planned.table
            if own.forces:
                forces = np.array([value for _, value in own.forces])
                check, result = own._fillets(1.0, planned.gamma_m2).check(own.name, forces, ""), {}
            else:
                with within(own.name):
                    check, result, tables[f"fillet-weld-{own.name}"] = _on_the_model(planned, analysis)
            checks.append(check)
            results[own.name] = result | {"utilisation": check.utilisation}
        return Findings(
            {"fillet_welds": results}, tuple(checks), tables=tables, not_checked=OF_FILLET_WELDS if data else ()
        )


def _on_the_model(planned: _Planned, analysis: Analysis) -> tuple[Check, dict[str, Any], dict[str, Any]]:
    own, mesh, found = planned.table, analysis.mesh, []
    assert planned.weld
    assert own.average_over
    if not isinstance(analysis.solver.solver, SparseSolver):
        raise InputError(
            "needs the sparse solver: the forces of one element balance only its own displacements", "weld"
        )
    seams = list(seams_between(mesh, planned.weld.first, planned.weld.second))
    if not seams or min(seam.angle for seam in seams) < _LEAST_ANGLE - 0.01:
        raise InputError(f"is no fillet weld: those plates meet at less than {_LEAST_ANGLE:g}°", "weld")
    for seam in seams:
        fillets = own._fillets(seam.thickness, planned.gamma_m2)
        for case in planned.cases:
            totals = seam.forces(mesh, analysis.displacements[case], analysis.loadings[case])
            points, means = seam.averaged(totals, own.average_over)
            if (kept := in_box(own.box, points, JOINED)).any():
                found.append((seam, fillets, case, points[kept], means[kept], fillets.utilisations(means[kept])))
    if not found:
        raise InputError("holds no part of the weld", "box")
    seam, fillets, case, points, means, ratios = max(found, key=lambda item: round(item[-1].max(), 9))
    at, forces = points[worst := first_largest(ratios)], means[worst]
    window = min(own.average_over, LONGEST_WINDOW * seam.run.lengths.sum())
    size = seam.run.lengths[np.linalg.norm(seam.run.segments.mean(axis=1) - at, axis=1).argmin()]
    notes = (
        f"has elements of {size:.0f} mm where it governs, too long for a mean over {window:.4g} mm; lower mesh.size",
    )
    check = fillets.check(
        own.name,
        forces,
        f" in case {case}, over {window:.4g} mm about {spell(at.round())}",
        notes * int(size > window / 1.5),
    )
    columns: dict[str, Any] = {"case": np.concatenate([[item[2]] * len(item[3]) for item in found])}
    values = np.concatenate([np.column_stack(item[3:]) for item in found])
    columns |= dict(zip(("x [mm]", "y [mm]", "z [mm]", *_HEADINGS, "utilisation"), values.T, strict=True))
    return check, {"case": case, "at": at, "forces": dict(zip(_LineForces.model_fields, forces, strict=True))}, columns
