"""The path of equilibrium of a plastic shell model, up to its peak and beyond."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from ...core import AnalysisError
from ...core.arrays import Bools, Floats, Ints
from ...core.progress import Progress, silent
from ..opensees.arrays import STIFF_SPRING_FACTOR, opensees_arrays
from ..opensees.solver import opensees_child
from ..system import System
from .steel import Steel

Ending: TypeAlias = Literal["peak", "strain limit", "factor limit", "step limit", "no convergence", "interrupted"]

# The number of steps up to the first yield. It is not a whole number, because no step must land on the first yield.
_ELASTIC_STEPS = 3.7
# Steps grow while they take fewer iterations than this, and shrink while they take more.
_WANTED_ITERATIONS = 5
# How often a step that has failed is halved and tried again.
_MOST_HALVINGS = 8
# A step is at most this many times as large as the one before it.
_MOST_GROWTH = 1.5
# A step that is larger than the first one is at most this share of the largest displacement so far.
_MOST_SHARE_OF_DISPLACEMENT = 0.15
# A step has left the path if it loses this share of the largest load,
_MOST_LOAD_LOST = 0.15
# or if it moves a node this many times further than was asked.
_MOST_OVERSHOOT = 50
# A step has converged when the energy of an iteration is this share of the work done up to the first yield. A hundredth
# of it changes no factor by 0.1 %, and Newton's method circles above that where much steel has yielded.
_CONVERGED_ENERGY_SHARE = 1e-6


@dataclass(frozen=True, eq=False)
class State:
    """A state of equilibrium."""

    factor: float  # on the loads of the case
    displacements: Floats  # (nodes, 6), mm and rad
    plastic_strains: Floats  # (elements,), the equivalent plastic strain
    iterations: int = 0  # that it took to find this state


# A function `step(dof, increment, gently)` that moves one degree of freedom on by an increment in mm. With `gently` it
# uses a slower and safer method. It returns None if it finds no equilibrium.
Stepper: TypeAlias = Callable[[int, float, bool], State | None]


@dataclass(frozen=True)
class Stops:
    """The limits at which the analysis ends."""

    drop: float  # the share by which the load must have fallen, for its largest value to be a peak
    strain: float  # the largest plastic strain
    factor: float  # the largest load factor
    steps: int  # the largest number of steps


class PathRow(NamedTuple):
    """What is kept of each state on a path."""

    factor: float
    work: float  # N mm, the case's unfactored loads times the displacements
    largest_displacement: float  # mm
    largest_plastic_strain: float
    iterations: int


@dataclass(eq=False)
class LoadPath:
    """The states of equilibrium that have been found so far. A step that has failed is not on it."""

    loads: Floats  # (nodes, 6), at a factor of 1
    best: State  # the state with the largest factor
    last: State
    rows: list[PathRow] = field(default_factory=list)
    ending: Ending = "no convergence"
    reason: str = ""  # why there was no convergence

    def add(self, state: State) -> None:
        """Put a state at the end of the path."""
        distances = np.linalg.norm(state.displacements[:, :3], axis=1)
        row = PathRow(
            factor=state.factor,
            work=float(np.vdot(self.loads, state.displacements)),
            largest_displacement=float(distances.max()),
            largest_plastic_strain=float(state.plastic_strains.max()),
            iterations=state.iterations,
        )
        self.rows.append(row)
        if state.factor > self.best.factor:
            self.best = state
        self.last = state


@contextmanager
def plastic_model(
    system: System,
    steels: Sequence[Steel],
    imperfection: Floats,
    together: Sequence[tuple[Ints, int]],
    loads: Floats,
    work: float,
) -> Iterator[Stepper]:
    """Build a model with plasticity and large displacements in OpenSees, and give the function that makes a step.

    Args:
        system: The perfect, elastic model.
        steels: The steel of each part of the mesh.
        imperfection: What is added to the coordinates of the nodes, (nodes, 3) in mm.
        together: Groups of nodes, each with the axis (0 to 2) along which they move alike.
        loads: The nodal loads at a factor of 1, (nodes, 6) in N and N mm.
        work: The work that the loads do up to the first yield, in N mm. It sets the tolerance of the iterations.
    """
    mesh = system.mesh
    membrane_stiffness = float((mesh.material("youngs_modulus") * mesh.thickness).max())
    imperfect_mesh = replace(mesh, nodes=mesh.nodes + imperfection)
    imperfect_system = replace(_with_links_on_springs(system, membrane_stiffness), mesh=imperfect_mesh)

    with opensees_child(silent) as child:
        arrays = opensees_arrays(imperfect_system, together, soft_spring=membrane_stiffness / STIFF_SPRING_FACTOR)
        arrays["steels"] = np.array([(steel.onset, steel.fy, steel.rate, steel.hardening) for steel in steels])
        arrays["loads"] = loads
        arrays["energy_tolerance"] = _CONVERGED_ENERGY_SHARE * work
        child.ask("build_plastic", arrays)
        del arrays  # The child process has its own copy, and the steps take long.

        def step(dof: int, increment: float, gently: bool) -> State | None:
            answer = child.ask("step", {"dof": dof, "increment": increment, "gently": gently})
            if not answer["iterations"] or not np.isfinite(answer["displacements"]).all():
                return None
            return State(
                factor=float(answer["factor"]),
                displacements=answer["displacements"],
                plastic_strains=answer["plastic"],
                iterations=int(answer["iterations"]),
            )

        yield step


def _with_links_on_springs(system: System, membrane_stiffness: float) -> System:
    """OpenSees loses its way where a link's node is fixed in only some directions. Stiff springs hold it instead."""
    points = system.mesh.nodes
    is_link_node = np.isin(np.arange(len(points)), [tie.node for tie in system.ties])
    is_partly_free = ~system.fixed.all(axis=1)
    gets_spring = system.fixed & (is_link_node & is_partly_free)[:, None]

    model_size = np.ptp(points, axis=0).max()
    against_translation = STIFF_SPRING_FACTOR * membrane_stiffness
    against_rotation = against_translation * model_size**2
    springs = np.where(gets_spring, np.repeat([against_translation, against_rotation], 3), 0.0)
    return replace(system, fixed=system.fixed & ~gets_spring, springs=system.springs + springs)


def follow_path(step: Stepper, path: LoadPath, elastic: Floats, free: Bools, stops: Stops, progress: Progress) -> None:
    """Add states to a path until it ends, and note on the path why it has ended.

    Each step moves one translation on: the one that moved most in the step before, and in the same sense. So the path
    goes round a peak and a snap-back alike, and cannot unload the way that it came.

    Args:
        step: Finds the next state.
        path: It holds the unloaded state at first.
        elastic: The linear displacements at the first yield, (nodes, 6).
        free: The translations that may lead a step, (nodes, 6).
        stops: When to end.
        progress: Is told of each step.
    """
    try:
        _step_to_the_end(step=step, path=path, elastic=elastic, free=free, stops=stops, progress=progress)
    except (KeyboardInterrupt, SystemExit):  # The command line turns a request to terminate into SystemExit.
        path.ending = "interrupted"
    except AnalysisError as error:
        path.reason = str(error)


def _step_to_the_end(
    step: Stepper, path: LoadPath, elastic: Floats, free: Bools, stops: Stops, progress: Progress
) -> None:
    """Raises AnalysisError, with the reason, if the path cannot be followed up to one of the stops."""
    movements = np.where(free, elastic, 0.0) / _ELASTIC_STEPS
    first_size = float(abs(movements).max())
    size = first_size
    ending = _ending(path, stops)
    while ending is None:
        progress(f"Collapse: step {len(path.rows)}, load factor {path.last.factor:.4g}", None)
        state, size = _step_with_halving(step, movements, size)
        movements = np.where(free, state.displacements - path.last.displacements, 0.0)
        largest_movement = abs(movements).max()
        if _has_jumped(path, state, largest_movement, size):
            raise AnalysisError(
                f"a step jumped to a factor of {state.factor:.4g}, which may lie on another equilibrium path"
            )
        factor_change = abs(state.factor - path.last.factor)
        path.add(state)

        # No step may jump by much of the load, or of the displacement so far.
        growth = _growth(state.iterations, factor_change, path.best.factor)
        largest_displacement = abs(np.where(free, state.displacements, 0.0)).max()
        largest_size = max(first_size, _MOST_SHARE_OF_DISPLACEMENT * largest_displacement)
        size = min(float(largest_movement * growth), largest_size)
        ending = _ending(path, stops)
    path.ending = ending


def _step_with_halving(step: Stepper, last_movements: Floats, size: float) -> tuple[State, float]:
    """The next state, and the size in mm of the step that has reached it."""
    leading_dof = int(abs(last_movements).argmax())
    for halvings in range(_MOST_HALVINGS + 1):
        increment = float(np.copysign(size, last_movements.flat[leading_dof]))
        # From the third attempt on, every other one uses the gentler method.
        gently = halvings >= 2 and halvings % 2 == 0
        state = step(leading_dof, increment, gently)
        if state is not None:
            return state, size
        size /= 2
    raise AnalysisError(f"a step found no equilibrium, though it was halved {_MOST_HALVINGS} times")


def _has_jumped(path: LoadPath, state: State, largest_movement: float, size: float) -> bool:
    """Whether a new state is so far from the last one that it may lie on another path."""
    allowed_loss = _MOST_LOAD_LOST * path.best.factor
    if allowed_loss > 0 and path.last.factor - state.factor > allowed_loss:
        return True
    is_first_step = len(path.rows) <= 1
    return not is_first_step and largest_movement > _MOST_OVERSHOOT * size


def _growth(iterations: int, factor_change: float, largest_factor: float) -> float:
    """The size of the next step over that of the last one."""
    by_iterations = np.sqrt(_WANTED_ITERATIONS / iterations)
    # This is 1 if the last step made the whole load so far, and larger if it made less of it.
    by_load = 0.3 * largest_factor / max(factor_change, 1e-12) + 0.7
    return min(by_iterations, _MOST_GROWTH, by_load)


def _ending(path: LoadPath, stops: Stops) -> Ending | None:
    """The stop that the path has reached, if any."""
    if path.last.factor < (1 - stops.drop) * path.best.factor:
        return "peak"
    if path.last.plastic_strains.max() > stops.strain:
        return "strain limit"
    if path.last.factor >= stops.factor:
        return "factor limit"
    if len(path.rows) > stops.steps:
        return "step limit"
    return None
