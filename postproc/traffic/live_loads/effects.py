"""What traffic is placed for and actions are combined for: a probe's stress or displacement, or a cut's forces."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ....core import InputError
from ....core.arrays import Floats, Sparse
from ....core.errors import suggest
from ....core.text import matcher
from ....geometry.roadway import Roadway
from ....geometry.structure import COMPONENTS
from ...probes.tables import Targets
from ...stage.forces import SHOWN_UNITS
from ...stage.interface import Analysis, Setup
from ...statics.cuts.records import CORNERS, CutForces, PlannedCuts, SolvedCuts
from ...stress.gauge import Gauges
from ...stress.readings import displacement_weights

_MOVEMENTS = ("ux", "uy", "uz")


@dataclass(frozen=True, eq=False)
class DesignEffect:
    """It has a row for each side or point that may govern."""

    name: str
    own_unit: str
    functionals: Sparse
    values: Mapping[str, Floats]  # by case
    x: float  # where it is read
    cut: tuple[CutForces, Floats] | None = None  # with the factors on its six forces

    @property
    def unit(self) -> str:
        """That which it is shown in, and whose size is `scale`."""
        return SHOWN_UNITS[self.own_unit][0]

    @property
    def scale(self) -> float:
        return SHOWN_UNITS[self.own_unit][1]

    def on_roadway(self, roadway: Roadway, ordinates: Floats) -> Floats:
        """(rows, elements, corners, 3) under unit forces, from its ordinates (rows, nodes, 3)."""
        found = ordinates[:, roadway.corners]
        return found - np.tensordot(self.cut[1], self.cut[0].standing_on(roadway), 1) if self.cut else found


def effect_names(given: Sequence[str], setup: Setup) -> tuple[str, ...]:
    """A cut's name stands for its six forces, and `*` for any text. With none given, every cut and every probe."""
    probes = [target.probe.name for target in (setup.find(Targets) or ())]
    cuts = {
        own.table.name: tuple(f"{own.table.name}.{key}" for key in COMPONENTS)
        for own in (setup.find(PlannedCuts) or ())
    }
    known = {name: (name,) for names in cuts.values() for name in names} | cuts
    known |= {name: (name,) for probe in probes for name in (f"{probe}.{key}" for key in _MOVEMENTS)}
    known |= {probe: (probe, *cuts.get(probe, ())) for probe in probes}
    for pattern in (name for name in given if "*" in name and name not in known):
        matches = matcher(pattern)
        known |= (
            {pattern: found} if (found := tuple(own for name in filter(matches, known) for own in known[name])) else {}
        )
    for cut in cuts:
        known |= {f"{cut}.corners": (corners := corners_of(cut))} | {name: (name,) for name in corners}
    for pattern in (name for name in given if name.endswith(".corners") and name not in known):
        names = [name for cut in filter(matcher(pattern.removesuffix(".corners")), cuts) for name in corners_of(cut)]
        known |= {pattern: tuple(names)} if names else {}
    for name in (name for name in given if name not in known):
        raise InputError(f"no probe or section force is named '{name}'; {suggest(name, known)}", "effects")
    if not known:
        raise InputError("needs a [[probe]] or a [[cut]] to look at", "effects")
    return tuple(dict.fromkeys(name for own in given or (*cuts, *probes) for name in known[own]))


def corners_of(cut: str) -> tuple[str, ...]:
    return tuple(f"{cut}.{corner}" for corner in CORNERS)


def effects_in(analysis: Analysis, names: Sequence[str]) -> list[DesignEffect]:
    found = {effect.name: effect for effect in _all(analysis, names)}
    return [found[name] for name in names]


def _all(analysis: Analysis, wanted: Sequence[str]) -> Iterator[DesignEffect]:
    cases = analysis.displacements
    for gauge in analysis.find(Gauges) or ():
        # A hot spot's principal stress turns with the load, so its stress across the toe is taken.
        rows, x = slice(None, None, 3 if gauge.tensors else 1), gauge.readings[0].point[0]
        values = {case: gauge.at_rest_and_under(index, cases[case])[rows, 1] for index, case in enumerate(cases)}
        yield DesignEffect(gauge.name, "MPa", gauge.functionals[rows], values, x)
        nodes, weights = displacement_weights(analysis.mesh, gauge.readings[0])
        for axis, key in enumerate(_MOVEMENTS):
            row = sparse.csr_array((weights, (0 * nodes, 6 * nodes + axis)), shape=(1, gauge.functionals.shape[1]))
            yield DesignEffect(f"{gauge.name}.{key}", "mm", row, {case: row @ cases[case].ravel() for case in cases}, x)
    for name, cut in (analysis.find(SolvedCuts) or {}).items():
        rows = [
            (f"{name}.{key}", "N mm" if key.startswith("M") else "N", own)
            for key, own in zip(COMPONENTS, np.eye(6), strict=True)
        ]
        if set(corners_of(name)) & set(wanted):
            rows += [(corner, "MPa", own) for corner, own in zip(corners_of(name), cut.at_corners(), strict=True)]
        for effect, unit, factors in rows:
            values = {case: np.array([factors @ forces]) for case, forces in cut.forces.items()}
            yield DesignEffect(
                effect, unit, sparse.csr_array(factors[None]) @ cut.functionals, values, cut.about[0], (cut, factors)
            )
