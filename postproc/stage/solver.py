"""What a stage may ask of the study's solver, besides the static cases that the runner has solved."""

from contextlib import AbstractContextManager
from typing import Protocol

from ...core.progress import Progress
from ...solvers import Factorised, Solver, System
from ...solvers.analyses.eigen import Buckling, Modes, Vibration
from ...solvers.sparse.backends import Backend


class StudySolver(Protocol):
    """The solver that the study names. Its answers are kept in the cache."""

    @property
    def solver(self) -> Solver:
        """The plug-in itself."""
        ...

    @property
    def backend(self) -> Backend:
        """The library that factorises, for a stage that assembles matrices of its own."""
        ...

    def factorise(self, system: System, progress: Progress) -> AbstractContextManager[Factorised]:
        """Make another system ready to be solved."""
        ...

    def modes(self, system: System, problem: Buckling | Vibration, count: int) -> Modes:
        """The lowest `count` modes of buckling or of vibration."""
        ...
