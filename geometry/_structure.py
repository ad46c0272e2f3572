"""What a model builds: plates, and what the model knows about them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, Protocol, Self, TypeAlias, get_args

from pydantic import model_validator

from ..core import InputError, Table
from ..core._arrays import Point
from ..core._units import RotationalStiffness, Stiffness
from ._plate import Plate
from ._regions import Box

Freedom: TypeAlias = Literal["ux", "uy", "uz", "rx", "ry", "rz"]
FREEDOMS: tuple[Freedom, ...] = get_args(Freedom)
Face: TypeAlias = Literal["top", "mid", "bottom"]


class Springs(Table):
    """Total stiffnesses, spread over a support as a force would be."""

    ux: Stiffness | None = None
    uy: Stiffness | None = None
    uz: Stiffness | None = None
    rx: RotationalStiffness | None = None
    ry: RotationalStiffness | None = None
    rz: RotationalStiffness | None = None


class Support(Table):
    """A `[[support]]`: holds whatever lies in a box, rigidly or on springs."""

    box: Box
    plates: tuple[str, ...] | None = None
    fix: tuple[Freedom, ...] = ()
    springs: Springs = Springs()

    @model_validator(mode="after")
    def _holds_something(self) -> Self:
        sprung = [name for name in FREEDOMS if getattr(self.springs, name)]
        if not self.fix and not sprung:
            raise InputError("name the directions to hold, or give springs", "fix")
        if both := [name for name in sprung if name in self.fix]:
            raise InputError(f"{both[0]} is fixed, so a spring there does nothing", f"springs.{both[0]}")
        return self


@dataclass(frozen=True)
class Place:
    """A probe's position that follows a model's parameters. It lies `distance` along x from `origin`."""

    origin: Point
    distance: float
    plate: str
    direction: Point
    face: Face


@dataclass(frozen=True)
class Structure:
    plates: tuple[Plate, ...]
    supports: tuple[Support, ...] = ()
    places: Mapping[str, Place] = field(default_factory=dict)
    roadway: tuple[str, ...] = ()  # the plates that wheels run on; if empty, the highest level ones
    surfacing: float = 0.0  # mm by which a wheel's patch grows on every side


class Model(Protocol):
    """A model plug-in: the `Table` of `[model]`, less its `kind`, with this method."""

    def build(self) -> Structure: ...
