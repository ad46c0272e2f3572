"""Ours and its peers on one deck mesh of about 165,000 degrees of freedom, from the mesh to results; then larger ones.

Each runs in a fresh process, so that its peak memory is its own.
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

from boxgirder.core.arrays import Floats
from boxgirder.core.machine import cores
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

PLAIN_DECK = {
    "model.troughs.corner_radius": 0,
    "model.troughs.zones": [],
    "model.diaphragm.cutout": "none",
    "mesh.size": 106,
}
POINTS = [(11400 + 300 * step, y, -313) for step in range(12) for y in (-510, 0, 510, 1020)]
SIZES = (106, 52, 30)  # mm
SOLVERS = {
    "sparse, default": SparseSolver(),
    "sparse, CHOLMOD": SparseSolver(backend="cholmod"),
    "OpenSeesPy": OpenSeesSolver(),
}


@dataclass(frozen=True)
class Measured:
    seconds: float
    stages: dict[str, float]
    gigabytes: float
    surfaces: Floats


def held(structure: Structure, mesh: Mesh) -> System:
    chosen = [(item, region_in(structure.plates, item.box, item.plates).select(mesh)) for item in structure.supports]
    return supported(mesh, chosen)[0]


def peak() -> float:
    return (
        max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)) * 1024 / 1e9
    )


def measure(solver: Solver, structure: Structure, mesh: Mesh) -> Measured:
    start = perf_counter()
    readings = [readings_at(mesh, point, (1, 0, 0), "bottom")[0] for point in POINTS]
    with solver.factorise(held(structure, mesh), lambda step, share: None) as factorised:
        surfaces = factorised.influence(
            stress_functionals(mesh, readings), 6 * np.unique(mesh.corners[mesh.part == 0]) + 2
        )
    return Measured(perf_counter() - start, dict(factorised.timings), peak(), surfaces)


def one_case(ours: bool, structure: Structure, mesh: Mesh) -> Measured:
    """To the displacements and every element's stresses. Writing CalculiX's input is not counted."""
    loads = np.zeros((len(mesh.nodes), 6))
    loads[np.unique(mesh.corners[mesh.part == 0]), 2] = -100.0
    if ours:
        start = perf_counter()
        with SparseSolver().factorise(held(structure, mesh)) as factorised:
            (moved,) = factorised.static(loads[None]).displacements
        element_stresses(mesh, [moved], [0.0])
        return Measured(perf_counter() - start, dict(factorised.timings), peak(), moved[:, 2])
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model.inp").write_text(abaqus_deck(held(structure, mesh), {"case": loads}, "deck"))
        start, threads = perf_counter(), {"OMP_NUM_THREADS": str(cores())}
        subprocess.run(["ccx", "model"], cwd=folder, env=os.environ | threads, check=True, capture_output=True)
        return Measured(perf_counter() - start, {}, peak(), np.loadtxt(Path(folder, "model.dat"), skiprows=3)[:, 3])


def alone(work: Callable[..., Measured], *arguments: Any) -> Measured:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def meshed(size: float) -> tuple[Structure, Mesh, float]:
    study, start = Study.load("messina-deck", PLAIN_DECK | {"mesh.size": size}), perf_counter()
    structure = study.model.build()
    return (
        structure,
        mesh_plates(structure.plates, study.mesh, [Refinement((13125, 119.5, 0), 0)]),
        perf_counter() - start,
    )


def stages(run: Measured) -> str:
    return " | ".join(f"{run.stages[key]:.1f}" if run.stages else "" for key in ("assemble", "factorise", "solve"))


def compare(title: str, found: dict[str, Measured]) -> None:
    (_, ours), *_, (name, peer) = found.items()
    print(f"| {title} | Assemble, s | Factorise, s | Solve, s | In all, s | Times faster | Peak memory, GB |")
    print("|---" * 7 + "|")
    for key, run in found.items():
        print(f"| {key} | {stages(run)} | {run.seconds:.1f} | {peer.seconds / run.seconds:.3g} | {run.gigabytes:.2f} |")
    bare, peaks = (
        ours.stages["factorise"] + ours.stages["solve"],
        [abs(run.surfaces).max(axis=-1) for run in (peer, ours)],
    )
    print(f"\nOur own work takes {ours.seconds / bare - 1:.2f} times as long as the factorisation and the solves.")
    print(f"The peaks of {name} differ from ours by at most {abs(peaks[0] / peaks[1] - 1).max():.1%}.\n", flush=True)


def main() -> None:
    structure, mesh, _ = meshed(SIZES[0])
    print(f"{6 * len(mesh.nodes):,} degrees of freedom\n", flush=True)
    compare(
        f"{len(POINTS)} influence surfaces",
        {name: alone(measure, own, structure, mesh) for name, own in SOLVERS.items()},
    )
    if shutil.which("ccx"):
        compare(
            "One load case",
            {name: alone(one_case, name != "CalculiX", structure, mesh) for name in ("sparse", "CalculiX")},
        )
    else:
        print("CalculiX is left out: apt-get install calculix-ccx\n")
    print(
        "| Degrees of freedom | Mesh, s | Assemble, s | Factorise, s | Solve, s | From the mesh, s | Peak memory, GB |"
    )
    print("|---" * 7 + "|")
    for size in SIZES:
        structure, mesh, seconds = meshed(size)
        run = alone(measure, SparseSolver(), structure, mesh)
        print(
            f"| {6 * len(mesh.nodes):,} | {seconds:.1f} | {stages(run)} | {run.seconds:.1f} | {run.gigabytes:.2f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
