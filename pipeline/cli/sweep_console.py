"""What the command line shows of a sweep or a sizing."""

from pathlib import Path

from ..batch.sweep_result import Sweep
from .console import print_not_checked, print_rows, print_warnings


def print_sweep(sweep: Sweep, folder: Path, report: bool) -> None:
    grid = sweep.report.grid(3)
    print_rows([grid.headings, *grid.rows])
    print(f"\n{sweep.verdict()}")
    print_not_checked(sweep.not_checked)
    print()
    print_warnings(sweep.warnings)
    files = [folder / "sweep.csv", folder / "sweep.html"] if report else [folder / "sweep.csv"]
    print(f"Results: {' and '.join(map(str, files))}")
