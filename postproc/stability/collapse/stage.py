"""`[collapse]`: the load that an imperfect shell model carries, with large displacements and plasticity."""

from ....core import InputError
from ....core.errors import within
from ....geometry import Structure
from ....geometry.regions import Region, region_in
from ....solvers.analyses.steel import Steel
from ...codes.eurocode.strengths import Basis
from ...stage.fields import FieldStyle
from ...stage.interface import Analysis, Findings, Plan, Setup
from ...stage.places import CheckedPlace
from ...uls.design.basis import basis_of
from .chapter import collapse_chapter
from .check import collapse_check, collapse_sources
from .load_path import run_collapse
from .not_checked import OF_COLLAPSE
from .records import PlannedCollapse
from .results import csv_columns, plastic_strain_fields, results_entry, shape_fields
from .tables import Bow, CollapseTable


class Collapse:
    """Finds the peak load of an imperfect shell model, with large displacements and plasticity, in OpenSees."""

    table = CollapseTable
    after = ("design", "live_load", "envelope")

    def plan(self, table: CollapseTable, setup: Setup) -> Plan:
        """Find the load case, the regions that stay straight, and the steel of each plate."""
        structure = setup.structure
        basis = basis_of(setup)
        setup.refuse_submodel()
        if structure.skeleton:
            raise InputError(
                "cannot be used on a whole bridge. Model the part by itself, and load it with its section forces"
            )
        case, *other_cases = setup.cases_named([table.case], "case")
        if other_cases:
            raise InputError(f"must name one single load case, such as '{case}'", "case")
        _refuse_bow_without_stiffeners(table, structure)
        straight_regions = _straight_regions(table, structure)
        planned = PlannedCollapse(
            table=table.model_copy(update={"case": case}),
            structure=structure,
            steels=_steels(table, structure, basis),
            straight_regions=straight_regions,
            required_factor=table.required or basis.gamma_m1,
            sources=collapse_sources(table, case, setup),
        )

        warnings = []
        if not table.imperfection:
            warnings.append(
                "[collapse] has no imperfection, so the analysis may pass a buckling load without detecting it. Give "
                "an `imperfection`"
            )
        if setup.beams:
            warnings.append("[collapse] keeps the beams linear and elastic, so they neither yield nor buckle")
        return Plan(planned, warnings=tuple(warnings), regions=tuple(straight_regions))

    def run(self, data: PlannedCollapse, analysis: Analysis) -> Findings:
        """Follow the load path, and check the factor that it reaches."""
        run = run_collapse(data, analysis)
        check = collapse_check(data, run)
        shapes = shape_fields(run)
        has_yielded = run.largest.plastic_strains.any()
        most_yielded = analysis.mesh.centres[run.most_yielded_element] if has_yielded else None
        return Findings(
            results={"collapse": results_entry(data.table.case, run, analysis.mesh)},
            checks=(check,),
            tables={"collapse": csv_columns(run)},
            not_checked=OF_COLLAPSE,
            point_fields=shapes,
            field_styles=dict.fromkeys(shapes, FieldStyle(unit="mm")),
            cell_fields=plastic_strain_fields(run),
            chapters=[collapse_chapter(data, run, analysis.mesh, check)],
            places=[CheckedPlace(check=check, point=most_yielded, field="plastic_strain.largest")],
        )


def _refuse_bow_without_stiffeners(table: CollapseTable, structure: Structure) -> None:
    has_stiffeners = bool(structure.section and structure.section.stiffeners)
    for index, imperfection in enumerate(table.imperfection):
        if isinstance(imperfection, Bow) and not has_stiffeners:
            raise InputError(
                'a bow needs a model that has one cross-section with stiffeners. Use kind = "mode" instead',
                f"imperfection.{index}",
            )


def _straight_regions(table: CollapseTable, structure: Structure) -> list[Region]:
    regions = []
    for index, straight in enumerate(table.straight):
        with within(f"straight.{index}"):
            regions.append(region_in(structure.surfaces, straight.box, straight.plates, beams=()))
    return regions


def _steels(table: CollapseTable, structure: Structure, basis: Basis) -> list[Steel]:
    """The stress-strain law of each plate."""
    has_residual_stresses = table.material == "residual"
    steels = []
    for part in structure.parts:
        fy = basis.strength(part.material, part.thickness, part.name)
        steels.append(Steel.of(fy, part.material.youngs_modulus, table.tangent, has_residual_stresses))
    return steels
