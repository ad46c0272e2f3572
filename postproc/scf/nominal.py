"""The nominal stress of an SCF: beam theory, a section's average, a probe, or a number."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any, Protocol, Self

import numpy as np
from pydantic import BeforeValidator, model_validator
from scipy import sparse

from ...core import InputError, Table
from ...core.arrays import Floats, first_largest, spell, unit
from ...core.errors import suggest
from ...core.table import Names, by_kind
from ...core.units import Length, Position, Stress
from ...geometry.regions import Box, Region, region_across
from ...solvers.analyses.cut import Cut
from ..probes.tables import Target, Targets
from ..stage.interface import Analysis, Setup
from ..statics.cuts.beam_theory import CutSection, skew_of
from ..stress.gauge import Gauge, Gauges
from ..stress.readings import LEVELS
from ..traffic.driver import Driver, TrafficPlan
from .beam_model import GlobalTable
from .effects import Effects, effects_of

# Degrees by which a point probe's stress may leave the beam's axis.
_ASKEW = 15.0
# The same for the plates themselves. At this angle N / A is 3 % short of the stress.
_SKEW = 10.0


def _governing_sides(gauge: Gauge, analysis: Analysis) -> list[int]:
    sides = [first_largest(abs(gauge.static(*case))) for case in enumerate(analysis.displacements.values())]
    traffic = analysis.find(Driver)
    return sides + [found.governing()[1] for found in (traffic.over(gauge).values() if traffic else ())]


class Nominal(Protocol):
    @property
    def is_beam_theory(self) -> bool: ...
    @property
    def regions(self) -> Sequence[Region]: ...
    @property
    def warnings(self) -> Sequence[str]: ...
    def effects(self, gauge: Gauge, analysis: Analysis) -> Effects:
        """For the SCF of the probe that `gauge` reads."""
        ...


@dataclass(frozen=True, kw_only=True)
class _Plain:
    is_beam_theory: bool = False
    regions: Sequence[Region] = ()
    warnings: Sequence[str] = ()


class _Number(Table):
    value: Stress | None = None
    values: dict[str, Stress] = {}  # by case or load model

    @model_validator(mode="after")
    def _is_one_or_the_other(self) -> Self:
        if (self.value is None) != bool(self.values):
            raise InputError("give either a value, or values by case and load model", "value")
        if self.value == 0 or 0 in self.values.values():
            raise InputError("a nominal stress cannot be 0")
        return self

    def plan(self, target: Target, setup: Setup) -> Nominal:
        models = [model.name for model in traffic.routes] if (traffic := setup.find(TrafficPlan)) else []
        loads = [*setup.cases, *models]
        for name in self.values:
            if name not in loads:
                raise InputError(f"no case or load model is named '{name}'; {suggest(name, loads)}", f"values.{name}")
        given = self.values or dict.fromkeys(loads, self.value or 0.0)
        values = {
            "static": {case: given[case] for case in setup.cases if case in given},
            "range": {model: abs(given[model]) for model in models if model in given},
        }
        shared = (
            [f"divides by {self.value:g} MPa under each of {', '.join(loads)}; give `values` to tell them apart"]
            if self.value and len(loads) > 1
            else []
        )
        return _Given(Effects(values, "a given number"), warnings=shared)


@dataclass(frozen=True)
class _Given(_Plain):
    given: Effects

    def effects(self, gauge: Gauge, analysis: Analysis) -> Effects:
        return self.given


class _Probe(Table):
    name: str

    def plan(self, target: Target, setup: Setup) -> Nominal:
        if self.name not in (known := [other.probe.name for other in setup.require(Targets)]):
            raise InputError(f"no probe is named '{self.name}'; {suggest(self.name, known)}", "name")
        return _Other(self.name)


@dataclass(frozen=True)
class _Other(_Plain):
    name: str

    def effects(self, gauge: Gauge, analysis: Analysis) -> Effects:
        return effects_of(next(other for other in analysis.require(Gauges) if other.name == self.name), analysis)


class _Average(Table):
    """N / A of what a plane cuts. With neither x nor y, the plane goes through the probe, across its stress."""

    x: Length | None = None
    y: Length | None = None
    z: Length | None = None
    box: Box | None = None
    plates: Names | None = None

    def _plane(self, target: Target, setup: Setup) -> tuple[int, Region]:
        if target.probe.kind == "fibre" or not setup.structure.surfaces:
            raise InputError("cuts through shells, and the probe reads a member")
        if target.probe.shear:
            raise InputError("gives a normal stress, and the probe reads shear")
        given = {axis: value for axis, value in enumerate((self.x, self.y, self.z)) if value is not None}
        if len(given) > 1:
            raise InputError("give one of x, y and z", "xyz"[max(given)])
        if not given:
            planes = {(axis := int(np.argmax(np.abs(along))), round(at[axis], 2)) for at, along in target.spots.items()}
            if len(planes) > 1 or target.probe.kind == "edge":
                raise InputError("is required, or y or z: this probe is read at more than one station", "x")
            given = {axis: next(iter(target.spots))[axis] for axis, _ in planes}
        ((axis, position),) = given.items()
        if target.probe.kind == "point" and abs(unit(*target.spots.values())[axis]) < np.cos(np.radians(_ASKEW)):
            raise InputError(
                f"gives a stress along {'xyz'[axis]}, and the probe reads one along {spell(*target.spots.values())}",
                "xyz"[axis],
            )
        return axis, region_across(setup.structure.surfaces, axis, position, self.box, self.plates, setup.beams)

    def plan(self, target: Target, setup: Setup) -> Nominal:
        axis, region = self._plane(target, setup)
        return _Section(axis, regions=[region])


class _Beam(_Average):
    """N / A + M r / I of the same, at the probe's own fibre or at another."""

    fibre: Position | None = None

    def plan(self, target: Target, setup: Setup) -> Nominal:
        axis, region = self._plane(target, setup)
        fibres = {tuple(np.delete(at, axis).round(2)) for at in target.spots}
        if self.fibre is None and (len(fibres) > 1 or target.probe.kind == "edge"):
            raise InputError("is required: this probe is read at more than one point of the section", "fibre")
        return _Section(axis, self.fibre, is_beam_theory=True, regions=[region])


@dataclass(frozen=True)
class _Section(_Plain):
    axis: int
    fibre: Any = None

    def effects(self, gauge: Gauge, analysis: Analysis) -> Effects:
        (region,), station = self.regions, "xyz"[self.axis]
        cuts = Cut.either_side(analysis.system, self.axis, region)
        sections = [CutSection.of(cut) for cut in cuts]
        warnings = [
            f"has a nominal section that passes through {key}, and leaves out its force"
            for key in cuts[0].bypasses(region)
        ]
        governing = [gauge.readings[side] for side in _governing_sides(gauge, analysis)]
        if not sections[0].is_like(sections[-1]):
            # Where the plates change, the section is that which the probe is read on.
            on_plane = [own for own in gauge.readings if abs(own.point[self.axis] - region.low[self.axis]) < 1]
            leanings = {bool(own.side[self.axis] > 0) for own in on_plane if abs(own.side[self.axis]) > 0.3}
            after = int(leanings == {True})
            cuts, sections = [cuts[after]], [sections[after]]
            if len(leanings) != 1:
                warnings.append(
                    f"has its nominal section where the plates change, and takes the side of the lesser {station}"
                )
        if (skew := skew_of(cuts[0])) > _SKEW:
            raise InputError(
                f"the plates run {skew:.0f}° off {station} there, so this is no square section; give a probe or "
                "a number",
                station,
            )
        if gauge.stations is None and any(abs(own.direction[self.axis]) < 0.5 for own in governing):
            warnings.append(f"divides a stress across {station} by one along it")
        if gauge.stations is not None and self.fibre:
            points = np.delete([own.point for own in gauge.readings], self.axis, axis=1)
            gaps = [np.linalg.norm(np.delete(np.subtract(own.point, self.fibre), self.axis)) for own in governing]
            if (
                max(gaps, default=0)
                > np.linalg.norm(points - np.delete(self.fibre, self.axis), axis=1).min()
                + 0.25 * np.ptp(points, axis=0).max()
            ):
                warnings.append(
                    "has its peak on another part of the edge than its `fibre`; keep the probe there with `box`"
                )
        # Of a part of a section, each side alone is out by the shear flow along half an element; their mean is not.
        section, factors = sections[0], self._factors(sections[0], gauge, analysis) / len(cuts)
        functionals, offsets = 0, np.zeros((len(factors), len(analysis.loadings)))
        for cut in cuts:
            motions = cut.motions(section.centroid)
            functionals = functionals + sparse.csr_array(factors) @ cut.functionals(analysis.solver, motions)
            for case, loading in enumerate(analysis.loadings.values()):
                offsets[:, case] -= factors @ cut.direct(motions, loading.forces)
        count = len(factors)
        nominal = Gauge("", gauge.readings[:count], gauge.labels[:count], functionals, offsets)
        what = "N / A + M r / I" if self.is_beam_theory else "N / A"
        description = (
            f"{what} of the section at {station} = {region.low[self.axis]:g} mm, with A = {section.area:.6g} mm²"
        )
        description += f" and its centroid at {spell(section.centroid.round(1))}" * self.is_beam_theory
        return replace(effects_of(nominal, analysis), description=description, warnings=warnings)

    def _factors(self, section: CutSection, gauge: Gauge, analysis: Analysis) -> Floats:
        """(k, 6) on the section forces: for the fibre that is given, or for each of the probe's faces."""
        if not self.is_beam_theory:
            return section.mean_stress()[None]
        mesh, rows = analysis.mesh, []
        for reading in gauge.readings[: 1 if self.fibre else None]:
            element = reading.elements[0]
            fibre = reading.point + mesh.normals[element] * LEVELS[reading.face] * mesh.thickness[element] / 2
            modulus = mesh.parts[mesh.part[element]].material.youngs_modulus
            rows.append(section.fibre_stress(np.array(self.fibre or fibre), modulus))
        return np.array(rows)


def _in_full(given: Any) -> Any:
    """`"beam"` is short for `{ kind = "beam" }`, and 100 for `{ kind = "number", value = 100 }`."""
    if isinstance(given, dict):
        return given
    is_word = isinstance(given, str) and given[:1].isalpha()
    return {"kind": given} if is_word else {"kind": "number", "value": given}


NominalTable = Annotated[
    Any,
    by_kind({"beam": _Beam, "global": GlobalTable, "average": _Average, "probe": _Probe, "number": _Number}),
    BeforeValidator(_in_full),
]
