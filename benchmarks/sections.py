"""The section check of 500 stations by 200 rows of forces, from a CSV file, against the same rows taken one by one."""

import tempfile
from pathlib import Path
from time import perf_counter

import numpy as np

from boxgirder.pipeline import Study, run
from boxgirder.pipeline.runner.prepare import prepare

STATIONS = 500
ROWS = 200
# So many rows are timed one by one.
SINGLY = 500


def main() -> None:
    """Print the time of the whole run, of its checks alone, and of those checks row by row."""
    forces = np.random.default_rng(0).uniform(-1, 1, (STATIONS * ROWS, 6)) * [20, 2, 5, 15, 60, 100]
    stations = np.repeat(np.arange(STATIONS) * 3.75, ROWS)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "forces.csv")
        header = "x [m],N [MN],Vy [MN],Vz [MN],Mx [MNm],My [MNm],Mz [MNm]"
        np.savetxt(path, np.column_stack([stations, forces]), "%.4f", ",", header=header, comments="")
        check = {"name": "girder", "length": "30 m", "wheel_moments": {}, "forces": {"file": path}}
        study = Study({"model": Study.load("messina-roadway-girder").data["model"], "section_check": [check]})
        start = perf_counter()
        run(study, Path(folder, "out"), report=False)
        whole = perf_counter() - start
        (planned,) = prepare(study).plans["section_check"].data
    verifier = planned.verifier_at(0.0)
    rows = planned.forces.forces
    start = perf_counter()
    verifier.utilisations(rows)
    together = perf_counter() - start
    start = perf_counter()
    for row in rows[:SINGLY]:
        verifier.utilisations(row[None])
    singly = (perf_counter() - start) * len(rows) / SINGLY
    print(f"{len(rows):,} rows, {len(verifier.section.layout.pieces)} strips")
    print(f"From the file to the results: {whole:.1f} s, of which the checks take {together:.1f} s")
    print(f"Row by row they would take {singly:.0f} s, {singly / together:.0f} times as long")


if __name__ == "__main__":
    main()
