"""The interface of post-processors and checks: what each is given, and what it gives back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol

from ...core import Check, InputError, NotChecked
from ...core.arrays import Floats, Ints, Sparse
from ...core.errors import suggest
from ...core.progress import Progress, silent
from ...geometry import Mesh, Refinement, Structure
from ...geometry.beams import Beam
from ...geometry.regions import Region
from ...geometry.skeleton import Mark, Skeleton
from ...pipeline.cache.solver import CachedSolver
from ...solvers import System
from ...solvers.loads.forces import Loading
from .blocks import Chapter


@dataclass(frozen=True)
class Plan:
    """What a stage has worked out before meshing."""

    data: Any = None  # the stage's own, handed back to its `run`
    refinements: tuple[Refinement, ...] = ()
    warnings: tuple[str, ...] = ()
    regions: tuple[Region, ...] = ()  # that the mesh must follow
    # The load cases that the stage's `_load` will add, in groups that each go by one name.
    cases: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    traffic_alone: tuple[str, ...] = ()  # those of them that have no permanent load
    meshless: bool = False  # it reads the model's parameters, and is a reason to run without a mesh
    marks: tuple[Mark, ...] = ()  # where a whole bridge's members must have nodes


@dataclass(frozen=True)
class Setup:
    """What is known before meshing."""

    structure: Structure
    cases: tuple[str, ...]  # the static load cases and their combinations
    plans: Mapping[str, Any]  # the `Plan.data` of earlier stages, by key
    beams: tuple[Beam, ...] = ()
    stages: tuple[str, ...] = ()  # all that the study has
    groups: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # of the cases that earlier stages add
    combinations: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # what each is made of
    has_submodel: bool = False

    def cases_named(self, names: Sequence[str], key: str = "cases") -> tuple[str, ...]:
        """A group stands for its cases. With no names, all cases."""
        known = {case: (case,) for case in self.cases} | dict(self.groups)
        for name in (name for name in names if name not in known):
            raise InputError(f"no load case is named '{name}'; {suggest(name, known)}", key)
        if not self.cases:
            raise InputError("needs a load case, and the study has none", key)
        return tuple(dict.fromkeys(case for name in names or self.cases for case in known[name]))

    def refuse_without_plates(self) -> None:
        if not self.structure.surfaces:
            raise InputError("needs shells, and this model has only members; give it [model.shells]")

    def refuse_submodel(self) -> None:
        if self.has_submodel:
            raise InputError("needs the whole model in one mesh; take the [submodel] out")


@dataclass(frozen=True, eq=False)
class Analysis:
    """The solved model."""

    mesh: Mesh
    displacements: Mapping[str, Floats]  # (nodes, 6) by static case
    # For functionals (r, 6 * nodes) and some degrees of freedom: each functional under a unit load on each of those.
    influence: Callable[[Sparse, Ints], Floats]
    findings: Mapping[str, Any]  # the `Findings.data` of earlier stages, by key
    system: System
    solver: CachedSolver
    loadings: Mapping[str, Loading]
    singular: Mapping[str, Ints]
    progress: Progress = silent
    # The `Result` of the study with only some of its stages and no load, and with other tables put in.
    run_again: Callable[[Sequence[str], Mapping[str, Any]], Any] = lambda kept, tables: None
    skeleton: Skeleton | None = None  # of a whole bridge; its points are the mesh's nodes

    @property
    def strains(self) -> list[Floats | float]:
        """The free thermal strains of each static case."""
        return [loading.strains for loading in self.loadings.values()]


@dataclass(frozen=True, eq=False)
class Findings:
    """What a stage adds to the outputs."""

    results: Mapping[str, Any] = field(default_factory=dict)  # merged into results.json
    checks: tuple[Check, ...] = ()
    warnings: tuple[str, ...] = ()
    tables: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # columns by heading, by CSV file's name
    point_fields: Mapping[str, Floats] = field(default_factory=dict)  # arrays over the nodes, for model.vtu
    data: Any = None  # for later stages
    not_checked: tuple[NotChecked, ...] = ()  # what its code asks for, and it did not do
    cell_fields: Mapping[str, Floats] = field(default_factory=dict)
    chapters: Sequence[Chapter] = ()
    files: Mapping[str, Callable[[Path], None]] = field(default_factory=dict)  # their writers, by name


@dataclass(frozen=True, eq=False)
class Added:
    """What a built-in stage's `_load(data, analysis)` gives, before any stage is run: load cases of its own making.

    That analysis has the cases so far. Its findings are the `data` of earlier such stages, and of those in `after`.
    """

    loadings: Mapping[str, Loading]
    data: Any  # handed to the stage's `run`, in place of its plan's


class Stage(Protocol):
    """A post-processor or a check. Its entry point's name is the key of its table in the study file."""

    @property
    def table(self) -> Any:
        """The type of that table: a `Table`, or `tuple[SomeTable, ...]` for a list of them."""
        ...

    @property
    def after(self) -> tuple[str, ...]:
        """The stages that must come first, if the study has them."""
        ...

    def plan(self, table: Any, setup: Setup) -> Plan:
        """Refuse bad input with an InputError, whose key counts from this stage's table."""
        ...

    def run(self, data: Any, analysis: Analysis) -> Findings: ...
