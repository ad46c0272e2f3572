"""What a collapse analysis puts into results.json, its CSV file and the 3D view."""

from typing import Any

import numpy as np

from ....core.arrays import Floats
from ....geometry import Mesh
from .records import CollapseRun


def results_entry(case: str, run: CollapseRun, mesh: Mesh) -> dict[str, Any]:
    """The entry of results.json."""
    element = run.most_yielded_element
    return {
        "case": case,
        "ending": run.ending,
        "peak": run.largest.factor if run.has_peak else None,
        "largest_factor": run.largest.factor,
        "doubtful_beyond": run.missed_mode.factor if run.missed_mode else None,
        "steps": len(run.factors) - 1,
        "imperfection": run.largest_imperfection,
        "plastic_strain": {
            "value": run.largest.plastic_strains[element],
            "plate": mesh.parts[mesh.part[element]].name,
            "at": mesh.centres[element],
        },
    }


def csv_columns(run: CollapseRun) -> dict[str, Any]:
    """The columns of the CSV file, by heading. It has a row for each step."""
    return {
        "step": np.arange(len(run.factors)),
        "load factor": run.factors,
        "mean displacement [mm]": run.mean_displacements,
        "largest displacement [mm]": run.largest_displacements,
        "plastic strain": run.plastic_strains,
        "iterations": run.iterations,
    }


def shape_fields(run: CollapseRun) -> dict[str, Floats]:
    """By name, the movements (nodes, 3) in mm of the imperfection, at the largest factor, and at the last step."""
    return {
        "collapse.imperfection": run.imperfection,
        "collapse.largest": run.largest.displacements[:, :3],
        "collapse.last": run.last.displacements[:, :3],
    }


def plastic_strain_fields(run: CollapseRun) -> dict[str, Floats]:
    """By name, the elements' plastic strains at the largest factor and at the last step."""
    return {"plastic_strain.largest": run.largest.plastic_strains, "plastic_strain.last": run.last.plastic_strains}
