"""The stresses and the strengths of a solved shell model, as the yield and buckling checks read them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....core import CodeSource, InputError
from ....core.arrays import Bools, Floats, Ints
from ....geometry import Mesh, Plate
from ....geometry.girders.transverse import HINGE
from ....geometry.meshing.mesh import Part
from ....geometry.regions import in_box
from ....solvers.analyses.singular import nodes_on_three_planes
from ...codes.eurocode.strengths import Basis
from ...stage.interface import Analysis
from ...stress.fields import PointStresses, point_stresses
from .corner_stresses import CornerExtrapolation, corner_extrapolation
from .records import PlannedPlateCheck
from .sheets import Sheets


@dataclass(frozen=True, eq=False)
class StressedModel:
    """A solved shell model. Its stresses are in MPa in the elements' own axes, and tension is positive.

    Attributes:
        mesh: The whole mesh.
        sheets: Its sheets and sub-panels.
        is_chosen: By element, whether the study wants it checked.
        cases: The load cases, in the order of the stresses' first axis.
        at_points: The stresses at the integration points.
        extrapolation: From those points to the elements' corners.
        fy: The yield strength by element, in MPa.
        basis: The partial factors.
        load_sources: The sources of the traffic and the combination factors in the load cases.
    """

    mesh: Mesh
    sheets: Sheets
    is_chosen: Bools
    cases: Sequence[str]
    at_points: PointStresses
    extrapolation: CornerExtrapolation
    fy: Floats
    basis: Basis
    load_sources: Sequence[CodeSource]

    def code_sources(self, elements: Ints, factor_name: str) -> list[CodeSource]:
        """The sources of some elements' yield strengths, of a partial factor such as "gamma_m0", and of the loads."""
        parts = [self.mesh.parts[index] for index in np.unique(self.mesh.part[elements])]
        of_strengths = [self.basis.strength_source(part.material, part.thickness) for part in parts]
        return [*of_strengths, *self.basis.factor_sources(factor_name), *self.load_sources]

    @cached_property
    def mean_membrane(self) -> Floats:
        """(cases, elements, 3), the mean stress over each element's mid-surface."""
        areas = self.at_points.areas
        weights = areas / areas.sum(axis=1, keepdims=True)
        return np.einsum("mp,cmpi->cmi", weights, self.at_points.membrane)

    @cached_property
    def averaged_membrane(self) -> Floats:
        """(cases, elements, 3), the stress at the centre of each element's mid-surface with singular peaks averaged."""
        return self.extrapolation.averaged_at_centres(self.at_points.membrane)


def stressed_model(planned: PlannedPlateCheck, analysis: Analysis) -> StressedModel:
    """Read the stresses of the planned cases. A box that leaves nothing to check raises an InputError."""
    mesh = analysis.mesh
    is_chosen = np.isin(mesh.part, planned.part_indices) & in_box(planned.table.box, mesh.centres)
    if not is_chosen.any():
        raise InputError("contains the centre of no element of the checked plates. Move or enlarge the box", "box")
    sheets = Sheets(analysis.system)
    fy = yield_strengths(mesh.parts, planned.basis)[mesh.part]

    displacements = [analysis.displacements[case] for case in planned.cases]
    strains = [analysis.loadings[case].strains for case in planned.cases]
    at_points = point_stresses(mesh, displacements, strains)

    # A region is what one plate has of one sub-panel.
    _, regions = np.unique(sheets.subpanel_by_element * len(mesh.parts) + mesh.part, return_inverse=True)
    # Where a diaphragm meets a fold, its load puts a kink in the fold, and the plates' bending has no limit.
    singular = {"a meeting of three plates": nodes_on_three_planes(mesh), **analysis.singular}
    extrapolation = corner_extrapolation(
        mesh, at_points, regions=regions, singular=singular, width=planned.table.average_over
    )
    return StressedModel(
        mesh=mesh,
        sheets=sheets,
        is_chosen=is_chosen,
        cases=planned.cases,
        at_points=at_points,
        extrapolation=extrapolation,
        fy=fy,
        basis=planned.basis,
        load_sources=planned.load_sources,
    )


def yield_strengths(parts: Sequence[Plate | Part], basis: Basis) -> Floats:
    """The yield strength of each plate, in MPa. A steel plate that has none raises an InputError.

    A plate that is not steel is never checked, but may lie in a steel panel. It takes the least strength of the rest.
    """
    strengths = np.full(len(parts), np.nan)
    for index, part in enumerate(parts):
        if part.material.is_steel or part.name.endswith(HINGE):
            strengths[index] = basis.strength(part.material, part.thickness, part.name)
    return np.nan_to_num(strengths, nan=np.nanmin(strengths))
