"""Checks a fillet weld by EN 1993-1-8:2005, 4.5.3.2: under given forces, or in every window along a model's weld."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....core import Check, CodeSource, InputError
from ....core.arrays import Floats, first_largest, point_as_text
from ....geometry.plates.lines import JOINED
from ....geometry.regions import in_box
from ....solvers.sparse.solver import SparseSolver
from ...codes.eurocode.fillets import Fillets
from ...codes.sources import with_sources
from ...probes.weld_line import Weld
from ...stage.interface import Analysis
from .line_forces import edge_forces, window_length, window_means
from .seams import Seam, seams_between
from .tables import FilletWeld

# Degrees. EN 1993-1-8:2005, 4.3.2.1, recalled: the least angle between the plates of a fillet weld.
_LEAST_ANGLE = 60.0
# Degrees by which rounding may put an angle below that.
_ANGLE_TOLERANCE = 0.01
# A check gets a note if its window has fewer elements than this where it governs.
_FEWEST_ELEMENTS_IN_WINDOW = 1.5


@dataclass(frozen=True)
class PlannedWeld:
    """One `[[fillet_weld]]` before meshing.

    Attributes:
        table: The study's table.
        gamma_m2: The partial factor γM2.
        weld: Where it lies on the model. It is None if the table gives the forces.
        cases: The load cases to check on the model.
        sources: Where γM2 and the loads come from.
        left_out_cases: The load cases that are missed, because they are in no combination or envelope.
    """

    table: FilletWeld
    gamma_m2: float
    weld: Weld | None = None
    cases: Sequence[str] = ()
    sources: Sequence[CodeSource] = ()
    left_out_cases: Sequence[str] = ()

    def fillets(self, plate_thickness: float) -> Fillets:
        """The welds' sizes and strengths. The attached plate's thickness in mm counts unless the table gives one."""
        return Fillets(
            throat=self.table.throat,
            sides=self.table.sides,
            thickness=self.table.thickness or plate_thickness,
            fu=self.table.fu,
            beta_w=self.table.beta_w,
            gamma_m2=self.gamma_m2,
        )


@dataclass(frozen=True, eq=False)
class SeamWindows:
    """The windows of one seam that lie in the table's box, under one load case."""

    seam: Seam
    case: str
    points: Floats  # (windows, 3), their middles in mm
    forces: Floats  # (windows, 4): the pull and the shears along and across in N/mm, and the moment in N mm/mm
    utilisations: Floats  # (windows,)


@dataclass(frozen=True, eq=False)
class CheckedWeld:
    """A weld of the model, with the check, the case, the middle (3,) and the forces (4,) of its governing window."""

    check: Check
    case: str
    point: Floats
    forces: Floats
    all_windows: Sequence[SeamWindows]


def check_given_forces(planned: PlannedWeld) -> Check:
    """Check a weld under the forces that its table gives."""
    given = planned.table.forces
    assert given
    forces = np.array([given.pull, given.along, given.across, given.moment])
    # The table must give a thickness wherever one counts, so the 1 mm has no effect.
    check = planned.fillets(plate_thickness=1.0).check(planned.table.name, forces, where="")
    return with_sources(check, planned.sources)


def check_on_model(planned: PlannedWeld, analysis: Analysis) -> CheckedWeld:
    """Check a weld of the model in every window and load case. The worst window governs."""
    table = planned.table
    assert table.average_over
    all_windows = _all_windows(planned, analysis, table.average_over)
    if not all_windows:
        raise InputError("contains no part of the weld. Move or enlarge the box", "box")

    # The rounding makes the first of two equal seams or cases govern.
    governing = max(all_windows, key=lambda windows: round(windows.utilisations.max(), 9))
    worst_index = first_largest(governing.utilisations)
    point = governing.points[worst_index]
    forces = governing.forces[worst_index]

    run = governing.seam.run
    window = window_length(table.average_over, run.lengths.sum())
    nearest_edge = np.linalg.norm(run.segments.mean(axis=1) - point, axis=1).argmin()
    element_size = run.lengths[nearest_edge]
    notes = []
    if element_size > window / _FEWEST_ELEMENTS_IN_WINDOW:
        notes.append(
            f"the elements at the governing place are {element_size:.0f} mm long, which is too long for a mean over "
            f"{window:.4g} mm. Use a smaller mesh.size"
        )
    where = f" in case {governing.case}, over {window:.4g} mm about {point_as_text(point.round())}"
    check = planned.fillets(governing.seam.thickness).check(table.name, forces, where, tuple(notes))
    check = with_sources(check, planned.sources)
    return CheckedWeld(check=check, case=governing.case, point=point, forces=forces, all_windows=all_windows)


def _all_windows(planned: PlannedWeld, analysis: Analysis, wanted_length: float) -> list[SeamWindows]:
    all_windows = []
    for seam in _fillet_seams(planned, analysis):
        fillets = planned.fillets(seam.thickness)
        for case in planned.cases:
            totals = edge_forces(seam, analysis.mesh, analysis.displacements[case], analysis.loadings[case])
            means = window_means(seam, totals, wanted_length)
            is_in_box = in_box(planned.table.box, means.points, JOINED)
            if not is_in_box.any():
                continue
            forces = means.forces[is_in_box]
            windows = SeamWindows(
                seam=seam,
                case=case,
                points=means.points[is_in_box],
                forces=forces,
                utilisations=fillets.utilisations(forces),
            )
            all_windows.append(windows)
    return all_windows


def _fillet_seams(planned: PlannedWeld, analysis: Analysis) -> list[Seam]:
    """The weld's seams. It raises an InputError if their forces cannot be read, or if they are no fillet welds."""
    assert planned.weld
    if not isinstance(analysis.solver.solver, SparseSolver):
        raise InputError(
            "needs the sparse solver, because the weld forces come from that solver's own elements. Set solver = "
            '"sparse"',
            "weld",
        )
    seams = list(seams_between(analysis.mesh, base_parts=planned.weld.first, attached_parts=planned.weld.second))
    if not seams or min(seam.angle for seam in seams) < _LEAST_ANGLE - _ANGLE_TOLERANCE:
        raise InputError(
            f"cannot be checked as a fillet weld, because the two plates meet at less than {_LEAST_ANGLE:g}°", "weld"
        )
    return seams
