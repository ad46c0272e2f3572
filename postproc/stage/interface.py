"""The interface of post-processors and checks: what each is given, and what it gives back."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol, TypeVar

from ...core import AnalysisError, Check, InputError, NotChecked
from ...core.arrays import Floats, Ints, Sparse
from ...core.errors import suggest
from ...core.progress import Progress, silent
from ...geometry import Mesh, Refinement, Structure
from ...geometry.beams import Beam
from ...geometry.regions import Region
from ...geometry.skeleton import Mark, Skeleton
from ...solvers import Response, System
from ...solvers.loads.loading import Loading
from ...solvers.problem.discretise import Discrete
from .blocks import Chapter
from .fields import FieldStyle
from .places import CheckedPlace
from .solver import StudySolver
from .summary import Summary

Data = TypeVar("Data")


@dataclass(frozen=True)
class Plan:
    """What a stage has worked out before meshing.

    Attributes:
        data: Handed back to the stage's `run`. Later stages find it by its type, with `Setup.find`.
        refinements: Points around which the mesh must be finer.
        warnings: Doubts about the input.
        regions: Parts of the plates whose outlines the mesh must follow.
        cases: The load cases that the stage's `add_cases` will make. Each group of them has a name, by which a study
            can ask for all its cases at once.
        traffic_alone: Those of the added cases that have no permanent load. They cannot show uplift.
        meshless: The stage reads only the model's parameters. If no other stage needs a mesh, none is made.
        marks: Stations at which the members of a whole bridge must have a node.
    """

    data: Any = None
    refinements: tuple[Refinement, ...] = ()
    warnings: tuple[str, ...] = ()
    regions: tuple[Region, ...] = ()
    cases: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    traffic_alone: tuple[str, ...] = ()
    meshless: bool = False
    marks: tuple[Mark, ...] = ()


@dataclass(frozen=True)
class Setup:
    """What is known before meshing.

    Attributes:
        structure: What the model has built. It has no plates if the study has no model.
        cases: The static load cases, their combinations, and the cases that earlier stages add.
        plans: The `Plan.data` of earlier stages, by their keys in the study.
        beams: The study's `[[beam]]` tables.
        stages: Every stage of the study, by its key.
        groups: The cases that earlier stages add, by the name of each group.
        combinations: The cases that each `[[combination]]` is made of.
        has_submodel: The study has a `[submodel]`, so the structure is solved on two meshes.
    """

    structure: Structure
    cases: tuple[str, ...]
    plans: Mapping[str, Any]
    beams: tuple[Beam, ...] = ()
    stages: Mapping[str, "Stage"] = field(default_factory=dict)
    groups: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    combinations: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    has_submodel: bool = False

    def find(self, kind: type[Data]) -> Data | None:
        """The `Plan.data` of this type from an earlier stage, or None if the study has no such stage."""
        return _first_of_type(kind, self.plans.values())

    def require(self, kind: type[Data]) -> Data:
        """As `find`, where the stage is known to be there."""
        return _present(self.find(kind), kind)

    def cases_named(self, names: Sequence[str], key: str = "cases") -> tuple[str, ...]:
        """The cases that some names stand for: a group's name for all of its cases, and no name for every case.

        An unknown name raises an InputError at `key`.
        """
        known = {case: (case,) for case in self.cases} | dict(self.groups)
        for name in names:
            if name not in known:
                raise InputError(f"no load case is named '{name}'; {suggest(name, known)}", key)
        if not self.cases:
            raise InputError("needs a load case, and the study has none", key)
        return tuple(dict.fromkeys(case for name in names or self.cases for case in known[name]))

    def refuse_without_plates(self) -> None:
        """For a stage that reads shells."""
        if not self.structure.surfaces:
            raise InputError("needs shells, and this model has only members; give it [model.shells]")

    def refuse_submodel(self) -> None:
        """For a stage that needs one mesh of the whole structure."""
        if self.has_submodel:
            raise InputError("needs the whole model in one mesh; take the [submodel] out")


class Rerun(Protocol):
    """The result of a changed study that a stage has had run."""

    @property
    def data(self) -> dict[str, Any]:
        """What results.json would hold."""
        ...

    @property
    def findings(self) -> Sequence["Findings"]:
        """What each of its stages gave."""
        ...

    def __getitem__(self, key: str) -> Any:
        """One dotted key of `data`."""
        ...


@dataclass(frozen=True, eq=False)
class Analysis:
    """The solved model. If the study has none, or needs no mesh, the mesh has no nodes and there are no cases.

    Attributes:
        mesh: The mesh that results are read on.
        displacements: Translations in mm and rotations in radians (nodes, 6), by static case.
        influence: Takes functionals (rows, 6 * nodes) and some degrees of freedom. It returns the value of each
            functional under a unit load on each of those, (rows, degrees of freedom).
        findings: The `Findings.data` of earlier stages, by their keys in the study.
        model: The system of equations, with the supports, links and loads that it was made from.
        solver: For a stage that solves more than the static cases.
        loadings: The nodal forces and thermal strains, by static case.
        response: The displacements and reactions of all static cases, in the order of `cases`.
        run_again: Runs the study again with no load and fewer stages. It takes the top-level keys of the stages and
            loads to keep, and changes by dotted key.
        shown_cases: The cases whose fields the study wants written.
        traffic_alone: The cases that have no permanent load.
        progress: Takes the step in hand, and its finished share or None.
    """

    mesh: Mesh
    displacements: Mapping[str, Floats]
    influence: Callable[[Sparse, Ints], Floats]
    findings: Mapping[str, Any]
    model: Discrete
    solver: StudySolver
    loadings: Mapping[str, Loading]
    response: Response
    run_again: Callable[[Sequence[str], Mapping[str, Any]], Rerun]
    shown_cases: tuple[str, ...] = ()
    traffic_alone: tuple[str, ...] = ()
    progress: Progress = silent

    def find(self, kind: type[Data]) -> Data | None:
        """The `Findings.data` of this type from an earlier stage, or None if the study has no such stage."""
        return _first_of_type(kind, self.findings.values())

    def require(self, kind: type[Data]) -> Data:
        """As `find`, where the stage is known to be there."""
        return _present(self.find(kind), kind)

    @property
    def cases(self) -> tuple[str, ...]:
        """Every static case that was solved."""
        return tuple(self.loadings)

    @property
    def study_cases(self) -> tuple[str, ...]:
        """The study's own cases and combinations, without those that stages have added."""
        return tuple(self.model.loadings)

    @property
    def structure(self) -> Structure:
        """The same as `Setup.structure`."""
        return self.model.placed.shown

    @property
    def system(self) -> System:
        """The mesh on its supports, with its beams and links."""
        return self.model.system

    @property
    def skeleton(self) -> Skeleton | None:
        """The members of a whole bridge. Its points are the mesh's nodes."""
        return self.model.bridge.placed if self.model.bridge else None

    @property
    def singular(self) -> Mapping[str, Ints]:
        """The nodes at which the stress has no limit as the mesh is refined, by cause."""
        return self.model.singular

    @property
    def strains(self) -> list[Floats | float]:
        """The free thermal strains of each static case."""
        return [loading.strains for loading in self.loadings.values()]


@dataclass(frozen=True, eq=False)
class Findings:
    """What a stage adds to the outputs.

    Attributes:
        results: Merged into results.json.
        checks: Each one counts in the verdict.
        warnings: Printed on the console and at the head of the report.
        tables: By the name of a CSV file, its columns by heading.
        point_fields: Arrays over the nodes by name, for model.vtu and the 3D view.
        data: For later stages, which find it by its type with `Analysis.find`.
        not_checked: What the stage's design code asks for, and the stage did not do.
        cell_fields: Arrays over the shell elements by name, likewise.
        field_styles: How the 3D view shows a field, by the field's name.
        chapters: For the report.
        summaries: For the console.
        files: By the name of any other file, the function that writes it to a given path.
        places: Where in the model the checks were made, for the report's first page and its 3D view.
    """

    results: Mapping[str, Any] = field(default_factory=dict)
    checks: tuple[Check, ...] = ()
    warnings: tuple[str, ...] = ()
    tables: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    point_fields: Mapping[str, Floats] = field(default_factory=dict)
    data: Any = None
    not_checked: tuple[NotChecked, ...] = ()
    cell_fields: Mapping[str, Floats] = field(default_factory=dict)
    field_styles: Mapping[str, FieldStyle] = field(default_factory=dict)
    chapters: Sequence[Chapter] = ()
    summaries: Sequence[Summary] = ()
    files: Mapping[str, Callable[[Path], None]] = field(default_factory=dict)
    places: Sequence[CheckedPlace] = ()


@dataclass(frozen=True, eq=False)
class AddedCases:
    """What a stage's `add_cases` returns.

    Attributes:
        loadings: One for each case that the stage's `Plan.cases` has named.
        data: Handed to the stage's `run`, in place of its plan's data.
    """

    loadings: Mapping[str, Loading]
    data: Any = None


class Stage(Protocol):
    """A post-processor or a check. Its entry point's name is the key of its table in the study file.

    A stage may also have these:

    - `needs_model = False`, if it can work on numbers alone.
    - `add_cases(data, analysis) -> AddedCases`, for the `cases` of its plan. It is called before any stage is run. Its
      analysis has the cases so far, and the findings of the stages in `after` for those cases.
    - `combines_cases = True`, if its cases are made of the others. It is then planned after all that add loads.
    - `advice_on_combinations`, which ends the message for a `[[combination]]` that names a case that no load has.
    """

    @property
    def table(self) -> Any:
        """The type of that table: a `Table`, or `tuple[SomeTable, ...]` for a list of them."""
        ...

    @property
    def after(self) -> tuple[str, ...]:
        """The keys of the stages that must come first, if the study has them."""
        ...

    def plan(self, table: Any, setup: Setup) -> Plan:
        """Refuse bad input with an InputError, whose key counts from this stage's table."""
        ...

    def run(self, data: Any, analysis: Analysis) -> Findings:
        """`data` is that of the stage's own plan."""
        ...


class Output(Protocol):
    """A part of the results that no table asks for. It is run for every study, ahead of the study's stages."""

    @property
    def after(self) -> tuple[str, ...]:
        """The names of the outputs that must come first."""
        ...

    def run(self, analysis: Analysis) -> Findings:
        """Return empty findings if there is nothing to report."""
        ...


def _first_of_type(kind: type[Data], candidates: Iterable[object]) -> Data | None:
    for candidate in candidates:
        if isinstance(candidate, kind):
            return candidate
    return None


def _present(data: Data | None, kind: type[Data]) -> Data:
    if data is None:
        raise AnalysisError(f"no earlier stage has given {kind.__name__}; the stage that gives it must be in `after`")
    return data
