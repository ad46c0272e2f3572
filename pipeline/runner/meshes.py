"""The meshes of a prepared study: from the mesher or the cache, then halved as the study asks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...core import InputError
from ...core.arrays import Floats
from ...core.progress import Progress, silent
from ...core.stopwatch import Stopwatch
from ...geometry import Mesh, Plate, Refinement
from ...geometry.meshing.halving import halved, near
from ...geometry.meshing.mesher import general_size, mesh_plates, parts_of
from ...geometry.meshing.quality import quality_of
from ...geometry.meshing.sizing import MeshSettings
from ...geometry.plates.lines import NO_LINES
from ...solvers.problem.discretise import Discrete, Meshed, discretise
from ..cache.store import Arrays, Store
from ..study.study import Study
from .prepare import Prepared


@dataclass(frozen=True, eq=False)
class Meshes:
    whole: Mesh
    fine: Mesh | None
    size: float
    probed: Floats  # (k, 3), the points that halving centres on
    seconds: float  # spent on making them, and not on finding them
    unhalved: Sequence[Mesh] = ()

    @property
    def warnings(self) -> list[str]:
        """Of the shapes before any halving: the row that makes halved elements fit lies far from every probe."""
        return [
            warning
            for mesh in self.unhalved or self.both
            if mesh.element_count
            for warning in quality_of(mesh).warnings
        ]

    @property
    def both(self) -> list[Mesh]:
        return [self.whole, *([self.fine] if self.fine else [])]

    def count_after(self, halvings: int, reach: float | None) -> int:
        """About how many elements there are after so many halvings."""
        return sum(
            mesh.element_count + (4**halvings - 1) * int(near(mesh, self.probed, reach).sum()) for mesh in self.both
        )


def make_meshes(study: Study, prepared: Prepared, store: Store, progress: Progress = silent) -> Meshes:
    meshes = _plain_meshes(study, prepared, store, progress)
    times = study.mesh.halvings
    reach = study.mesh.halving_reach
    if not times or not meshes.whole.element_count:
        return meshes
    if reach and not len(meshes.probed):
        raise InputError("counts from the probes, and there are none", "mesh.halving_reach")
    if (count := meshes.count_after(times, reach)) > study.mesh.max_elements:
        raise InputError(
            f"would give about {count:.2g} elements, more than mesh.max_elements ({study.mesh.max_elements})",
            "mesh.halvings",
        )
    watch = Stopwatch()
    with watch.time("mesh"):
        whole, *fine = (
            halved(mesh, near(mesh, meshes.probed, reach), times, plates)
            for mesh, plates in zip(meshes.both, (prepared.placed.whole.plates, prepared.placed.fine), strict=False)
        )
    size = meshes.size if reach else meshes.size / 2**times
    return Meshes(
        whole, fine[0] if fine else None, size, meshes.probed, meshes.seconds + watch.seconds["mesh"], meshes.both
    )


def _plain_meshes(study: Study, prepared: Prepared, store: Store, progress: Progress) -> Meshes:
    wanted, shared, watch = prepared.refinements, prepared.placed.shared, Stopwatch()
    probed = np.reshape([item.point for item in wanted], (-1, 3))
    if imported := prepared.placed.whole.mesh:
        mesh = imported.with_formulations(prepared.formulations)
        return Meshes(mesh, None, study.mesh.size or float(np.sqrt(mesh.areas.mean())), probed, 0.0)
    if not prepared.placed.whole.plates:
        return Meshes(Mesh.bare(), None, 0.0, probed, 0.0)

    def meshed(plates: Sequence[Plate], settings: MeshSettings, refinements: list[Refinement], marks: Floats) -> Mesh:
        def compute() -> Arrays:
            progress("Meshing", None)
            with watch.time("mesh"):
                made = mesh_plates(plates, settings, refinements, marks)
            return {"nodes": made.nodes, "corners": made.corners, "part": made.part}

        arrays = store.fetch("meshes", (plates, settings, refinements, marks), compute)
        return Mesh(**arrays, parts=parts_of(plates), formulations=prepared.formulations)

    settings = study.mesh.model_copy(update={"halvings": 0, "halving_reach": None, "formulations": ()})
    marks = np.concatenate(
        [
            NO_LINES,
            *(region.marks for region in prepared.regions),
            *(beam.ends[None] for beam in study.conditions.beams),
        ]
    )
    whole = meshed(prepared.placed.whole.plates, settings, [item for item in wanted if item.plate < shared], marks)
    fine = None
    if study.conditions.submodel:
        inside = [replace(item, plate=item.plate - shared) for item in wanted if item.plate >= shared]
        marks = np.concatenate([marks, *(held.fine.marks for held in prepared.placed.supports if held.fine)])
        fine = meshed(
            prepared.placed.fine, settings.model_copy(update={"size": study.conditions.submodel.size}), inside, marks
        )
    return Meshes(whole, fine, general_size(prepared.placed.whole.plates, settings), probed, watch.seconds["mesh"])


def discretised(prepared: Prepared, meshes: Meshes) -> Discrete:
    """The system of equations on those meshes."""
    meshed = Meshed(meshes.whole, meshes.fine, meshes.size, regions=prepared.regions, marks=prepared.marks)
    return discretise(prepared.placed, meshed)
