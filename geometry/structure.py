"""What a model builds: plates, and what the model knows about them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, Protocol, Self, TypeAlias, get_args

from pydantic import BeforeValidator, model_validator

from ..core import InputError
from ..core.arrays import Point
from ..core.errors import suggest
from ..core.public_table import PublicTable
from ..core.table import Name, Names, ShortForm
from ..core.units import RotationalStiffness, Stiffness
from .materials import Material
from .meshing.mesh import Mesh, Part
from .plates.plate import Plate
from .plates.surfaces import Surface
from .regions import Box
from .sections.section import Section
from .sections.tables import CrossSection
from .skeleton import Skeleton

# A node's degrees of freedom: its translations along x, y and z, and its rotations about them.
Freedom: TypeAlias = Literal["ux", "uy", "uz", "rx", "ry", "rz"]
FREEDOMS: tuple[Freedom, ...] = get_args(Freedom)
# In a study, the word "all" stands for the list of all six.
Freedoms = Annotated[
    tuple[Freedom, ...],
    BeforeValidator(lambda value: FREEDOMS if value == "all" else value),
    ShortForm('the word "all"'),
]
# The components of the section forces.
Component: TypeAlias = Literal["N", "Vy", "Vz", "Mx", "My", "Mz"]
COMPONENTS: tuple[Component, ...] = get_args(Component)
# The top, the middle or the bottom of a plate's thickness.
Face: TypeAlias = Literal["top", "mid", "bottom"]
# The share of the compression that counts towards a stress range at a place with no weld.
# It is from EN 1993-1-9:2005, 7.2.1, as PS0080 section 9.17.1 quotes it.
UNWELDED_COMPRESSION = 0.6


class Springs(PublicTable):
    """`springs`: the stiffnesses of an elastic support, in global axes.

    Each is the total for the support, and is spread over it as a force would be.
    """

    ux: Stiffness | None = None
    """The total stiffness against translation along x. Without it, there is no spring in that direction."""
    uy: Stiffness | None = None
    """The total stiffness against translation along y. Without it, there is no spring in that direction."""
    uz: Stiffness | None = None
    """The total stiffness against translation along z. Without it, there is no spring in that direction."""
    rx: RotationalStiffness | None = None
    """The total stiffness against rotation about x. Without it, there is no spring about that axis."""
    ry: RotationalStiffness | None = None
    """The total stiffness against rotation about y. Without it, there is no spring about that axis."""
    rz: RotationalStiffness | None = None
    """The total stiffness against rotation about z. Without it, there is no spring about that axis."""


class Restraint(PublicTable):
    """The directions in which something is held, each of them either fixed or on a spring."""

    fix: Freedoms = ()
    """The degrees of freedom that are fixed, in global axes: ux, uy and uz are translations, and rx, ry and rz are
    rotations. The word "all" fixes all six. Without it, none is fixed.
    """
    springs: Springs = Springs()
    """The stiffnesses of springs, in directions that are not fixed, such as `{ uz = "50 kN/mm" }`."""

    @model_validator(mode="after")
    def _is_one_or_the_other(self) -> Self:
        stiffness_by_freedom = dict(self.springs)
        for freedom in self.fix:
            if stiffness_by_freedom[freedom]:
                raise InputError(
                    f"{freedom} is fixed, so a spring there does nothing; remove the spring, or remove {freedom} "
                    "from `fix`",
                    f"springs.{freedom}",
                )
        return self

    @property
    def held(self) -> list[bool]:
        """For each of ux, uy, uz, rx, ry and rz, whether it is fixed or has a spring."""
        stiffness_by_freedom = dict(self.springs)
        return [freedom in self.fix or bool(stiffness_by_freedom[freedom]) for freedom in FREEDOMS]


class Support(Restraint):
    """`[[support]]`: a support that holds everything in a box, or the node of a link, rigidly or on springs."""

    name: Name | None = None
    """The name under which the support's reactions are reported. Without it, the name is "support 0", "support 1" and
    so on, by the support's position in the study.
    """
    box: Box | None = None
    """Two opposite corners [x, y, z] of the box whose contents are held. The box may be a plane, a line or a point.
    Give either `box` or `link`.
    """
    plates: Names | None = None
    """The names of the plates or beams in the box that are held. In a name, `*` stands for any text. Without it,
    everything in the box is held.
    """
    link: str | None = None
    """The name of the `[[link]]` or `[[end]]` whose node is held. Give either `box` or `link`."""

    @model_validator(mode="after")
    def _holds_something(self) -> Self:
        if not any(self.held):
            raise InputError("name the directions to hold in `fix`, or give `springs`", "fix")
        if (self.box is None) == (self.link is None):
            raise InputError("give either a box or a link", "box")
        return self


@dataclass(frozen=True)
class Place:
    """A probe's position that follows a model's parameters.

    Attributes:
        origin: The point (x, y, z) that `distance` counts from, in mm.
        distance: How far along x from `origin` the place lies, in mm.
        plate: The name of the plate that it lies on.
        direction: The probe's direction there.
        face: The face of the plate on which the stress is read.
        keys: Any other keys of a probe there, with their values.
    """

    origin: Point
    distance: float
    plate: str
    direction: Point
    face: Face
    keys: Mapping[str, Any] = field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class GirderEnd:
    """A plane across a girder, at which the girder is cut off.

    Attributes:
        axis: The axis that the plane lies across: 0 for x, or 1 for y.
        position: The plane's coordinate along that axis, in mm.
        outward: 1 if the cut face looks along the axis, and -1 if it looks against it.
        plates: The names of the plates whose edges in that plane make up the end.
    """

    axis: int
    position: float
    outward: int
    plates: tuple[str, ...]


@dataclass(frozen=True)
class Prismatic:
    """What a section check needs to know of a girder along x. Lengths are in mm.

    Attributes:
        section: The girder's cross-section.
        material: The girder's material.
        diaphragm_spacing: The widest spacing, or 0 if there is no diaphragm.
        weaker: The first and last x of each stretch with a zone that is thinner, or of another grade.
        unsupported: The spans of the plates that the diaphragms do not hold, by the plates' names.
        mirrored: Whether the girder stands as the mirror image of its section.
        others: The first and last x of each stretch that differs from the rest, and the girder there. That is None
            if the stretch has no section to check.
    """

    section: CrossSection
    material: Material
    diaphragm_spacing: float
    weaker: tuple[tuple[float, float], ...] = ()
    unsupported: Mapping[str, float] = field(default_factory=dict)
    mirrored: bool = False
    others: tuple[tuple[float, float, "Prismatic | None"], ...] = ()


@dataclass(frozen=True)
class ShellCoupling:
    """A coupling between a node of a whole bridge's beams and a section through its shells.

    Attributes:
        point: The node's coordinates, in mm.
        section: The section through the shells.
        rigid: Whether the section moves with the node as a rigid body. If not, the node's forces are distributed
            over the section.
    """

    point: Point
    section: GirderEnd
    rigid: bool


@dataclass(frozen=True)
class Structure:
    """What a model builds. Only `plates` is required.

    Attributes:
        plates: They are welded wherever they meet.
        supports: Those that the model brings itself.
        places: The positions that a probe can ask for by name.
        roadway: The names of the plates that wheels run on. If it is empty, they run on the highest level plates.
        surfacing: The length in mm by which a wheel's patch grows on every side.
        section: The cross-section of a prismatic model.
        sections: The cross-sections of the model's parts, by name.
        ends: The ends of its girders, by name.
        mesh: An imported mesh, which stands in for `plates`.
        groups: The parts of that mesh.
        warnings: Sentences for the console and for the head of the report.
        girder: What a section check needs to know of a model that is one girder.
        skeleton: The beams and cables of a whole bridge.
        girders: What a section check needs to know of a whole bridge's girders, by name.
        shell_couplings: The couplings between a whole bridge's beams and its shells.
    """

    plates: tuple[Plate, ...]
    supports: tuple[Support, ...] = ()
    places: Mapping[str, Place] = field(default_factory=dict)
    roadway: tuple[str, ...] = ()
    surfacing: float = 0.0
    section: Section | None = None
    sections: Mapping[str, Section] = field(default_factory=dict)
    ends: Mapping[str, GirderEnd] = field(default_factory=dict)
    mesh: Mesh | None = None
    groups: tuple[Surface, ...] = ()
    warnings: tuple[str, ...] = ()
    girder: Prismatic | None = None
    skeleton: Skeleton | None = None
    girders: Mapping[str, Prismatic] = field(default_factory=dict)
    shell_couplings: tuple[ShellCoupling, ...] = ()

    @property
    def surfaces(self) -> Sequence[Surface]:
        """The groups of an imported mesh, or else the plates."""
        return self.groups or self.plates

    @property
    def parts(self) -> Sequence[Plate | Part]:
        """The name, thickness and material of each of `surfaces`."""
        return self.mesh.parts if self.mesh else self.plates

    def place(self, name: str, key: str) -> Place:
        """The place with that name. If the model has none, InputError is raised at `key`."""
        if name not in self.places:
            raise InputError(f"the model has no place '{name}'; {suggest(name, self.places)}", key)
        return self.places[name]


class Model(Protocol):
    """A model plug-in: the `Table` of `[model]`, less its `kind`, with this method."""

    def build(self) -> Structure:
        """Make the structure from the table's parameters. Raises InputError if they do not fit together."""
        ...
