"""Our solver and its peers on a deck mesh of about 165,000 degrees of freedom, and then ours on larger meshes.

The time is from the mesh to the results. Each solver runs in a fresh process, so that its peak memory is its own.
"""

import os
import resource
import shutil
import subprocess
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

from boxgirder.core.arrays import Floats, Ints
from boxgirder.core.machine import core_count
from boxgirder.core.progress import silent
from boxgirder.geometry import Mesh, Refinement, Structure
from boxgirder.geometry.meshing.mesher import mesh_plates
from boxgirder.geometry.regions import region_in
from boxgirder.pipeline import Study
from boxgirder.postproc.stress.fields import element_stresses
from boxgirder.postproc.stress.readings import readings_at
from boxgirder.postproc.stress.recovery import stress_functionals
from boxgirder.solvers import Solver, System
from boxgirder.solvers.constraints.supports import supported
from boxgirder.solvers.export.abaqus import abaqus_deck
from boxgirder.solvers.opensees.solver import OpenSeesSolver
from boxgirder.solvers.sparse.solver import SparseSolver

# Changes to the bundled study "messina-deck".
PLAIN_DECK = {
    "model.troughs.corner_radius": 0,
    "model.troughs.zones": [],
    "model.diaphragm.cutout": "none",
}
# The points whose stress gets an influence surface.
POINTS = [(11400 + 300 * step, y, -313) for step in range(12) for y in (-510, 0, 510, 1020)]
# mm. The solvers are compared on the first of these meshes.
ELEMENT_SIZES = (106, 52, 30)
# The last is the peer that the others are compared with.
SOLVERS = {
    "sparse, default": SparseSolver(),
    "sparse, CHOLMOD": SparseSolver(backend="cholmod"),
    "OpenSeesPy": OpenSeesSolver(),
}
STAGES = ("assemble", "factorise", "solve")


@dataclass(frozen=True)
class Deck:
    """The structure that is solved, with its mesh."""

    structure: Structure
    mesh: Mesh
    meshing_seconds: float

    @classmethod
    def meshed(cls, element_size: float) -> "Deck":
        """Build and mesh the deck with elements of a size in mm."""
        study = Study.load("messina-deck", PLAIN_DECK | {"mesh.size": element_size})
        start = perf_counter()
        structure = study.model.build()
        mesh = mesh_plates(structure.plates, study.mesh, [Refinement((13125, 119.5, 0), 0)])
        return cls(structure, mesh, perf_counter() - start)

    @property
    def dof_count(self) -> int:
        return 6 * len(self.mesh.nodes)

    def system(self) -> System:
        """The mesh on the structure's supports."""
        selections = []
        for support in self.structure.supports:
            region = region_in(self.structure.plates, support.box, support.plates)
            selections.append((support, region.select(self.mesh)))
        return supported(self.mesh, selections)[0]

    def roadway_nodes(self) -> Ints:
        """The nodes of the deck plate, which is the mesh's first part."""
        return np.unique(self.mesh.corners[self.mesh.part == 0])

    def loads(self) -> Floats:
        """One load case (nodes, 6): 100 N downwards on each node of the deck plate."""
        loads = np.zeros((len(self.mesh.nodes), 6))
        loads[self.roadway_nodes(), 2] = -100.0
        return loads


@dataclass(frozen=True)
class Measurement:
    """What one run took, and what it gave."""

    seconds: float
    seconds_by_stage: dict[str, float]  # empty if the solver does not tell
    gigabytes: float
    answers: Floats  # influence surfaces as rows, or the vertical displacements of one case


def peak_gigabytes() -> float:
    """The most memory that this process, or one of its children, has used."""
    of_this_process = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    of_children = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    return max(of_this_process, of_children) * 1024 / 1e9


def measure_influence(solver: Solver, deck: Deck) -> Measurement:
    """Find the influence surface of the longitudinal stress at each of the points."""
    start = perf_counter()
    readings = [readings_at(deck.mesh, point, (1, 0, 0), "bottom")[0] for point in POINTS]
    with solver.factorise(deck.system(), silent) as factorised:
        vertical_dofs = 6 * deck.roadway_nodes() + 2
        surfaces = factorised.influence(stress_functionals(deck.mesh, readings), vertical_dofs)
    return Measurement(perf_counter() - start, dict(factorised.timings), peak_gigabytes(), surfaces)


def measure_our_case(deck: Deck) -> Measurement:
    """Solve one load case for the displacements and every element's stresses."""
    loads = deck.loads()
    start = perf_counter()
    with SparseSolver().factorise(deck.system()) as factorised:
        (displacements,) = factorised.static(loads[None]).displacements
    element_stresses(deck.mesh, [displacements], [0.0])
    return Measurement(perf_counter() - start, dict(factorised.timings), peak_gigabytes(), displacements[:, 2])


def measure_calculix_case(deck: Deck) -> Measurement:
    """Solve the same case with CalculiX. Writing its input is not counted."""
    environment = os.environ | {"OMP_NUM_THREADS": str(core_count())}
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model.inp").write_text(abaqus_deck(deck.system(), {"case": deck.loads()}, "deck"))
        start = perf_counter()
        subprocess.run(["ccx", "model"], cwd=folder, env=environment, check=True, capture_output=True)
        seconds = perf_counter() - start
        gigabytes = peak_gigabytes()
        # The columns are the node, ux, uy and uz.
        deflections = np.loadtxt(Path(folder, "model.dat"), skiprows=3)[:, 3]
    return Measurement(seconds, {}, gigabytes, deflections)


def in_fresh_process(measure: Callable[..., Measurement], *arguments: Any) -> Measurement:
    """Call a function in a new process, and return its measurement."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(measure, *arguments).result()


def stage_cells(measurement: Measurement) -> list[str]:
    """The seconds of each stage, as cells of a table."""
    if not measurement.seconds_by_stage:
        return ["" for _ in STAGES]
    return [f"{measurement.seconds_by_stage[stage]:.1f}" for stage in STAGES]


def print_row(cells: list[str]) -> None:
    """Print one row of a Markdown table."""
    print(f"| {' | '.join(cells)} |", flush=True)


def print_headings(headings: list[str]) -> None:
    """Print the head of a Markdown table."""
    print_row(headings)
    print("|---" * len(headings) + "|")


def print_comparison(title: str, measurement_by_solver: dict[str, Measurement]) -> None:
    """Print a table of solvers. The first of them must be ours, and the last its peer."""
    our_name, *_, peer_name = measurement_by_solver
    ours = measurement_by_solver[our_name]
    peer = measurement_by_solver[peer_name]
    print_headings([title, "Assemble, s", "Factorise, s", "Solve, s", "In all, s", "Times faster", "Peak memory, GB"])
    for name, measurement in measurement_by_solver.items():
        speed_up = peer.seconds / measurement.seconds
        totals = [f"{measurement.seconds:.1f}", f"{speed_up:.3g}", f"{measurement.gigabytes:.2f}"]
        print_row([name, *stage_cells(measurement), *totals])

    library_seconds = ours.seconds_by_stage["factorise"] + ours.seconds_by_stage["solve"]
    overhead = ours.seconds / library_seconds - 1
    print(f"\nOur own work takes {overhead:.2f} times as long as the factorisation and the solves.")
    peak_ratios = abs(peer.answers).max(axis=-1) / abs(ours.answers).max(axis=-1)
    print(f"The peaks of {peer_name} differ from ours by at most {abs(peak_ratios - 1).max():.1%}.\n", flush=True)


def compare_with_peers() -> None:
    """Compare with OpenSeesPy on influence surfaces, and with CalculiX on one load case."""
    deck = Deck.meshed(ELEMENT_SIZES[0])
    print(f"{deck.dof_count:,} degrees of freedom\n", flush=True)
    on_surfaces = {name: in_fresh_process(measure_influence, solver, deck) for name, solver in SOLVERS.items()}
    print_comparison(f"{len(POINTS)} influence surfaces", on_surfaces)
    if not shutil.which("ccx"):
        print("CalculiX is left out: apt-get install calculix-ccx\n")
        return
    on_one_case = {
        "sparse": in_fresh_process(measure_our_case, deck),
        "CalculiX": in_fresh_process(measure_calculix_case, deck),
    }
    print_comparison("One load case", on_one_case)


def compare_mesh_sizes() -> None:
    """Show how our time and memory grow with the mesh."""
    stage_headings = ["Assemble, s", "Factorise, s", "Solve, s"]
    print_headings(["Degrees of freedom", "Mesh, s", *stage_headings, "From the mesh, s", "Peak memory, GB"])
    for element_size in ELEMENT_SIZES:
        deck = Deck.meshed(element_size)
        measurement = in_fresh_process(measure_influence, SparseSolver(), deck)
        totals = [f"{measurement.seconds:.1f}", f"{measurement.gigabytes:.2f}"]
        print_row([f"{deck.dof_count:,}", f"{deck.meshing_seconds:.1f}", *stage_cells(measurement), *totals])


if __name__ == "__main__":
    compare_with_peers()
    compare_mesh_sizes()
