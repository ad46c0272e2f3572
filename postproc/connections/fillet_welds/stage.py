"""`[[fillet_weld]]`: the strength of fillet welds, from the shells' line forces or from given ones."""

from collections.abc import Iterator, Sequence
from typing import Annotated

import numpy as np

from ....core.errors import within
from ....core.table import NamedOnce
from ....geometry import Refinement
from ....geometry.plates.lines import JOINED, loose_ends
from ....geometry.regions import in_box
from ...codes.eurocode.strengths import refuse_unless_steel
from ...probes.weld_line import Weld
from ...stage.interface import Analysis, Findings, Plan, Setup
from ...stage.places import WELDS_AND_POINTS, CheckedPlace
from ...uls.design.basis import basis_of, design_cases
from ...uls.design.left_out import left_out_cases, of_left_out_cases
from ...uls.design.load_sources import sources_of_cases
from .line_forces import window_length
from .not_checked import OF_FILLET_WELDS
from .results import csv_columns, results_entry
from .tables import FilletWeld
from .weld_checks import CheckedWeld, PlannedWeld, check_given_forces, check_on_model

# At a weld's ends, the mesh is refined until a window has so many elements.
_ELEMENTS_IN_WINDOW = 4


class FilletWelds:
    """Checks fillet welds by EN 1993-1-8, along any weld line of a shell model."""

    table = Annotated[tuple[FilletWeld, ...], NamedOnce]
    after = ("design", "live_load", "envelope")
    needs_model = False

    def plan(self, table: tuple[FilletWeld, ...], setup: Setup) -> Plan:
        """Find each weld on the model, and ask for a finer mesh at its ends."""
        gamma_m2 = basis_of(setup).gamma_m2
        of_factor = basis_of(setup).factor_sources("gamma_m2")
        planned_welds = []
        refinements: list[Refinement] = []
        warnings = []
        for weld_table in table:
            if not weld_table.weld:
                planned_welds.append(PlannedWeld(weld_table, gamma_m2, sources=of_factor))
                continue
            case_warnings: list[str] = []
            with within(weld_table.name):
                weld = _steel_weld(weld_table.weld, setup)
                cases = design_cases(weld_table.cases, setup, case_warnings)
            planned = PlannedWeld(
                table=weld_table,
                gamma_m2=gamma_m2,
                weld=weld,
                cases=cases,
                sources=[*of_factor, *sources_of_cases(cases, setup)],
                left_out_cases=left_out_cases(cases, setup),
            )
            planned_welds.append(planned)
            refinements += _end_refinements(weld_table, weld)
            warnings += [f"fillet weld '{weld_table.name}' {warning}" for warning in case_warnings]
        return Plan(planned_welds, refinements=tuple(refinements), warnings=tuple(warnings))

    def run(self, data: list[PlannedWeld], analysis: Analysis) -> Findings:
        """Make one check for each weld."""
        results = {}
        checks = []
        tables = {}
        not_checked = list(OF_FILLET_WELDS) if data else []
        places = []
        for planned in data:
            name = planned.table.name
            if planned.table.forces:
                check = check_given_forces(planned)
                results[name] = {"utilisation": check.utilisation}
            else:
                with within(name):
                    checked = check_on_model(planned, analysis)
                check = checked.check
                results[name] = results_entry(checked)
                tables[f"fillet-weld-{name}"] = csv_columns(checked)
                places.append(_place_of(checked, planned.table))
            checks.append(check)
            not_checked += of_left_out_cases(f"The check of fillet weld '{name}'", planned.left_out_cases)
        return Findings(
            results={"fillet_welds": results},
            checks=tuple(checks),
            tables=tables,
            not_checked=tuple(not_checked),
            places=places,
        )


def _place_of(checked: CheckedWeld, table: FilletWeld) -> CheckedPlace:
    """The whole weld is drawn with the utilisation of its governing window."""
    seams = dict.fromkeys(windows.seam for windows in checked.all_windows)
    segments = np.concatenate([seam.run.segments for seam in seams])
    return CheckedPlace(
        check=checked.check,
        point=checked.point,
        segments=segments[in_box(table.box, segments.mean(axis=1), JOINED)],
        field=WELDS_AND_POINTS,
        case=checked.case,
    )


def _steel_weld(plate_names: Sequence[str], setup: Setup) -> Weld:
    """The weld between a base plate and an attached one. Both must be of steel."""
    setup.refuse_submodel()
    setup.refuse_without_plates()
    weld = Weld.between(setup.structure.surfaces, plate_names)
    with within("weld"):
        for index in (*weld.first, *weld.second):
            part = setup.structure.parts[index]
            refuse_unless_steel(part.material, part.name)
    return weld


def _end_refinements(table: FilletWeld, weld: Weld) -> Iterator[Refinement]:
    """A finer mesh on the attached plate, at each end of the weld that lies in the table's box."""
    assert table.average_over
    weld_length = np.linalg.norm(np.diff(weld.segments, axis=1), axis=2).sum()
    element_size = window_length(table.average_over, weld_length) / _ELEMENTS_IN_WINDOW
    ends, _ = loose_ends(weld.segments)
    for end in ends:
        if in_box(table.box, end, JOINED):
            attached_plate = weld.nearest(weld.second, end)
            yield Refinement(point=tuple(end.tolist()), plate=attached_plate, usual=element_size, patch=False)
