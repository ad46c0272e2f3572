"""Both solvers on one deck mesh of about 165,000 degrees of freedom, from the mesh to 48 influence surfaces.

Each runs in a fresh process, so that its peak memory is its own.
"""

import resource
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from time import perf_counter

import numpy as np

from boxgirder.core._arrays import Floats
from boxgirder.geometry import Mesh, Refinement, Structure
from boxgirder.geometry._mesher import mesh_plates
from boxgirder.geometry._regions import region_in
from boxgirder.pipeline import Study
from boxgirder.postproc.stress._readings import readings_at
from boxgirder.postproc.stress._recovery import stress_functionals
from boxgirder.solvers import Solver
from boxgirder.solvers._opensees import OpenSeesSolver
from boxgirder.solvers._sparse import SparseSolver
from boxgirder.solvers._supports import supported

PLAIN_DECK = {
    "model.troughs.corner_radius": 0,
    "model.troughs.zones": [],
    "model.diaphragm.cutout": "none",
    "mesh.size": 106,
}
POINTS = [(11400 + 300 * step, y, -313) for step in range(12) for y in (-510, 0, 510, 1020)]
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


def measure(solver: Solver, structure: Structure, mesh: Mesh) -> Measured:
    start = perf_counter()
    held = [(item, region_in(structure.plates, item.box, item.plates).select(mesh)) for item in structure.supports]
    system, _ = supported(mesh, held)
    readings = [readings_at(mesh, point, (1, 0, 0), "bottom")[0] for point in POINTS]
    with solver.factorise(system, lambda step, share: None) as factorised:
        surfaces = factorised.influence(
            stress_functionals(mesh, readings), 6 * np.unique(mesh.corners[mesh.part == 0]) + 2
        )
    seconds = perf_counter() - start
    peak = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return Measured(seconds, dict(factorised.timings), peak * 1024 / 1e9, surfaces)


def main() -> None:
    study = Study.load("messina-deck", PLAIN_DECK)
    structure = study._model.build()
    mesh = mesh_plates(structure.plates, study._mesh, [Refinement((13125, 119.5, 0), 0)])
    print(f"{6 * len(mesh.nodes):,} degrees of freedom, {len(POINTS)} influence surfaces\n", flush=True)
    found = {}
    for name, solver in SOLVERS.items():
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            found[name] = pool.submit(measure, solver, structure, mesh).result()

    peer = found["OpenSeesPy"]
    print("| Solver | Assemble, s | Factorise, s | Solve, s | In all, s | Times faster | Peak memory, GB |")
    print("|---" * 7 + "|")
    for name, run in found.items():
        stages = " | ".join(f"{run.stages[stage]:.1f}" for stage in ("assemble", "factorise", "solve"))
        print(f"| {name} | {stages} | {run.seconds:.1f} | {peer.seconds / run.seconds:.0f} | {run.gigabytes:.2f} |")
    peaks = [abs(run.surfaces).max(axis=1) for run in (peer, found["sparse, default"])]
    print(f"\nThe surfaces' peaks differ between the solvers by at most {abs(peaks[0] / peaks[1] - 1).max():.1%}")


if __name__ == "__main__":
    main()
