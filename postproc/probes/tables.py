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
        raise InputError('must name two plates, such as ["deck", "gusset"]: first the one that the toe lies on')
    return value


class Probe(Table):
    """A named place at which a stress is read.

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
    kind: _ListedKind | None = None  # a place's own, or hot_spot with a weld, else point
    at: Annotated[Position, OrName] | None = None  # or the name of one of the model's places
    distance: Length | None = None
    direction: Direction | None = None
    face: Face | None = None
    plate: str | None = None
    side: Direction | None = None
    size: Size | None = None
    compression: Annotated[Number, Field(gt=0, le=1)] = 1.0
    eccentricity: Annotated[Number, Field(ge=0, le=1)] | None = None  # a share of the thickness
    shear: Flag = False
    weld: Annotated[tuple[str, str], BeforeValidator(_two_names)] | None = None
    rule: RuleName = "iiw-a"
    toe: SizeOrZero = 0.0  # from the plates' intersection
    principal: Flag = True
    factor: Factor = 1.0
    box: Box | None = None
    member: str | None = None
    fibre: str | None = None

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
