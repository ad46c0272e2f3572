"""The top-level keys of a study file, and how each is validated."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from ...core import InputError, NamedOnce, Table, within
from ...core.limits import Limits
from ...core.sheets.file_size import refuse_large_table
from ...core.validation import read_table
from ...geometry import Model, Structure, Support
from ...geometry.beams import Beam
from ...geometry.meshing.sizing import MeshSettings
from ...postproc.stage.interface import Stage
from ...solvers import Solver
from ...solvers.analyses.submodel import SubModelTable
from ...solvers.constraints.links import End, Link
from ...solvers.loads.tables import Combination, Load
from ...solvers.problem.conditions import Conditions
from .grid import SweepTable
from .registry import Registry

# The value of a study's key `format` that this release reads.
STUDY_FORMAT = 1
DEFAULT_SOLVER = "sparse"
# The groups of plug-ins that are stages. A stage's name is a top-level key of the study.
STAGE_GROUPS = ("postprocessors", "checks")
# The type of each top-level key, except for the model, the solver and the stages, which are plug-ins.
TYPE_BY_KEY: Mapping[str, Any] = {
    "title": str,
    "assumptions": tuple[str, ...],
    "limits": Limits,
    "mesh": MeshSettings,
    "submodel": SubModelTable | None,
    "support": tuple[Support, ...],
    "beam": Annotated[tuple[Beam, ...], NamedOnce],
    "link": Annotated[tuple[Link, ...], NamedOnce],
    "end": Annotated[tuple[End, ...], NamedOnce],
    "load": tuple[Load, ...],
    "combination": Annotated[tuple[Combination, ...], NamedOnce],
    "fields": tuple[str, ...] | None,
    "sweep": SweepTable,
}
# The description of each top-level key, for the schema. A stage's key is described by the stage's docstring.
DESCRIPTION_BY_KEY: Mapping[str, str] = {
    "format": "The version of the study file's format. Without it, the file is read as format 1.",
    "model": "The structure. Its key `kind` selects the type of model. A study that only checks given stresses or "
    "forces needs no model.",
    "solver": 'The solver, as a table or by its kind alone, such as `solver = "opensees"`. Without it, or without its '
    'key `kind`, the solver is "sparse".',
    "title": "The title of the report. Without it, the title is the name of the study file.",
    "assumptions": "Sentences that state what the study assumes. The report prints them as they are.",
    "limits": "The largest counts and sizes that the study may have. They catch typing errors.",
    "mesh": "The sizes of the elements, and the refinement of the mesh at probes.",
    "submodel": "A second, finer model of one region, driven by the displacements of the whole model.",
    "support": "The supports, in addition to any that the model has of its own.",
    "beam": "Straight beams that are added to the model, such as bracing or stiffeners.",
    "link": "Extra nodes that are each tied to a part of the model, rigidly or by a distributing coupling.",
    "end": "The ends of the model's girders that are held, or that take section forces from a global model.",
    "load": "The loads. Each belongs to a load case.",
    "combination": "Sums of load cases, each with its factor.",
    "fields": "The names of the load cases whose stress fields are written. Without it, all cases are written except "
    "those that live loads, envelopes and plug-ins add.",
    "sweep": "The values that the command `sweep` runs through, if the command names none.",
}


class StageWithTable(NamedTuple):
    """A post-processor or a check that a study asks for.

    Attributes:
        stage: The plug-in.
        table: What the study gives under the stage's key, validated as the type `stage.table`.
    """

    stage: Stage
    table: Any


class _NoModel(Table):
    """Stands in for the model of a study that has only checks on numbers."""

    def build(self) -> Structure:
        return Structure(())


@dataclass(eq=False)
class TableReader:
    """Validates the top-level keys of one study, one at a time, and keeps what it has read.

    Attributes:
        given: The study's tables as the user gave them.
        folder: The folder that the study's file names count from.
        registry: The plug-ins that the study may name.
        validated: What has been read so far, by key, in the order of reading.
    """

    given: Mapping[str, Any]
    folder: Path
    registry: Registry
    validated: dict[str, Any] = field(default_factory=dict)

    def read(self, key: str, default: Any) -> Any:
        """The value of one of the keys in TYPE_BY_KEY. `default` is validated if the study does not have the key."""
        self.validated[key] = read_table(TYPE_BY_KEY[key], self.given.get(key, default), key)
        return self.validated[key]

    def read_model(self) -> Model:
        """The `[model]`. A study without one gets a model that builds no plates."""
        if "model" not in self.given:
            return _NoModel()
        return self._read_plugin("model", group="models", default_kind=None)

    def read_solver(self) -> Solver:
        """The `[solver]`, or the default one."""
        return self._read_plugin("solver", group="solvers", default_kind=DEFAULT_SOLVER)

    def read_conditions(self) -> Conditions:
        """The supports, the loads, and all else that the study adds to its model."""
        return Conditions(
            supports=self.read("support", default=()),
            loads=self.read("load", default=()),
            beams=self.read("beam", default=()),
            links=self.read("link", default=()),
            ends=self.read("end", default=()),
            combinations=self.read("combination", default=()),
            submodel=self.read("submodel", default=None),
        )

    def read_stages(self, limits: Limits) -> dict[str, StageWithTable]:
        """The stages that the study has, by key. A CSV file or a workbook that is beyond the limits is refused."""
        stages = {}
        for key in self.registry.names(*STAGE_GROUPS):
            if key not in self.given:
                continue
            with within(key):
                stage_class = self.registry.get(key, *STAGE_GROUPS)
                stage = stage_class()
            table = read_table(stage.table, self.given[key], key, folder=self.folder, registry=self.registry)
            for file in _sheet_files(table):
                refuse_large_table(file, limits.table_size)
            self.validated[key] = table
            stages[key] = StageWithTable(stage, table)
        return stages

    def _read_plugin(self, key: str, group: str, default_kind: str | None) -> Any:
        """The model or the solver that a table's `kind` names, made from the table's other keys."""
        table = self.given.get(key, {})
        if isinstance(table, str):
            # A table may be given by its kind alone, as in `solver = "opensees"`.
            table = {"kind": table}
        if not isinstance(table, dict):
            raise InputError("must be a table of keys and values", key)
        parameters = dict(table)
        kind = parameters.pop("kind", default_kind)
        with within(f"{key}.kind"):
            if kind is None:
                raise InputError(f"is required; choose from {', '.join(self.registry.names(group))}")
            plugin_class = self.registry.get(kind, group)
        self.validated[key] = read_table(plugin_class, parameters, key, self.folder)
        return self.validated[key]


def _sheet_files(table: Any) -> Iterator[Path]:
    """The CSV files and workbooks that a stage's table names, at any depth. They stand beside a key `sheet`."""
    if isinstance(table, Table):
        has_sheet_key = "sheet" in type(table).model_fields
        for value in dict(table).values():
            if has_sheet_key and isinstance(value, Path):
                yield value
            yield from _sheet_files(value)
    elif isinstance(table, tuple):
        for entry in table:
            yield from _sheet_files(entry)
