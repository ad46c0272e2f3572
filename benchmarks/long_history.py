"""The peak memory of a whole `boxgirder run` on a history of 200 MB. Prints the table of the manual.

Each damage is compared with that of the same numbers counted in one piece, with no cycles merged.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

import numpy as np

from boxgirder.postproc.fatigue import SNCurve, rainflow

FILE_BYTES = 200e6
ROWS_AT_ONCE = 500_000
SAMPLES_A_SECOND = 100
STANDARD_DEVIATION = 15  # MPa
CATEGORY = 71
GAMMA_MF = 1.35  # the default of a detail
STUDY = f"""[[detail]]
name = "flange"
category = {CATEGORY}
spectrum = [{{ name = "gauge", file = "gauge.csv", history = "stress", cycles = 1 }}]
"""


class Layout(NamedTuple):
    """How a file is written: its first line, the decimals of its stresses, and the format of a row."""

    header: str
    decimals: int
    row: str


class Measurement(NamedTuple):
    """What one run took, and the damage that it found."""

    seconds: float
    peak_bytes: float
    damage: float


LAYOUT_BY_NAME = {
    "One column, six decimals": Layout("stress", 6, "{stress:.6f}\n"),
    "One column, whole numbers": Layout("stress", 0, "{stress:.0f}\n"),
    "Time and stress": Layout("time [s],stress [MPa]", 4, "{time:.2f},{stress:.4f}\n"),
    "Time and stress, in quotes": Layout('"time","stress"', 4, '"{time:.2f}","{stress:.4f}"\n'),
}


def write_study(folder: Path, layout: Layout) -> None:
    """Write the study and its history. Print the number of rows and the exact damage.

    The history is white noise, in which every third value ends a cycle.
    """
    (folder / "study.toml").write_text(STUDY, encoding="ascii")
    random = np.random.default_rng(0)
    pieces = []
    with (folder / "gauge.csv").open("w", encoding="ascii") as file:
        file.write(layout.header + "\n")
        while file.tell() < FILE_BYTES:
            first_row = ROWS_AT_ONCE * len(pieces)
            times = (first_row + np.arange(ROWS_AT_ONCE)) / SAMPLES_A_SECOND
            stresses = random.normal(0, STANDARD_DEVIATION, ROWS_AT_ONCE).round(layout.decimals)
            rows = zip(times.tolist(), stresses.tolist(), strict=True)
            file.writelines(layout.row.format(time=time, stress=stress) for time, stress in rows)
            pieces.append(stresses)
    cycles = rainflow(np.concatenate(pieces))
    exact_damage = SNCurve(CATEGORY).damage(GAMMA_MF * cycles.ranges, cycles.counts)
    print(ROWS_AT_ONCE * len(pieces), exact_damage)


def measure_run(folder: Path) -> Measurement:
    """Run the study in that folder, in a process of its own."""
    start = perf_counter()
    command = [sys.executable, "-m", "boxgirder.pipeline", "run", "study.toml", "--out", "out", "--no-cache"]
    child = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
    _, _, usage = os.wait4(child.pid, 0)
    # macOS counts the peak in bytes, and Linux in kilobytes.
    peak_bytes = usage.ru_maxrss if sys.platform == "darwin" else 1024 * usage.ru_maxrss
    results = json.loads((folder / "out" / "results.json").read_text(encoding="utf-8"))
    return Measurement(perf_counter() - start, peak_bytes, results["details"]["flange"]["damage"]["total"])


def print_row(layout_name: str) -> None:
    """Write a file of that layout, run it, and print its row of the table."""
    with tempfile.TemporaryDirectory() as folder:
        # Another process writes the file, since a child's peak memory counts what its parent held.
        printed = subprocess.check_output([sys.executable, __file__, folder, layout_name])
        run = measure_run(Path(folder))
    row_count, exact_damage = (float(word) for word in printed.split())
    cells = [
        layout_name,
        f"{row_count / 1e6:.0f}",
        f"{run.seconds:.0f}",
        f"{run.peak_bytes / 1e9:.2f}",
        f"{run.peak_bytes / FILE_BYTES:.1f}",
        f"{run.damage / exact_damage:.6f}",
    ]
    print(f"| {' | '.join(cells)} |", flush=True)


def main() -> None:
    """Print the table. Given a folder and the name of a layout, only write that study."""
    if len(sys.argv) > 1:
        folder, layout_name = sys.argv[1:]
        write_study(Path(folder), LAYOUT_BY_NAME[layout_name])
        return
    print("| 200 MB of noise | Million rows | Seconds | Peak memory, GB | Times the file | Damage over exact |")
    print("|---|---|---|---|---|---|", flush=True)
    for layout_name in LAYOUT_BY_NAME:
        print_row(layout_name)


if __name__ == "__main__":
    main()
