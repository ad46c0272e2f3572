"""What traffic is placed for and actions are combined for: a probe's stress or displacement, or a cut's forces."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import sparse

from ....core import InputError
from ....core.arrays import Floats, Sparse
from ....core.errors import suggest
from ....core.text import matcher
from ....geometry.roadway import Roadway
from ....geometry.structure import COMPONENTS
from ...probes.records import Targets
from ...stage.forces import SHOWN_UNITS
from ...stage.interface import Analysis, Setup
from ...statics.cuts.records import CORNERS, CutForces, PlannedCuts, SolvedCuts
from ...stress.gauge import Gauge, Gauges
from ...stress.readings import displacement_weights

_TRANSLATIONS = ("ux", "uy", "uz")
# For each name that a study may give, the names of the single effects that it stands for.
_Meanings: TypeAlias = dict[str, tuple[str, ...]]


class CutSum(NamedTuple):
    """An effect that is a sum of a cut's six forces, each times one of the `factors` (6,)."""

    cut: CutForces
    factors: Floats


@dataclass(frozen=True, eq=False)
class DesignEffect:
    """A stress, a displacement or a section force. It has a row for each side or point that may govern.

    Attributes:
        own_unit: That of its values, and of results.json: mm, N, N mm or MPa.
        functionals: (rows, 6 * nodes).
        values: Its value (rows,) in each static case, by the case's name.
        x: Where it is read, in mm.
        cut_sum: How it follows from a cut's forces. It is None for a probe's effect.
    """

    name: str
    own_unit: str
    functionals: Sparse
    values: Mapping[str, Floats]
    x: float
    cut_sum: CutSum | None = None

    @property
    def unit(self) -> str:
        """The unit that the report shows it in, such as kNm."""
        unit, _ = SHOWN_UNITS[self.own_unit]
        return unit

    @property
    def scale(self) -> float:
        """The size of `unit` in `own_unit`."""
        _, scale = SHOWN_UNITS[self.own_unit]
        return scale

    def on_roadway(self, roadway: Roadway, ordinates: Floats) -> Floats:
        """Its ordinates at each element's corners (rows, elements, corners, 3), from those at the points.

        `ordinates` (rows, points, 3) are the values of its functionals under 1 N along x, y and z.
        """
        at_corners = ordinates[:, roadway.corners]
        if self.cut_sum is None:
            return at_corners
        # A load on the elements next to a cut reaches the cut's nodes without crossing it.
        not_crossing = np.tensordot(self.cut_sum.factors, self.cut_sum.cut.standing_on(roadway), 1)
        return at_corners - not_crossing


def effect_names(given: Sequence[str], setup: Setup) -> tuple[str, ...]:
    """The single effects that a study's key `effects` stands for. With no name given, it is every cut and every probe.

    A cut's name stands for its six forces, and "NAME.corners" for the stresses at its corners. In a name, `*` stands
    for any text.
    """
    probes = [target.probe.name for target in setup.find(Targets) or ()]
    cuts = [cut.table.name for cut in setup.find(PlannedCuts) or ()]
    meanings = _plain_meanings(cuts, probes)
    _add_patterns(meanings, given)
    # The corners come after the patterns, so that "*" does not take them in.
    _add_corners(meanings, given, cuts)
    for name in given:
        if name not in meanings:
            raise InputError(f"no probe or section force is named '{name}'; {suggest(name, meanings)}", "effects")
    if not meanings:
        raise InputError("needs an effect to find the worst case for. Add a [[probe]] or a [[cut]]", "effects")

    effects = []
    for name in given or (*cuts, *probes):
        effects += meanings[name]
    return tuple(dict.fromkeys(effects))


def corners_of(cut: str) -> tuple[str, ...]:
    """The names of the stresses at the four corners of the cut that has this name."""
    return tuple(f"{cut}.{corner}" for corner in CORNERS)


def _plain_meanings(cuts: Sequence[str], probes: Sequence[str]) -> _Meanings:
    forces_by_cut = {cut: tuple(f"{cut}.{component}" for component in COMPONENTS) for cut in cuts}
    meanings: _Meanings = {}
    for forces in forces_by_cut.values():
        meanings |= {force: (force,) for force in forces}
    meanings |= forces_by_cut
    for probe in probes:
        displacements = [f"{probe}.{translation}" for translation in _TRANSLATIONS]
        meanings |= {displacement: (displacement,) for displacement in displacements}
    for probe in probes:
        # A name that a probe and a cut share stands for both.
        meanings[probe] = (probe, *forces_by_cut.get(probe, ()))
    return meanings


def _add_patterns(meanings: _Meanings, given: Sequence[str]) -> None:
    """Add each given name that has a `*`, if it matches anything."""
    for pattern in given:
        if "*" not in pattern or pattern in meanings:
            continue
        matches = matcher(pattern)
        effects = [effect for name in meanings if matches(name) for effect in meanings[name]]
        if effects:
            meanings[pattern] = tuple(effects)


def _add_corners(meanings: _Meanings, given: Sequence[str], cuts: Sequence[str]) -> None:
    """Add the corners of every cut, and each given pattern that ends in ".corners" and matches a cut."""
    for cut in cuts:
        meanings[f"{cut}.corners"] = corners_of(cut)
        meanings |= {corner: (corner,) for corner in corners_of(cut)}
    for pattern in given:
        if not pattern.endswith(".corners") or pattern in meanings:
            continue
        matches = matcher(pattern.removesuffix(".corners"))
        corners = [corner for cut in cuts if matches(cut) for corner in corners_of(cut)]
        if corners:
            meanings[pattern] = tuple(corners)


def effects_in(analysis: Analysis, names: Sequence[str]) -> list[DesignEffect]:
    """The effects on the solved model that have these names, which come from `effect_names`."""
    effects = []
    for gauge in analysis.find(Gauges) or ():
        effects += _probe_effects(gauge, analysis)
    for name, cut in (analysis.find(SolvedCuts) or {}).items():
        effects += _cut_effects(name, cut, wanted=names)
    effects_by_name = {effect.name: effect for effect in effects}
    return [effects_by_name[name] for name in names]


def _probe_effects(gauge: Gauge, analysis: Analysis) -> Iterator[DesignEffect]:
    """A probe's stress, and then its three translations."""
    reading = gauge.readings[0]
    x = reading.point[0]
    # A hot spot has three rows for each side. Its principal stress turns with the load, so the first row is taken,
    # which is the stress across the toe.
    rows = slice(None, None, 3 if gauge.tensors else 1)
    stresses = {}
    for case_index, (case, displacements) in enumerate(analysis.displacements.items()):
        _, under_load = gauge.at_rest_and_under(case_index, displacements).T
        stresses[case] = under_load[rows]
    yield DesignEffect(name=gauge.name, own_unit="MPa", functionals=gauge.functionals[rows], values=stresses, x=x)

    nodes, weights = displacement_weights(analysis.mesh, reading)
    dof_count = gauge.functionals.shape[1]
    for axis, translation in enumerate(_TRANSLATIONS):
        functional = sparse.csr_array((weights, (np.zeros_like(nodes), 6 * nodes + axis)), shape=(1, dof_count))
        values = {case: functional @ displacements.ravel() for case, displacements in analysis.displacements.items()}
        yield DesignEffect(f"{gauge.name}.{translation}", own_unit="mm", functionals=functional, values=values, x=x)


def _cut_effects(name: str, cut: CutForces, wanted: Sequence[str]) -> Iterator[DesignEffect]:
    """A cut's six forces, and the stresses at its corners if one of those is wanted."""
    for component, factors in zip(COMPONENTS, np.eye(6), strict=True):
        unit = "N mm" if component.startswith("M") else "N"
        yield _sum_of_forces(f"{name}.{component}", unit, cut, factors)
    corners = corners_of(name)
    if any(corner in wanted for corner in corners):
        for corner, factors in zip(corners, cut.at_corners(), strict=True):
            yield _sum_of_forces(corner, "MPa", cut, factors)


def _sum_of_forces(name: str, unit: str, cut: CutForces, factors: Floats) -> DesignEffect:
    return DesignEffect(
        name=name,
        own_unit=unit,
        functionals=sparse.csr_array(factors[None]) @ cut.functionals,
        values={case: np.array([factors @ forces]) for case, forces in cut.forces.items()},
        x=cut.about[0],
        cut_sum=CutSum(cut, factors),
    )
