"""What the command line shows of a sweep or a sizing."""

from pathlib import Path

from ..batch.sweep_result import Sweep
from .console import not_checked_in_brief, print_brief_warnings, print_not_checked, print_rows, print_warnings

# A line of the console has room for so many results of a run.
_RESULT_COUNT = 3


def print_sweep(sweep: Sweep, folder: Path, has_report: bool, verbose: bool) -> None:
    """Print a row for each run, the verdict, the warnings, and the names of the main files in `folder`."""
    grid = sweep.report.grid(_RESULT_COUNT)
    print_rows([grid.headings, *grid.rows])
    print()
    print(sweep.verdict())
    if verbose:
        print_not_checked(sweep.not_checked)
        print()
        print_warnings(sweep.warnings)
    else:
        print("\n".join([*not_checked_in_brief(sweep.not_checked), ""]))
        print_brief_warnings(sweep.warnings)
    if has_report:
        print(f"Results: {folder / 'sweep.csv'} and {folder / 'sweep.html'}")
    else:
        print(f"Results: {folder / 'sweep.csv'}")
