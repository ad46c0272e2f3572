"""What a model builds: plates, and what the model knows about them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, Protocol, Self, TypeAlias, get_args

from pydantic import BeforeValidator, model_validator

from ..core import InputError, Table
from ..core.arrays import Point
from ..core.errors import suggest
from ..core.table import Name, Names
from ..core.units import RotationalStiffness, Stiffness
from .materials import Material
from .meshing.mesh import Mesh, Part
from .plates.plate import Plate, Surface
from .regions import Box
from .sections.section import Section
from .sections.tables import SectionTable
from .skeleton import Skeleton

Freedom: TypeAlias = Literal["ux", "uy", "uz", "rx", "ry", "rz"]
FREEDOMS: tuple[Freedom, ...] = get_args(Freedom)
Freedoms = Annotated[tuple[Freedom, ...], BeforeValidator(lambda value: FREEDOMS if value == "all" else value)]
Component: TypeAlias = Literal["N", "Vy", "Vz", "Mx", "My", "Mz"]  # of the section forces
COMPONENTS: tuple[Component, ...] = get_args(Component)
Face: TypeAlias = Literal["top", "mid", "bottom"]
# The share of compression that counts at a place with no weld: EN 1993-1-9, 7.2.1, as PS0080 section 9.17.1 quotes it.
UNWELDED_COMPRESSION = 0.6


class Springs(Table):
    """Total stiffnesses, spread over a support as a force would be."""

    ux: Stiffness | None = None
    uy: Stiffness | None = None
    uz: Stiffness | None = None
    rx: RotationalStiffness | None = None
    ry: RotationalStiffness | None = None
    rz: RotationalStiffness | None = None


class Restraint(Table):
    fix: Freedoms = ()
    springs: Springs = Springs()

    @model_validator(mode="after")
    def _is_one_or_the_other(self) -> Self:
        if both := [name for name in self.fix if getattr(self.springs, name)]:
            raise InputError(f"{both[0]} is fixed, so a spring there does nothing", f"springs.{both[0]}")
        return self

    @property
    def held(self) -> list[bool]:
        return [name in self.fix or bool(getattr(self.springs, name)) for name in FREEDOMS]


class Support(Restraint):
    """A `[[support]]`: holds whatever lies in a box, or a link's node, rigidly or on springs."""

    name: Name | None = None  # in the results; "support 0" and so on, if not given
    box: Box | None = None
    plates: Names | None = None
    link: str | None = None

    @model_validator(mode="after")
    def _holds_something(self) -> Self:
        if not any(self.held):
            raise InputError("name the directions to hold, or give springs", "fix")
        if (self.box is None) == (self.link is None):
            raise InputError("give either a box or a link", "box")
        return self


@dataclass(frozen=True)
class Place:
    """A probe's position that follows a model's parameters. It lies `distance` along x from `origin`."""

    origin: Point
    distance: float
    plate: str
    direction: Point
    face: Face
    keys: Mapping[str, Any] = field(default_factory=dict, hash=False)  # other keys of a probe there


@dataclass(frozen=True)
class GirderEnd:
    """Where a girder is cut off: the edges of `plates` in the plane across `axis` (0 for x, 1 for y) at `position`."""

    axis: int
    position: float
    outward: int  # 1 if the cut face looks along the axis, else -1
    plates: tuple[str, ...]


@dataclass(frozen=True)
class Prismatic:
    """What a section check needs of a girder along x."""

    section: SectionTable
    material: Material
    diaphragm_spacing: float  # the widest; 0 with no diaphragm
    weaker: tuple[tuple[float, float], ...] = ()  # stretches of x with a zone that is thinner, or of another grade
    unsupported: Mapping[str, float] = field(default_factory=dict)  # the spans of plates that diaphragms do not hold
    mirrored: bool = False  # it stands as its section's mirror image
    others: tuple[tuple[float, float, "Prismatic | None"], ...] = ()  # stretches of x, with any section of theirs


@dataclass(frozen=True)
class Splice:
    """Ties a node of a whole bridge's beams to a section through the shells."""

    point: Point
    section: GirderEnd
    rigid: bool


@dataclass(frozen=True)
class Structure:
    plates: tuple[Plate, ...]
    supports: tuple[Support, ...] = ()
    places: Mapping[str, Place] = field(default_factory=dict)
    roadway: tuple[str, ...] = ()  # the plates that wheels run on; if empty, the highest level ones
    surfacing: float = 0.0  # mm by which a wheel's patch grows on every side
    section: Section | None = None  # of a prismatic model
    sections: Mapping[str, Section] = field(default_factory=dict)  # of its parts, by name
    ends: Mapping[str, GirderEnd] = field(default_factory=dict)
    mesh: Mesh | None = None  # an imported one, which stands in for `plates`
    groups: tuple[Surface, ...] = ()  # that mesh's parts
    warnings: tuple[str, ...] = ()
    girder: Prismatic | None = None
    # Of a whole bridge.
    skeleton: Skeleton | None = None
    girders: Mapping[str, Prismatic] = field(default_factory=dict)
    splices: tuple[Splice, ...] = ()

    @property
    def surfaces(self) -> Sequence[Surface]:
        return self.groups or self.plates

    @property
    def parts(self) -> Sequence[Plate | Part]:
        """The name, thickness and material of each of `_surfaces`."""
        return self.mesh.parts if self.mesh else self.plates

    def place(self, name: str, key: str) -> Place:
        if name not in self.places:
            raise InputError(f"the model has no place '{name}'; {suggest(name, self.places)}", key)
        return self.places[name]


class Model(Protocol):
    """A model plug-in: the `Table` of `[model]`, less its `kind`, with this method."""

    def build(self) -> Structure: ...
