"""`kind = "hot_spot"`: the structural stress at a weld toe, extrapolated by a rule."""

from collections.abc import Sequence
from functools import partial

from ...core import NotChecked
from ...core.arrays import as_point
from ...geometry import Refinement, Structure
from ..stage.interface import Analysis
from .hot_spot_gauge import hot_spot_gauge, mesh_warnings, read_path
from .hot_spot_working import hot_spot_blocks, hot_spot_entries, working_by_case
from .rules import RULES
from .shell_errors import why_too_low
from .tables import Measurement, Probe, Target
from .toes import Toe, ToeFinder
from .weld_line import Weld


class HotSpotProbe(Probe):
    """The structural hot-spot stress at a weld toe, extrapolated by a rule of the IIW or of DNV."""

    shared_keys = ("weld", "rule", "side", "toe", "principal", "factor")
    required_key = "weld"
    stress_type = "hot_spot"

    def locate(self, structure: Structure) -> Target:
        """Find the weld's toes, and ask for the mesh that the rule needs along the path from each."""
        assert self.weld
        weld = Weld.between(structure.surfaces, self.weld)
        toes, warnings = ToeFinder(weld, self).find()
        refinements = []
        reasons = []
        for toe in toes:
            refinements += self._refinements_at(toe, thickness=weld.plates[toe.plate].thickness)
            reasons += why_too_low(self, weld, toe)
        too_low = list(dict.fromkeys(reasons))
        return Target(
            probe=self,
            # Where several paths leave one point, the direction of the first is kept.
            spots={as_point(toe.point): as_point(toe.onward) for toe in reversed(toes)},
            plates_read=[toe.plate for toe in toes],
            measure=partial(self._measure, toes, weld.first),
            refinements=refinements,
            warnings=[*warnings, *too_low],
            not_checked=[NotChecked("true hot-spot stress", f"The probe {reason}.") for reason in too_low],
        )

    def _refinements_at(self, toe: Toe, thickness: float) -> list[Refinement]:
        """One for the plate that the path lies on, and one for the plate that is welded to it."""
        rule = RULES[self.rule]
        point = as_point(toe.point)
        usual_size = rule.usual * rule.unit(thickness)
        path = as_point(toe.distances[-1] * toe.onward)
        return [
            Refinement(point, toe.plate, size=self.size, usual=usual_size, path=path),
            Refinement(point, toe.other, size=self.size, usual=usual_size),
        ]

    def _measure(self, toes: Sequence[Toe], parts: Sequence[int], analysis: Analysis) -> Measurement:
        """`parts` are the indices of the plates that the paths may lie on."""
        rule = RULES[self.rule]
        paths = []
        warnings = []
        for toe in toes:
            for face in toe.faces:
                path = read_path(analysis, rule, parts=parts, toe=toe, face=face, distances=toe.distances)
                paths.append(path)
                warnings += mesh_warnings(analysis.mesh, rule, path)
        gauge = hot_spot_gauge(self, paths, analysis.mesh)
        workings = working_by_case(self, gauge, paths=paths, parts=parts, analysis=analysis)
        return Measurement(
            gauge,
            warnings,
            results={"rule": self.rule, "hot_spot": hot_spot_entries(workings)},
            blocks=hot_spot_blocks(self, gauge, workings),
        )
