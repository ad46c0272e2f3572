"""The `[[scf]]` table, and the kinds of its key `nominal`.

Each kind has `plan`, which checks it against the probe's target and the model, before meshing.
"""

from dataclasses import replace
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from pydantic import BeforeValidator, model_validator

from ...core import InputError, Name, Names, Table, suggest
from ...core.arrays import Point, as_point, point_as_text, unit_vectors
from ...core.table import by_kind
from ...core.units import Length, Position, Stress
from ...core.words import quoted_names
from ...geometry.regions import Box, Region, region_across
from ...geometry.stations import one_member, skeleton_of
from ..probes.fibres import FibreProbe
from ..probes.records import Targets
from ..probes.tables import MemberTarget, Target
from ..stage.interface import Setup
from ..traffic.records import TrafficPlan
from .beam_model import GlobalNominal, MemberFibre
from .effects import Effects
from .nominal import GivenNominal, Nominal, ProbeNominal
from .section_nominal import SectionNominal

# Degrees by which a probe's nominal stress may leave the axis of the beam that it is compared with.
_LARGEST_ANGLE = 15.0
# mm. Points that are nearer to each other than this count as one.
_SAME_POINT = 0.01


class _Number(Table):
    """`nominal` of kind "number" in an `[[scf]]`: a nominal stress that is already known."""

    value: Stress | None = None
    """One nominal stress for every load case and load model, with tension positive. Give either `value` or `values`."""
    values: dict[str, Stress] = {}
    """The nominal stress by the name of a load case, or the nominal stress range by the name of a load model. Only the
    loads that are named get a factor.
    """

    @model_validator(mode="after")
    def _is_one_or_the_other(self) -> Self:
        has_value = self.value is not None
        has_values = bool(self.values)
        if has_value == has_values:
            raise InputError("give either `value`, or `values` by load case and load model, but not both", "value")
        if self.value == 0 or 0 in self.values.values():
            raise InputError("a nominal stress cannot be 0")
        return self

    def plan(self, target: Target, setup: Setup) -> Nominal:
        """Share the numbers out among the static cases and the load models."""
        traffic = setup.find(TrafficPlan)
        load_models = [load_model.name for load_model in traffic.routes] if traffic else []
        loads = [*setup.cases, *load_models]
        for name in self.values:
            if name not in loads:
                raise InputError(f"no case or load model is named '{name}'; {suggest(name, loads)}", f"values.{name}")

        stress_by_load = self.values or dict.fromkeys(loads, self.value or 0.0)
        given = Effects(
            stress_by_case={case: stress_by_load[case] for case in setup.cases if case in stress_by_load},
            range_by_load_model={name: abs(stress_by_load[name]) for name in load_models if name in stress_by_load},
            description="a given number",
        )
        warnings = []
        if self.value and len(loads) > 1:
            warnings.append(
                f"divides by the same {self.value:g} MPa under each of {quoted_names(loads)}. Give `values` to set a "
                "nominal stress for each load"
            )
        return GivenNominal(given, warnings=warnings)


class _Probe(Table):
    """`nominal` of kind "probe" in an `[[scf]]`: the nominal stress is the stress of another probe."""

    name: str
    """The name of the `[[probe]]` that reads the nominal stress."""

    def plan(self, target: Target, setup: Setup) -> Nominal:
        """Check that the other probe exists."""
        probe_names = [other.probe.name for other in setup.require(Targets)]
        if self.name not in probe_names:
            raise InputError(f"no probe is named '{self.name}'; {suggest(self.name, probe_names)}", "name")
        return ProbeNominal(self.name)


class _Plane(NamedTuple):
    """A plane across an axis, which is 0 for x, 1 for y and 2 for z, at a station in mm along that axis."""

    axis: int
    station: float


class _Average(Table):
    """`nominal` of kind "average" in an `[[scf]]`: the stress N / A of a section through the model."""

    x: Length | None = None
    """The station of a section at right angles to x. If `x`, `y` and `z` are all left out, the section passes through
    the probe, at right angles to its stress.
    """
    y: Length | None = None
    """The station of a section at right angles to y. Give at most one of `x`, `y` and `z`."""
    z: Length | None = None
    """The station of a section at right angles to z. Give at most one of `x`, `y` and `z`."""
    box: Box | None = None
    """Two opposite corners of a box. Only what lies in the box belongs to the section. If it is left out, the section
    is not limited to a box.
    """
    plates: Names | None = None
    """The names of the plates that belong to the section. If it is left out, all plates that the plane cuts belong to
    it.
    """

    def plan(self, target: Target, setup: Setup) -> Nominal:
        """Find what the plane cuts of the plates."""
        plane = self._plane(target, setup)
        return SectionNominal(plane.axis, regions=[self._region(plane, setup)])

    def _plane(self, target: Target, setup: Setup) -> _Plane:
        if isinstance(target, MemberTarget) or not setup.structure.surfaces:
            raise InputError(
                "needs a section through shells, but the probe reads a member. Take the nominal stress from a probe, "
                "or give a number"
            )
        if target.probe.shear:
            raise InputError(
                "gives a normal stress, but the probe reads a shear stress. Take the nominal stress from a probe, or "
                "give a number"
            )

        stations = (self.x, self.y, self.z)
        given_planes = [_Plane(axis, station) for axis, station in enumerate(stations) if station is not None]
        if len(given_planes) > 1:
            raise InputError("give only one of `x`, `y` and `z`", "xyz"[given_planes[-1].axis])
        plane = given_planes[0] if given_planes else _plane_through(target)

        stray_direction = _direction_off_axis(target, plane.axis)
        if stray_direction:
            letter = "xyz"[plane.axis]
            raise InputError(
                f"gives a stress along {letter}, but the probe reads a stress along {point_as_text(stray_direction)}",
                letter,
            )
        return plane

    def _region(self, plane: _Plane, setup: Setup) -> Region:
        surfaces = setup.structure.surfaces
        return region_across(surfaces, plane.axis, plane.station, box=self.box, names=self.plates, beams=setup.beams)


class _Beam(_Average):
    """`nominal` of kind "beam" in an `[[scf]]`: the stress N / A + M r / I of a section through the model."""

    fibre: Position | None = None
    """The point of the section at which the stress of beam theory is taken. If it is left out, it is the probe's own
    point.
    """

    def plan(self, target: Target, setup: Setup) -> Nominal:
        """Find what the plane cuts of the plates, and check that the fibre is known."""
        plane = self._plane(target, setup)
        region = self._region(plane, setup)
        points_in_plane = {tuple(np.delete(point, plane.axis).round(2)) for point in target.spots}
        if self.fibre is None and (len(points_in_plane) > 1 or _seeks_a_peak(target)):
            raise InputError(
                "is required, because this probe is read at more than one point of the section. Give the point for "
                "the nominal stress",
                "fibre",
            )
        return SectionNominal(plane.axis, self.fibre, is_beam_theory=True, regions=[region])


class GlobalTable(Table):
    """`nominal` of kind "global" in an `[[scf]]`: the stress in the same bridge, modelled with beams only."""

    member: str
    """The name of the bridge's member in which the nominal stress is read."""
    distance: Length | None = None
    """The station along the member. If it is left out, it is the station of `fibre` or of the probe."""
    fibre: Position | None = None
    """The point at which the stress of beam theory is taken. If it is left out, it is the probe's own point."""

    def plan(self, target: Target, setup: Setup) -> Nominal:
        """Find the fibre in the bridge as it is with no shells, where every member is whole."""
        skeleton = skeleton_of(setup.structure, "kind").intact
        if target.probe.shear or isinstance(target, MemberTarget):
            raise InputError(
                '"global" needs a probe that reads a normal stress in the shells, but this probe reads a shear stress '
                "or a member",
                "kind",
            )
        axis = skeleton.lines[one_member(skeleton, self.member)].axis
        point = self._point_of_fibre(target, axis)

        fibre_probe = FibreProbe.model_construct(name="", member=self.member, at=point)
        try:
            fibre_target = fibre_probe.locate(replace(setup.structure, skeleton=skeleton))
        except InputError as error:
            raise InputError(error.message, "distance") from None
        if _direction_off_axis(target, axis):
            raise InputError(
                f"'{self.member}' runs along {'xyz'[axis]}, but the probe's stress acts in another direction", "member"
            )
        warnings = [f"has a fibre that {warning}" for warning in fibre_target.warnings]
        return GlobalNominal(MemberFibre(self.member, point), is_beam_theory=True, warnings=warnings)

    def _point_of_fibre(self, target: Target, axis: int) -> Point:
        """`fibre`, or else the probe's point. With `distance`, it is moved to there along the member's axis."""
        points = np.array([self.fibre] if self.fibre else list(target.spots), dtype=float)
        if self.distance is not None:
            points[:, axis] = self.distance
        has_several_points = np.ptp(points, axis=0).max() > _SAME_POINT
        if has_several_points or (_seeks_a_peak(target) and not self.fibre):
            raise InputError(
                "is required, because this probe is read at more than one point. Give the point for the nominal stress",
                "fibre",
            )
        return as_point(points[0])


def _seeks_a_peak(target: Target) -> bool:
    """Whether the probe is read all along an edge, so that the place of its stress is not known before solving."""
    return target.probe.stress_type == "edge"


def _plane_through(target: Target) -> _Plane:
    """The plane through the probe that lies most nearly across its stress."""
    planes = []
    for point, direction in target.spots.items():
        axis = int(np.argmax(np.abs(direction)))
        planes.append(_Plane(axis, point[axis]))
    distinct_planes = {(plane.axis, round(plane.station, 2)) for plane in planes}
    if len(distinct_planes) > 1 or _seeks_a_peak(target):
        raise InputError(
            "is required, because this probe is read at more than one station. Give the station of the nominal "
            "section as `x`, `y` or `z`",
            "x",
        )
    return planes[0]


def _direction_off_axis(target: Target, axis: int) -> Point | None:
    """The direction of a probe's nominal stress, if it does not run along an axis. A concentration may run any way."""
    if target.probe.stress_type != "nominal":
        return None
    least_cosine = np.cos(np.radians(_LARGEST_ANGLE))
    for direction in target.spots.values():
        if abs(unit_vectors(direction)[axis]) < least_cosine:
            return direction
    return None


def _in_full(given: Any) -> Any:
    """`"beam"` is short for `{ kind = "beam" }`, and 100 for `{ kind = "number", value = 100 }`."""
    if isinstance(given, dict):
        return given
    is_word = isinstance(given, str) and given[:1].isalpha()
    if is_word:
        return {"kind": given}
    return {"kind": "number", "value": given}


_NominalTable = Annotated[
    Any,
    by_kind({"beam": _Beam, "global": GlobalTable, "average": _Average, "probe": _Probe, "number": _Number}),
    BeforeValidator(_in_full),
]


class Scf(Table):
    """`[[scf]]`: a stress concentration factor, which is a probe's stress divided by a nominal stress."""

    name: Name
    """The name of the factor, by which a detail and the results refer to it."""
    probe: str | None = None
    """The name of the `[[probe]]` whose stress is the numerator. If it is left out, the probe with the same name as the
    factor is used.
    """
    nominal: _NominalTable
    """The nominal stress, which is the denominator. Give a table with a `kind`, or "beam", or "average", or a stress in
    MPa.
    """
