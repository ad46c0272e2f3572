"""The `[[probe]]` table, which is also the interface of a kind of probe, and what a kind gives back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, ClassVar, Literal, TypeAlias, get_args

import numpy as np
from pydantic import (
    BeforeValidator,
    Field,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    field_validator,
    model_validator,
)

from ...core import InputError, NotChecked, Table, suggest, within
from ...core.arrays import Floats, Point
from ...core.plugins import plugins_in_force
from ...core.table import Name, OrName
from ...core.units import Direction, Factor, Flag, Length, Number, Position, Size, SizeOrZero
from ...geometry import Refinement, Structure
from ...geometry.regions import Box
from ...geometry.skeleton import Mark
from ...geometry.structure import Face
from ..stage.blocks import Block
from ..stage.interface import Analysis
from ..stress.gauge import Gauge
from .rules import RuleName

# The kinds that the schema lists, in the order in which messages name them. Any other plug-in's name is taken too.
_ListedKind: TypeAlias = Literal["point", "hot_spot", "edge", "fibre"]
StressType: TypeAlias = Literal["nominal", "hot_spot", "edge"]


def _two_names(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise InputError(
            'must name two plates, such as ["deck", "gusset"]. The first is the plate that the weld toe lies on'
        )
    return value


class Probe(Table):
    """`[[probe]]`: a named place at which a stress is read. Tension is positive.

    A kind of probe is a subclass that has `locate`, in the entry-point group `boxgirder.probes`. The fields that it
    adds are keys of that kind alone. Every kind takes `name`, `kind`, `at`, `distance` and `compression`, and every
    kind that reads shells takes `face` and `size`.

    Attributes:
        shared_keys: Those of this class's other keys that the kind takes. The rest are refused.
        required_key: The key that says where the probe is. If it is "member", the kind reads beams and not shells.
        stress_type: What the stress is to an SCF and to a detail category. "nominal" is a stress along a known line,
            "hot_spot" is the structural stress at a weld toe, and "edge" is the peak along a free edge.
    """

    shared_keys: ClassVar[tuple[str, ...]] = ()
    required_key: ClassVar[str] = "at"
    stress_type: ClassVar[StressType] = "nominal"

    name: Name
    """The name of the probe, by which other tables and the results refer to it."""
    kind: _ListedKind | None = None
    """What the probe reads: the stress at a "point", the "hot_spot" stress at a weld toe, the peak along a free "edge",
    or the stress in a "fibre" of a member. If it is left out, it is "hot_spot" with `weld`, "fibre" with `member`, and
    otherwise the kind of the named place or "point".
    """
    at: Annotated[Position, OrName] | None = None
    """The position of the probe: a point [x, y, z], or the name of one of the model's places. A hot-spot probe without
    it is read at each end of the weld.
    """
    distance: Length | None = None
    """With a named place, the distance along x from the place's origin. If it is left out, the place's own distance is
    used. With `member`, it is the station along the member.
    """
    direction: Direction | None = None
    """The direction of the normal stress at a point. It must lie within 10° of the plate's plane. If it is left out,
    the direction of the named place is used.
    """
    face: Face | None = None
    """The face of the plate that is read. The top face is the one whose normal points up, or else towards +y, or else
    towards +x. If it is left out, a named place gives it. Otherwise a point is read on the mid-surface, a hot spot on
    the attachment's face, and an edge on the worse face.
    """
    plate: str | None = None
    """The name of the plate to read, where several plates meet. If it is left out, a plate that runs through the point
    is chosen before a plate that ends there.
    """
    side: Direction | None = None
    """A direction from the point into the side to read, on a weld or a thickness step. At a hot spot, it picks one path
    away from the weld. If it is left out, every side is read and the worst governs.
    """
    size: Size | None = None
    """The element size at the probe. If it is left out, a point takes `mesh.probe_size`, a hot spot the size for its
    `rule`, and an edge a twelfth of its radius.
    """
    compression: Annotated[Number, Field(gt=0, le=1)] = 1.0
    """The share of compression that counts in the probe's effective stress range. A detail on this probe also uses it,
    unless the detail says whether it is `welded`.
    """
    eccentricity: Annotated[Number, Field(ge=0, le=1)] | None = None
    """The eccentricity e of a weld from the plate's mid-plane, as a share of the thickness. The probe then reads the
    bending stress on `face` plus n e / W, in place of the membrane stress n / t. Give the side of the weld's root as
    `face`.
    """
    shear: Flag = False
    """If true, the probe reads the shear stress in the plate's plane along `direction`, and not the normal stress."""
    weld: Annotated[tuple[str, str], BeforeValidator(_two_names)] | None = None
    """The names of the two plates of a weld, for a hot-spot probe. The first is the plate that the toe lies on. In a
    name, * stands for any text.
    """
    rule: RuleName = "iiw-a"
    """The rule by which the hot-spot stress is extrapolated to the weld toe."""
    toe: SizeOrZero = 0.0
    """The distance from the intersection of the plates' mid-surfaces to the weld toe. The rules ask for 0 in a shell
    model with no weld. At the end of an attachment, any other value is unsafe.
    """
    principal: Flag = True
    """If true, a principal stress within 60° of the path counts as the hot-spot stress where it is larger than the
    stress along the path.
    """
    factor: Factor = 1.0
    """A factor on the hot-spot stress, for example to allow for misalignment."""
    box: Box | None = None
    """Two opposite corners of a box. An edge probe reads only the part of the edge in the box. If it is left out, the
    whole edge is read.
    """
    member: str | None = None
    """The name of a member of a whole bridge. The probe then reads the normal stress by beam theory."""
    fibre: str | None = None
    """The name of the point in the member's cross-section that is read. Leave it out for a cable, or if `at` gives the
    point.
    """

    def locate(self, structure: Structure) -> "Target":
        """Find the probe on the model, before it is meshed. Raises InputError if the probe does not fit the model.

        If the study gives `at` as the name of a place, `at` holds that place's point when this is called.
        """
        raise NotImplementedError

    @property
    def point(self) -> Floats:
        """`at` as an array (3,), in mm."""
        return np.array(self.at, dtype=float)

    @model_validator(mode="wrap")
    @classmethod
    def _read_as_its_kind(cls, given: Any, validate: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
        """A table that names its kind is validated by that kind's class, which knows the kind's own keys."""
        if cls is Probe and isinstance(given, dict) and given.get("kind") in kind_names():
            return kind_named(given["kind"]).model_validate(given, context=info.context)
        return validate(given)

    @field_validator("kind", mode="plain")
    @classmethod
    def _refuse_unknown_kind(cls, kind: Any) -> Any:
        if kind is not None and kind not in kind_names():
            raise InputError(f"cannot be {kind!r}; {suggest(str(kind), kind_names())}")
        return kind


@dataclass(frozen=True, eq=False)
class Measurement:
    """A probe on the solved model.

    Attributes:
        gauge: Its functionals. The probe's `name` and `compression` replace those of the gauge.
        warnings: Each continues a sentence that begins "probe 'NAME' ".
        results: Added to the probe's entry in results.json.
        tables: By the name of a CSV file, its columns by heading.
        blocks: Added to the report's chapter "Probes".
    """

    gauge: Gauge
    warnings: Sequence[str] = ()
    results: Mapping[str, Any] = field(default_factory=dict)
    tables: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    blocks: Sequence[Block] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class Target:
    """A probe on the model, before it is meshed.

    Attributes:
        probe: The probe that was located.
        spots: By each point that is read, in mm, the direction of the stress there. There must be at least one.
        plates_read: The indices in `Structure.surfaces` of the plates that are read. There must be at least one,
            because a detail takes its thickness and its steel from them.
        measure: Makes the probe's functionals on the solved model. It is called once for each mesh.
        refinements: Points around which the mesh must be finer.
        warnings: Each continues a sentence that begins "probe 'NAME' ".
        not_checked: What the stress leaves out. A detail that reads the probe lists it beside its verdict.
    """

    probe: Probe
    spots: Mapping[Point, Point]
    plates_read: Sequence[int]
    measure: Callable[[Analysis], Measurement]
    refinements: Sequence[Refinement] = ()
    warnings: Sequence[str] = ()
    not_checked: Sequence[NotChecked] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class MemberTarget(Target):
    """A probe in a member of a whole bridge. It reads no plates, and a detail takes its steel from the member.

    Attributes:
        mark: The index of the member in `Structure.skeleton.lines`, and the station in mm. The mesh gets a node there.
    """

    mark: Mark
    plates_read: Sequence[int] = ()


def kind_names() -> list[str]:
    """The names of all kinds of probe that the study may use. No plug-in is imported for this."""
    names = [*get_args(_ListedKind), *plugins_in_force().names("probes")]
    return list(dict.fromkeys(names))


def kind_named(name: str) -> type[Probe]:
    """The class of a kind of probe. If there is none that works, InputError is raised at "kind"."""
    with within("kind"):
        kind = plugins_in_force().get(name, "probes")
        is_probe_class = isinstance(kind, type) and issubclass(kind, Probe)
        if not is_probe_class or kind.locate is Probe.locate:
            raise InputError(f"the plug-in '{name}' must be a subclass of Probe that has `locate`")
        if kind.stress_type not in get_args(StressType):
            advice = suggest(str(kind.stress_type), get_args(StressType))
            raise InputError(f"the plug-in '{name}' cannot have the stress_type {kind.stress_type!r}; {advice}")
    return kind
