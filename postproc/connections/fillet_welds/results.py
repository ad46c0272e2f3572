"""What a fillet weld of the model puts into results.json and its CSV file."""

from typing import Any

import numpy as np

from .weld_checks import CheckedWeld


def results_entry(checked: CheckedWeld) -> dict[str, Any]:
    """The entry of results.json, which describes the governing window."""
    pull, along, across, moment = checked.forces
    return {
        "case": checked.case,
        "at": checked.point,
        "forces": {"pull": pull, "along": along, "across": across, "moment": moment},
        "utilisation": checked.check.utilisation,
    }


def csv_columns(checked: CheckedWeld) -> dict[str, Any]:
    """The columns of the CSV file, by heading. It has a row for each window in each load case."""
    all_windows = checked.all_windows
    x, y, z = np.concatenate([windows.points for windows in all_windows]).T
    pull, along, across, moment = np.concatenate([windows.forces for windows in all_windows]).T
    return {
        "case": np.concatenate([np.full(len(windows.points), windows.case) for windows in all_windows]),
        "x [mm]": x,
        "y [mm]": y,
        "z [mm]": z,
        "pull [N/mm]": pull,
        "shear along [N/mm]": along,
        "shear across [N/mm]": across,
        "moment [N mm/mm]": moment,
        "utilisation": np.concatenate([windows.utilisations for windows in all_windows]),
    }
