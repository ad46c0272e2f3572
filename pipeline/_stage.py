"""The interface of post-processors and checks: what each is given, and what it gives back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

from ..core import Check
from ..core._arrays import Floats, Ints, Sparse
from ..geometry import Mesh, Refinement, Structure
from ..geometry._beams import Beam
from ..geometry._regions import Region
from ..solvers import Solver, System
from ..solvers._forces import Loading
from ._report.blocks import Section


@dataclass(frozen=True)
class Plan:
    """What a stage has worked out before meshing."""

    data: Any = None  # the stage's own, handed back to its `run`
    refinements: tuple[Refinement, ...] = ()
    warnings: tuple[str, ...] = ()
    _regions: tuple[Region, ...] = ()  # that the mesh must follow


@dataclass(frozen=True)
class Setup:
    """What is known before meshing."""

    structure: Structure
    cases: tuple[str, ...]  # the static load cases and their combinations
    plans: Mapping[str, Any]  # the `Plan.data` of earlier stages, by key
    _beams: tuple[Beam, ...] = ()


@dataclass(frozen=True, eq=False)
class Analysis:
    """The solved model."""

    mesh: Mesh
    displacements: Mapping[str, Floats]  # (nodes, 6) by static case
    # For functionals (r, 6 * nodes) and some degrees of freedom: each functional under a unit load on each of those.
    influence: Callable[[Sparse, Ints], Floats]
    findings: Mapping[str, Any]  # the `Findings.data` of earlier stages, by key
    _system: System
    _solver: Solver
    _loadings: Mapping[str, Loading]
    _singular: Mapping[str, Ints]


@dataclass(frozen=True, eq=False)
class Findings:
    """What a stage adds to the outputs."""

    results: Mapping[str, Any] = field(default_factory=dict)  # merged into results.json
    checks: tuple[Check, ...] = ()
    warnings: tuple[str, ...] = ()
    tables: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # columns by heading, by CSV file's name
    point_fields: Mapping[str, Floats] = field(default_factory=dict)  # arrays over the nodes, for model.vtu
    data: Any = None  # for later stages
    _cell_fields: Mapping[str, Floats] = field(default_factory=dict)
    _sections: Sequence[Section] = ()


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
