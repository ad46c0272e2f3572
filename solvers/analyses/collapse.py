"""The path of equilibrium of a plastic shell model, up to its peak and beyond."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import astuple, dataclass, field, replace
from typing import Any, Literal, TypeAlias

import numpy as np

from ...core import AnalysisError
from ...core.arrays import Bools, Floats, Ints
from ...core.progress import Progress, silent
from ..opensees.arrays import STIFF, opensees_arrays
from ..opensees.solver import opensees_child
from ..system import System
from .steel import Steel

Ending: TypeAlias = Literal["peak", "strain limit", "factor limit", "step limit", "no convergence", "interrupted"]
# Steps to the first yield, on which none must land; the iterations that a step should take; and how often a
# failed step is halved.
_ELASTIC_STEPS, _ITERATIONS, _HALVINGS = 3.7, 5, 8
# A step has left the path if it loses this share of the load, or moves so many times further than was asked.
_MOST_LOST, _FURTHEST = 0.15, 50
# Of the work done up to the first yield: the energy of an iteration at which a step has converged. A hundredth of it
# changes no factor by 0.1 %, and Newton's method circles above that where much steel has yielded.
_CONVERGED = 1e-6


@dataclass(frozen=True, eq=False)
class State:
    factor: float
    displacements: Floats  # (nodes, 6)
    plastic: Floats  # (elements,)
    iterations: int = 0


# Moves a degree of freedom on by so much, perhaps by a gentler method. None where that finds no equilibrium.
Stepper: TypeAlias = Callable[[int, float, bool], State | None]


@dataclass(frozen=True)
class Stops:
    drop: float  # the share by which the load must have fallen, for its largest value to be a peak
    strain: float
    factor: float
    steps: int


@dataclass(eq=False)
class LoadPath:
    """Only states of equilibrium are on it."""

    loads: Floats
    best: State
    last: State
    rows: list[tuple[float, float, float, float, int]] = field(default_factory=list)
    ending: Ending = "no convergence"
    reason: str = ""

    def add(self, state: State) -> None:
        """A row has the factor, the work of the case's loads, the largest movement, and the largest plastic strain."""
        moved = float(np.linalg.norm(state.displacements[:, :3], axis=1).max())
        work = float(np.vdot(self.loads, state.displacements))
        self.rows.append((state.factor, work, moved, float(state.plastic.max()), state.iterations))
        self.best, self.last = max(self.best, state, key=lambda own: own.factor), state


@contextmanager
def plastic_model(
    system: System,
    steels: Sequence[Steel],
    imperfection: Floats,
    together: Sequence[tuple[Ints, int]],
    loads: Floats,
    work: float,
) -> Iterator[Stepper]:
    """`steels` are by part. `work` is what the loads do up to the first yield."""
    mesh, hubs = system.mesh, [tie.node for tie in system.ties]
    # OpenSees loses its way where a link's node is held in only some directions, so stiff springs hold it there.
    held = system.fixed & np.isin(np.arange(len(mesh.nodes)), hubs)[:, None] & ~system.fixed.all(axis=1, keepdims=True)
    membrane = float((mesh.material("youngs_modulus") * mesh.thickness).max())
    springs = system.springs + held * STIFF * membrane * np.repeat([1, np.ptp(mesh.nodes, axis=0).max() ** 2], 3)
    bent = replace(
        system, mesh=replace(mesh, nodes=mesh.nodes + imperfection), fixed=system.fixed & ~held, springs=springs
    )
    more = {"steels": np.array([astuple(own) for own in steels]), "loads": loads, "energy": _CONVERGED * work}
    with opensees_child(silent) as child:
        child.ask("build_plastic", "", opensees_arrays(bent, together, membrane / STIFF) | more)

        def step(dof: int, by: float, gently: bool) -> State | None:
            found: Any = child.ask("step", "", {"dof": dof, "by": by, "gently": gently})
            if not found["iterations"] or not np.isfinite(found["displacements"]).all():
                return None
            return State(float(found["factor"]), found["displacements"], found["plastic"], int(found["iterations"]))

        yield step


def follow(step: Stepper, path: LoadPath, elastic: Floats, free: Bools, stops: Stops, progress: Progress) -> None:
    """`elastic` (nodes, 6) is the linear solution at the first yield, and `free` the translations that may lead.

    The one that moved most in the last step leads the next, and in the same sense. So the path goes round a peak and
    a snap-back alike, and cannot unload the way that it came.
    """
    change = elastic * free / _ELASTIC_STEPS
    size = first = float(abs(change).max())
    try:
        while not (ending := _ending(path, stops)):
            progress(f"Collapse: step {len(path.rows)}, load factor {path.last.factor:.4g}", None)
            dof, state = int(abs(change).argmax()), None
            for halved in range(_HALVINGS + 1):
                if state := step(dof, float(np.copysign(size, change.flat[dof])), halved > 1 and not halved % 2):
                    break
                size /= 2
            if not state:
                path.reason = f"a step found no equilibrium, though it was halved {_HALVINGS} times"
                return
            change, gain = (state.displacements - path.last.displacements) * free, abs(state.factor - path.last.factor)
            if path.last.factor - state.factor > _MOST_LOST * path.best.factor > 0 or abs(
                change
            ).max() > _FURTHEST * size * (1 if len(path.rows) > 1 else np.inf):
                path.reason = f"a step jumped to a factor of {state.factor:.4g}, which may lie on another path"
                return
            path.add(state)
            # No step may jump by much of the load, or of the displacement so far.
            growth = min(np.sqrt(_ITERATIONS / state.iterations), 1.5, 0.3 * path.best.factor / max(gain, 1e-12) + 0.7)
            size = min(float(abs(change).max() * growth), max(first, 0.15 * abs(state.displacements * free).max()))
        path.ending = ending
    except (KeyboardInterrupt, SystemExit):  # the command line turns a polite kill into the second
        path.ending = "interrupted"
    except AnalysisError as error:
        path.reason = str(error)


def _ending(path: LoadPath, stops: Stops) -> Ending | None:
    if path.last.factor < (1 - stops.drop) * path.best.factor:
        return "peak"
    if path.last.plastic.max() > stops.strain:
        return "strain limit"
    if path.last.factor >= stops.factor:
        return "factor limit"
    return "step limit" if len(path.rows) > stops.steps else None
