"""`[buckling]` and `[frequencies]`: the lowest modes of the whole model."""

from dataclasses import replace

import numpy as np

from ...core import InputError, Table
from ...core.errors import within
from ...core.table import Names
from ...geometry.skeleton import GRAVITY
from ...solvers.analyses.eigen import Vibration
from ...solvers.constraints.supports import refuse_mechanism
from ..stage.blocks import Text
from ..stage.interface import Analysis, Findings, Plan, Setup
from .modes import ModeCount, main_motion, mode_findings, too_coarse
from .summary import SUMMARY


class FrequenciesTable(Table):
    modes: ModeCount = 3
    mass: Names = ()  # cases whose downward forces move with the structure


class Frequencies:
    """Natural frequencies and modes."""

    table = FrequenciesTable
    after = ()

    def plan(self, table: FrequenciesTable, setup: Setup) -> Plan:
        setup.refuse_submodel()
        with within("mass"):
            return Plan(table.model_copy(update={"mass": table.mass and setup.cases_named(table.mass, "")}))

    def run(self, data: FrequenciesTable, analysis: Analysis) -> Findings:
        system, added = analysis.system, np.zeros(len(analysis.mesh.nodes))
        refuse_mechanism(system)
        for case in data.mass:
            if analysis.loadings[case].dead:
                raise InputError(f"case '{case}' has the bridge's dead load, which is its mass already", "mass")
            weights = -analysis.loadings[case].forces.total(len(added))[:, 2]
            if weights.min() < -1e-6 * abs(weights).max():
                raise InputError(f"case '{case}' has upward forces, which are no mass", "mass")
            added += np.maximum(weights, 0) / (1000 * GRAVITY)
        modes = analysis.solver.modes(system, Vibration(added), data.modes)
        if not len(modes.values):
            raise InputError("the model has no mass")
        state = "About the dead-load state" if analysis.skeleton else "With no stress in the model"
        text = f"{state}, and with {1000 * added.sum():.4g} kg besides the model's own mass."
        warnings = list(too_coarse(system.mesh, modes, "the model vibrates"))
        found = mode_findings("frequencies", Text(text), {"": modes}, "Frequency, Hz", analysis, warnings)
        motions = (
            {"mode_motions": [main_motion(analysis.skeleton, shape) for shape in modes.shapes]}
            if analysis.skeleton
            else {}
        )
        return replace(found, results={**found.results, **motions}, summaries=[SUMMARY])
