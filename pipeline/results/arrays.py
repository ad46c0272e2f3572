"""Where a result's arrays come from: the solved model of a fresh run, or the files of a stored one.

model.vtu has the mesh, the displacements of every case and the stresses of the cases that the study shows. arrays.npz
has only what model.vtu lacks, so nothing is stored twice. The stresses of any other case are recovered from its
displacements when they are asked for.
"""

import csv
import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from ...core import AnalysisError, BoxgirderError
from ...core.arrays import Floats, Ints, Sparse, json_default
from ...core.text import safe_names
from ...geometry import Material, Mesh
from ...geometry.meshing.mesh import Part
from ...postproc.stage.interface import Analysis, Findings
from ...postproc.stress.case_stresses import CaseStresses as CaseStresses
from ...postproc.stress.case_stresses import case_stresses, field_names, recovered_components
from ...postproc.traffic.probe_influence import ProbeInfluence as ProbeInfluence
from ...postproc.traffic.probe_surfaces import ProbeSurfaces
from ...postproc.traffic.stored_surfaces import PackedSurfaces, surface_from_table
from .by_name import MissingResultError
from .columns import read_columns
from .output import SHELL_FIELDS, meshio_mesh
from .result_mesh import ResultMesh
from .run_files import RunFiles
from .vtu_reader import VtuReader

ARRAYS_FILE = "arrays.npz"
MODEL_FILE = "model.vtu"
_NO_MESH = "these results have no mesh, because the study has no model or its checks read only the model's parameters"
_NO_SHELLS = "the model has no shell elements, so it has no stress fields; `result.tables` has the forces in its beams"
_NODES_OF_A_BEAM = 2
_CORNER_COLUMNS = np.arange(4)


class RunArrays(Protocol):
    """The arrays of one run. A name that is passed is that of one of the run's cases or probes."""

    def mesh(self) -> ResultMesh: ...

    def displacements(self, case: str) -> Floats: ...

    def stresses(self, case: str) -> CaseStresses: ...

    def influence(self, probe: str) -> ProbeInfluence: ...

    def to_pyvista(self) -> Any: ...


class FreshArrays:
    """The arrays of a run that has just been made.

    Args:
        analysis: The solved model, with the findings of every stage. Its `influence` must still work after the run.
        findings: What each stage gave, in the order of running.
    """

    def __init__(self, analysis: Analysis, findings: Sequence[Findings]) -> None:
        self._analysis = analysis
        self._surfaces = ProbeSurfaces(analysis)
        self._point_fields = [field for stage in findings for field in stage.point_fields.items()]
        self._cell_fields = [field for stage in findings for field in stage.cell_fields.items()]

    def mesh(self) -> ResultMesh:
        members = self._analysis.system.members
        beam_names = [members.beams[beam].name for beam in members.beam]
        return ResultMesh(self._shells, members.nodes, beam_names)

    def displacements(self, case: str) -> Floats:
        return self._analysis.displacements[case].copy()

    def stresses(self, case: str) -> CaseStresses:
        analysis = self._analysis
        if not analysis.mesh.element_count:
            raise MissingResultError(_NO_SHELLS)
        components = recovered_components(analysis.mesh, analysis.displacements[case], analysis.loadings[case].strains)
        return case_stresses(components[..., self._file_order])

    def influence(self, probe: str) -> ProbeInfluence:
        if probe not in self._surfaces.gauges:
            raise _without_surface(probe, "it is not a [[probe]] of the study")
        try:
            return self._surfaces.of_probe(probe)
        except BoxgirderError as error:
            raise _without_surface(probe, str(error)) from error

    def to_pyvista(self) -> Any:
        return _pyvista().from_meshio(meshio_mesh(self._analysis.system, self._point_fields, self._cell_fields)).copy()

    @property
    def has_probes(self) -> bool:
        return bool(self._surfaces.gauges)

    def solve_surfaces(self, influence: Callable[[Sparse, Ints], Floats]) -> None:
        """Solve the influence surfaces that `write` stores, with the run's solver while that is still factorised."""
        self._surfaces.solve_ahead(influence)

    def write(self, path: Path) -> None:
        """Write arrays.npz. It holds only numbers and text, so reading it runs no code."""
        mesh = self._analysis.mesh
        members = self._analysis.system.members
        surfaces = self._surfaces.to_store()
        arrays: dict[str, Any] = {"beam": members.beam, **surfaces.arrays}
        strains_by_case = {}
        for number, (case, loading) in enumerate(self._analysis.loadings.items()):
            if isinstance(loading.strains, np.ndarray):
                strains_by_case[case] = f"strains.{number}"
                arrays[f"strains.{number}"] = np.broadcast_to(loading.strains, mesh.corners.shape)[self._file_order]

        point_names = [name for name, _ in self._point_fields]
        cell_names = [*SHELL_FIELDS, *(name for name, _ in self._cell_fields)]
        index = {
            "plates": [_plate_entry(part) for part in mesh.parts],
            "beams": [beam.name for beam in members.beams],
            "formulations": list(mesh.formulations),
            "fields": {name: stored for names in (point_names, cell_names) for name, stored in _stored_names(names)},
            "strains": strains_by_case,
            "influence": surfaces.index,
        }
        arrays["index"] = np.frombuffer(json.dumps(index, default=json_default).encode(), np.uint8)
        np.savez_compressed(path, **arrays)

    @cached_property
    def _file_order(self) -> Ints:
        """The shell elements in the order of model.vtu, which lists one shape after another."""
        return np.concatenate([np.empty(0, int), *(block.elements for block in self._analysis.mesh.cell_blocks)])

    @cached_property
    def _shells(self) -> Mesh:
        mesh = self._analysis.mesh
        return replace(mesh, corners=mesh.corners[self._file_order], part=mesh.part[self._file_order])


class NoArrays:
    """Stands in for the arrays of a run that made no mesh."""

    def mesh(self) -> ResultMesh:
        raise MissingResultError(_NO_MESH)

    def displacements(self, case: str) -> Floats:
        raise MissingResultError(_NO_MESH)

    def stresses(self, case: str) -> CaseStresses:
        raise MissingResultError(_NO_MESH)

    def influence(self, probe: str) -> ProbeInfluence:
        raise MissingResultError(_NO_MESH)

    def to_pyvista(self) -> Any:
        raise MissingResultError(_NO_MESH)


class StoredArrays:
    """The arrays in a folder of results. A folder without arrays.npz gives all that its other files hold.

    Args:
        files: The files of the folder.
        results: What its results.json holds.
    """

    def __init__(self, files: RunFiles, results: Mapping[str, Any]) -> None:
        self._files = files
        self._results = results
        self._has_index = files.lists(ARRAYS_FILE)
        self._archive = _Archive(files)
        self._model_reader: VtuReader | None = None

    def mesh(self) -> ResultMesh:
        cells = self._cells
        beams = cells[self._shell_count :, :_NODES_OF_A_BEAM]
        if self._has_index:
            beam_names = [self._index["beams"][beam] for beam in self._archive["beam"]]
        else:
            beam_names = None if len(beams) else []
        return ResultMesh(self._shells, beams, beam_names)

    def displacements(self, case: str) -> Floats:
        names = [self._name_in_model(f"{kind}.{case}", kind, case) for kind in ("displacement", "rotation")]
        if not all(names):
            raise MissingResultError(f"this folder does not hold the displacements of '{case}'; run the study again")
        return np.hstack([self._read(name) for name in names])

    def stresses(self, case: str) -> CaseStresses:
        if not self._shell_count:
            raise MissingResultError(_NO_SHELLS)
        names = [self._name_in_model(name, "stress", case) for on_face in field_names(case) for name in on_face]
        if all(names):
            components = np.array([self._read(name)[: self._shell_count] for name in names])
            return case_stresses(components.reshape(3, 3, -1))
        # Recovering stresses from an element plug-in would run its code.
        if not self._has_index or self._index["formulations"]:
            raise MissingResultError(
                f"this folder does not hold the stresses of '{case}'; name that case in the study's key `fields`, and "
                "run the study again"
            )
        strains_name = self._index["strains"].get(case)
        strains = self._archive[strains_name] if strains_name else 0.0
        return case_stresses(recovered_components(self._shells, self.displacements(case), strains))

    def influence(self, probe: str) -> ProbeInfluence:
        if not self._has_index:
            return self._influence_from_table(probe)
        index = self._index["influence"]
        if probe not in index["probes"]:
            raise _without_surface(probe, index["missing"].get(probe, "it is not a [[probe]] of the study"))
        return PackedSurfaces(index, self._archive).of_probe(probe)

    def to_pyvista(self) -> Any:
        with self._files.reading(MODEL_FILE) as path:
            return _pyvista().read(path)

    @cached_property
    def _index(self) -> dict[str, Any]:
        return json.loads(self._archive["index"].tobytes())

    def _read(self, name: str) -> np.ndarray:
        with self._files.reading(MODEL_FILE):
            return self._model().read(name)

    def _model(self) -> VtuReader:
        with self._files.reading(MODEL_FILE) as path:
            self._model_reader = self._model_reader or VtuReader(path)
        return self._model_reader

    def _name_in_model(self, field: str, kind: str, case: str) -> str:
        """The name that a field of a case has in model.vtu. It is empty if the file does not have that field."""
        if self._has_index:
            return self._index["fields"].get(field, "")
        ending = field.removeprefix(f"{kind}.{case}")
        name = _unmistakable_name(field, [f"{kind}.{other}{ending}" for other in self._results["cases"]])
        return name if name in self._model() else ""

    @cached_property
    def _cells(self) -> Ints:
        """The nodes (cells, 4) of the shell elements and then of the beam elements. Each repeats its last node."""
        ends = self._read("offsets").astype(int)
        starts = np.r_[0, ends[:-1]]
        positions = np.minimum(starts[:, None] + _CORNER_COLUMNS, ends[:, None] - 1)
        return self._read("connectivity").astype(int)[positions]

    @cached_property
    def _shell_count(self) -> int:
        is_shell = self._cells[:, 1] != self._cells[:, 2]
        return int(is_shell.sum())

    @cached_property
    def _shells(self) -> Mesh:
        plate = self._read("plate")[: self._shell_count].astype(int)
        return Mesh(self._read("Points"), self._cells[: self._shell_count], plate, self._parts())

    def _parts(self) -> tuple[Part, ...]:
        if self._has_index:
            entries = self._index["plates"]
            return tuple(Part(entry["name"], entry["thickness"], Material(**entry["material"])) for entry in entries)
        if not self._shell_count:
            return ()
        # Such a folder does not hold the materials. No stress is recovered on it, so they are never read.
        with self._files.reading("plates.csv") as path, path.open(encoding="utf-8-sig", newline="") as file:
            return tuple(Part(row["name"], float(row["thickness [mm]"]), Material()) for row in csv.DictReader(file))

    def _influence_from_table(self, probe: str) -> ProbeInfluence:
        probes = self._results["probes"]
        table_name = _unmistakable_name(f"influence-{probe}", [f"influence-{other}" for other in probes])
        if not probes[probe]["range"] or not self._files.lists(f"{table_name}.csv"):
            raise _without_surface(
                probe, "the release that stored this folder kept a surface only under [traffic]; run the study again"
            )
        with self._files.reading(f"{table_name}.csv") as path:
            columns = read_columns(path)

        # The surface has a value at each node of the roadway's plates, and is NaN at every other node.
        _, first_side, _ = next(heading for heading in columns if heading.startswith("side")).split()
        (field_name,) = safe_names([f"influence.{probe}.{first_side}"])
        shells = self._shells
        is_off_roadway = np.isnan(self._read(field_name))[shells.corners].any(axis=1)
        corners = shells.corners[~np.isin(shells.part, shells.part[is_off_roadway])]
        _, rows_of_corners = np.unique(corners, return_inverse=True)
        return surface_from_table(probe, self._results, columns, rows_of_corners.reshape(corners.shape))


class _Archive(Mapping[str, np.ndarray]):
    """The arrays of arrays.npz. The file is open only while an array is read."""

    def __init__(self, files: RunFiles) -> None:
        self._files = files

    def __getitem__(self, name: str) -> np.ndarray:
        with self._files.reading(ARRAYS_FILE) as path, np.load(path, allow_pickle=False) as archive:
            return archive[name]

    def __iter__(self) -> Iterator[str]:
        with self._files.reading(ARRAYS_FILE) as path, np.load(path, allow_pickle=False) as archive:
            return iter(archive.files)

    def __len__(self) -> int:
        return sum(1 for _ in self)


def _plate_entry(part: Part) -> dict[str, Any]:
    material = {"youngs_modulus": part.material.youngs_modulus, "poisson_ratio": part.material.poisson_ratio}
    return {"name": part.name, "thickness": part.thickness, "material": material}


def _stored_names(names: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Each field's name, with the name that it has in model.vtu."""
    return zip(names, safe_names(names), strict=True)


def _unmistakable_name(name: str, all_names: Sequence[str]) -> str:
    """What a name became in a file. Raises MissingResultError if another of the names could have become the same."""
    safe_name, *all_safe_names = (safe_names([each])[0] for each in (name, *all_names))
    if [other.lower() for other in all_safe_names].count(safe_name.lower()) > 1:
        raise MissingResultError(
            f"this folder does not say which of its arrays is '{name}', because another name is too much like it; "
            "run the study again"
        )
    return safe_name


def _without_surface(probe: str, reason: str) -> MissingResultError:
    return MissingResultError(f"probe '{probe}' has no influence surface: {reason}")


def _pyvista() -> Any:
    try:
        import pyvista
    except (ImportError, OSError) as error:
        raise AnalysisError(f"pyvista does not load: {error}") from error
    return pyvista
