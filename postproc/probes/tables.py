"""The `[[probe]]` table, and what its kinds have in common."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, Protocol, TypeAlias

import numpy as np
from pydantic import BeforeValidator, Field

from ...core import InputError, Table
from ...core.arrays import Floats, Point
from ...core.table import Name, OrName
from ...core.units import Direction, Factor, Flag, Length, Number, Position, Size, SizeOrZero
from ...geometry import Refinement, Structure
from ...geometry.regions import Box
from ...geometry.structure import Face
from ..stage.blocks import Block
from ..stage.interface import Analysis
from ..stress.gauge import Gauge
from .rules import RuleName

ProbeKind: TypeAlias = Literal["point", "hot_spot", "edge", "fibre"]
_COMMON = ("name", "kind", "at", "distance", "face", "size", "compression")
_KEYS: dict[ProbeKind, tuple[str, ...]] = {
    "point": ("plate", "direction", "side", "eccentricity", "shear"),
    "hot_spot": ("weld", "rule", "side", "toe", "principal", "factor"),
    "edge": ("plate", "box"),
    "fibre": ("member", "fibre"),
}


def _two_names(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise InputError('must name two plates, such as ["deck", "gusset"]: first the one that the toe lies on')
    return value


class Probe(Table):
    name: Name
    kind: ProbeKind | None = None  # a place's own, or hot_spot with a weld, else point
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

    def on(self, structure: Structure) -> "Probe":
        """With its kind settled, and with whatever its place gives and it leaves open."""
        given = {key: getattr(self, key) for key in self.model_fields_set if getattr(self, key) is not None}
        usual: dict[str, Any] = {}
        if isinstance(self.at, str):
            place = structure.place(self.at, "at")
            given["at"] = tuple(np.add(place.origin, (given.get("distance", place.distance), 0, 0)).tolist())
            usual = {"plate": place.plate, "direction": place.direction, "face": place.face, **place.keys}
        elif self.distance is not None and self.member is None:
            raise InputError("goes with a named place, not with a point", "distance")
        kind: ProbeKind = self.kind or (
            "hot_spot" if self.weld else "fibre" if self.member else usual.get("kind", "point")
        )
        if stray := sorted(set(given) - {*_COMMON, *_KEYS[kind]}):
            kinds = " or ".join(f'"{other}"' for other, keys in _KEYS.items() if stray[0] in keys)
            raise InputError(f'goes with kind = {kinds}, and this probe is of kind "{kind}"', stray[0])
        if kind == "fibre" and (stray := sorted({"face", "size"} & set(given))):
            raise InputError("is for shells, and this probe reads a member", stray[0])
        if kind != "fibre" and not structure.surfaces:
            raise InputError("is required: this model has members, and no plates", "member")
        if (needed := {"hot_spot": "weld", "fibre": "member"}.get(kind, "at")) not in given:
            raise InputError("is required", needed)
        # A place that is read as another kind gives only its point.
        usual = usual if usual.get("kind", "point") == kind else {"plate": usual.get("plate")}
        return self.model_copy(update=usual | given | {"kind": kind})

    @property
    def point(self) -> Floats:
        return np.array(self.at, dtype=float)


@dataclass(frozen=True, eq=False)
class Found:
    """A probe on the mesh. Warnings go on from "probe 'NAME' "."""

    gauge: Gauge
    warnings: Sequence[str] = ()
    results: Mapping[str, Any] = field(default_factory=dict)
    tables: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    blocks: Sequence[Block] = ()


class Target(Protocol):
    """A probe on the plates."""

    @property
    def probe(self) -> Probe: ...
    @property
    def refinements(self) -> Sequence[Refinement]: ...
    @property
    def warnings(self) -> Sequence[str]: ...
    @property
    def spots(self) -> Mapping[Point, Point]:
        """Where it is read, and the direction of its stress there."""
        ...

    @property
    def plates_read(self) -> Sequence[int]: ...

    def on_mesh(self, analysis: Analysis) -> Found: ...


class Targets(tuple[Target, ...]):
    """Every probe of the study, before meshing."""
