"""`[frequencies]`: the lowest natural frequencies and modes of the whole model."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...core import InputError
from ...core.arrays import Floats
from ...geometry.profiles import GRAVITY
from ...solvers.analyses.eigen import Vibration
from ...solvers.constraints.supports import refuse_mechanism
from ..stage.blocks import Text
from ..stage.interface import Analysis, Findings, Plan, Setup
from .modes import mode_findings, too_coarse
from .shapes import main_motion
from .summary import SUMMARY
from .tables import FrequenciesTable

# An upward force below this share of a case's largest is only rounding.
_ROUNDING = 1e-6


class Frequencies:
    """Finds the natural frequencies and their modes."""

    table = FrequenciesTable
    after = ()

    def plan(self, table: FrequenciesTable, setup: Setup) -> Plan:
        """The plan's data is the table, with each group in `mass` replaced by its cases."""
        setup.refuse_submodel()
        mass_cases = setup.cases_named(table.mass, "mass") if table.mass else ()
        return Plan(table.model_copy(update={"mass": mass_cases}))

    def run(self, data: FrequenciesTable, analysis: Analysis) -> Findings:
        """For a whole bridge, the results also say what the deck does in each mode."""
        refuse_mechanism(analysis.system)
        added_mass = _added_mass(data.mass, analysis)
        modes = analysis.solver.modes(analysis.system, Vibration(added_mass), data.modes)
        if not len(modes.values):
            raise InputError("the model has no mass. Give its material a density, or name load cases in `mass`")
        state = "About the dead-load state" if analysis.skeleton else "With no stress in the model"
        text = Text(f"{state}, and with {1000 * added_mass.sum():.4g} kg besides the model's own mass.")
        warnings = list(too_coarse(analysis.mesh, modes, "the model vibrates"))
        findings = mode_findings(
            "frequencies", text, {"": modes}, heading="Frequency, Hz", analysis=analysis, warnings=warnings
        )
        results = dict(findings.results)
        if analysis.skeleton:
            results["mode_motions"] = [main_motion(analysis.skeleton, shape) for shape in modes.shapes]
        return replace(findings, results=results, summaries=[SUMMARY])


def _added_mass(cases: Sequence[str], analysis: Analysis) -> Floats:
    """In tonnes at each node, from the downward forces of the cases."""
    node_count = len(analysis.mesh.nodes)
    mass = np.zeros(node_count)
    for case in cases:
        loading = analysis.loadings[case]
        if loading.dead:
            raise InputError(
                f"case '{case}' includes the bridge's dead load, which already counts as mass. Leave this case out",
                "mass",
            )
        weights = -loading.forces.total(node_count)[:, 2]
        if weights.min() < -_ROUNDING * abs(weights).max():
            raise InputError(
                f"case '{case}' has upward forces, which cannot count as mass. Name only cases whose forces act "
                "downwards",
                "mass",
            )
        mass += np.maximum(weights, 0) / (1000 * GRAVITY)
    return mass
