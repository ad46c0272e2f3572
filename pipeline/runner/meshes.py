"""The meshes of a prepared study: from the mesher or the cache, then halved as the study asks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...core import InputError
from ...core.arrays import Floats
from ...core.progress import Progress, silent
from ...core.stopwatch import Stopwatch
from ...geometry import Mesh, Plate, Refinement
from ...geometry.meshing.halving import elements_near, halved
from ...geometry.meshing.mesher import general_size, mesh_plates, parts_of
from ...geometry.meshing.quality import quality_of
from ...geometry.meshing.sizing import MeshSettings
from ...geometry.plates.lines import NO_LINES
from ...solvers.problem.discretise import Discrete, discretise
from ...solvers.problem.joining import Meshed
from ...solvers.problem.placed import Placed
from ..cache.store import Arrays, Store
from ..study.study import Study
from .prepare import Prepared


@dataclass(frozen=True, eq=False)
class Meshes:
    """The shell meshes of a study.

    Attributes:
        whole: The mesh of the whole model.
        fine: The mesh of the sub-model, if there is one.
        size: The general element size in mm.
        refined_points: The points around which the mesh is finer, (k, 3) in mm. Local halving centres on them.
        seconds: The time spent on making the meshes. Finding them in the cache does not count.
        unhalved: The meshes before they were halved. It is empty if they were not.
    """

    whole: Mesh
    fine: Mesh | None
    size: float
    refined_points: Floats
    seconds: float = 0.0
    unhalved: Sequence[Mesh] = ()

    @property
    def both(self) -> list[Mesh]:
        """The mesh of the whole model, and that of the sub-model if there is one."""
        return [self.whole, self.fine] if self.fine else [self.whole]

    @property
    def node_count(self) -> int:
        """The number of nodes in all meshes."""
        return sum(len(mesh.nodes) for mesh in self.both)

    @property
    def warnings(self) -> list[str]:
        """Warnings about badly shaped elements, judged before any halving.

        Local halving adds a row of poor elements to join the two sizes, but that row lies far from the refined points.
        """
        warnings = []
        for mesh in self.unhalved or self.both:
            if mesh.element_count:
                warnings += quality_of(mesh).warnings
        return warnings

    def count_after(self, halvings: int, reach: float | None) -> int:
        """About how many elements there are after so many halvings.

        Only the elements within `reach` mm of a refined point are halved. With None, all are.
        """
        element_count = 0
        for mesh in self.both:
            halved_count = int(elements_near(mesh, self.refined_points, reach).sum())
            element_count += mesh.element_count + (4**halvings - 1) * halved_count
        return element_count


def make_meshes(study: Study, prepared: Prepared, store: Store, progress: Progress = silent) -> Meshes:
    """Mesh a study's plates, or take the meshes from the cache `store`. Then halve the elements if the study asks."""
    meshes = _unhalved_meshes(study, prepared, store, progress)
    if not study.mesh.halvings or not meshes.whole.element_count:
        return meshes
    _refuse_impossible_halving(meshes, study.mesh)
    return _halved_meshes(meshes, prepared.placed, study.mesh)


def discretised(prepared: Prepared, meshes: Meshes) -> Discrete:
    """The system of equations on those meshes."""
    meshed = Meshed(meshes.whole, meshes.fine, meshes.size, regions=prepared.regions, marks=prepared.marks)
    return discretise(prepared.placed, meshed)


class _CachedMesher:
    """Meshes plates unless the cache has their mesh, and adds up the time that meshing takes."""

    def __init__(self, prepared: Prepared, store: Store, progress: Progress) -> None:
        self._formulations = prepared.formulations
        self._store = store
        self._progress = progress
        self._stopwatch = Stopwatch()

    @property
    def seconds(self) -> float:
        return self._stopwatch.seconds["meshing"]

    def mesh(
        self, plates: Sequence[Plate], settings: MeshSettings, refinements: list[Refinement], lines: Floats
    ) -> Mesh:
        """A mesh whose edges follow the `lines` (k, 2, 3)."""

        def compute() -> Arrays:
            self._progress("Meshing", None)
            with self._stopwatch.time("meshing"):
                mesh = mesh_plates(plates, settings, refinements, lines)
            return {"nodes": mesh.nodes, "corners": mesh.corners, "part": mesh.part}

        arrays = self._store.fetch("meshes", (plates, settings, refinements, lines), compute)
        return Mesh(**arrays, parts=parts_of(plates), formulations=self._formulations)


def _unhalved_meshes(study: Study, prepared: Prepared, store: Store, progress: Progress) -> Meshes:
    placed = prepared.placed
    refinements = prepared.refinements
    refined_points = np.reshape([refinement.point for refinement in refinements], (-1, 3))
    if placed.whole.mesh:
        imported = placed.whole.mesh.with_formulations(prepared.formulations)
        size = study.mesh.size or float(np.sqrt(imported.areas.mean()))
        return Meshes(imported, fine=None, size=size, refined_points=refined_points)
    if not placed.whole.plates:
        return Meshes(Mesh.bare(), fine=None, size=0.0, refined_points=refined_points)

    mesher = _CachedMesher(prepared, store, progress)
    # The mesher does not read these keys. They are reset so that they do not change the mesh's key in the cache.
    settings = study.mesh.model_copy(update={"halvings": 0, "halving_reach": None, "formulations": ()})
    lines = _lines_to_follow(study, prepared)
    coarse_refinements = [refinement for refinement in refinements if refinement.plate < placed.outside_plate_count]
    whole = mesher.mesh(placed.whole.plates, settings, coarse_refinements, lines)
    fine = None
    if study.conditions.submodel:
        fine_settings = settings.model_copy(update={"size": study.conditions.submodel.size})
        support_lines = [support.fine_region.marks for support in placed.supports if support.fine_region]
        fine_lines = np.concatenate([lines, *support_lines])
        fine = mesher.mesh(
            placed.fine_plates, fine_settings, _fine_refinements(refinements, placed.outside_plate_count), fine_lines
        )
    size = general_size(placed.whole.plates, settings)
    return Meshes(whole, fine, size, refined_points=refined_points, seconds=mesher.seconds)


def _lines_to_follow(study: Study, prepared: Prepared) -> Floats:
    """The outlines of all regions, and the beams, (k, 2, 3) in mm."""
    outlines = [region.marks for region in prepared.regions]
    beam_lines = [beam.ends[None] for beam in study.conditions.beams]
    return np.concatenate([NO_LINES, *outlines, *beam_lines])


def _fine_refinements(refinements: Sequence[Refinement], outside_plate_count: int) -> list[Refinement]:
    """The refinements in the sub-model, with their plates counted from the sub-model's first."""
    inside = [refinement for refinement in refinements if refinement.plate >= outside_plate_count]
    return [replace(refinement, plate=refinement.plate - outside_plate_count) for refinement in inside]


def _refuse_impossible_halving(meshes: Meshes, settings: MeshSettings) -> None:
    if settings.halving_reach and not len(meshes.refined_points):
        raise InputError(
            "is measured from the probes, but the study has none; add a probe, or remove this key", "mesh.halving_reach"
        )
    element_count = meshes.count_after(settings.halvings, settings.halving_reach)
    if element_count > settings.max_elements:
        raise InputError(
            f"would give about {element_count:.2g} elements, more than mesh.max_elements ({settings.max_elements}); "
            "use fewer halvings, or raise that limit",
            "mesh.halvings",
        )


def _halved_meshes(meshes: Meshes, placed: Placed, settings: MeshSettings) -> Meshes:
    def halve(mesh: Mesh, plates: Sequence[Plate]) -> Mesh:
        is_in_reach = elements_near(mesh, meshes.refined_points, settings.halving_reach)
        return halved(mesh, is_in_reach, settings.halvings, plates)

    stopwatch = Stopwatch()
    with stopwatch.time("halving"):
        whole = halve(meshes.whole, placed.whole.plates)
        fine = halve(meshes.fine, placed.fine_plates) if meshes.fine else None
    # Local halving leaves the general size as it is.
    size = meshes.size if settings.halving_reach else meshes.size / 2**settings.halvings
    seconds = meshes.seconds + stopwatch.seconds["halving"]
    return replace(meshes, whole=whole, fine=fine, size=size, seconds=seconds, unhalved=meshes.both)
