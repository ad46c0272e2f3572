"""A structure with each of its supports, links and loads found on it. Nothing is meshed yet."""

from collections.abc import Iterator
from dataclasses import dataclass

from ...core.arrays import spell
from ...core.errors import within
from ...geometry import Plate, Refinement, Structure
from ...geometry.regions import Region, region_across, region_in
from ...geometry.skeleton import Mark
from ...geometry.slips import in_metres
from ..loads.tables import Load
from .conditions import Conditions
from .placing import Held, PlacedLoad, falls_short, held_by, place_load, place_on_a_bridge, side_change
from .support_names import support_names


@dataclass(frozen=True)
class Placed:
    """With a sub-model, the plates of both `whole` and `shown` start with the `shared` ones outside its box."""

    conditions: Conditions
    whole: Structure  # what is solved first
    shown: Structure  # what is read: the same, but for the sub-model's plates
    shared: int
    supports: tuple[Held, ...]  # the study's, then the model's
    links: tuple[Region, ...]
    loads: tuple[PlacedLoad, ...]
    warnings: tuple[str, ...]

    @property
    def cases(self) -> tuple[str, ...]:
        """The load cases, without the combinations."""
        return self.conditions.load_cases(self.whole)

    @property
    def fine(self) -> tuple[Plate, ...]:
        """The plates of the sub-model."""
        return self.shown.plates[self.shared :]

    @property
    def regions(self) -> list[Region]:
        """Those of the supports, loads and links. The mesh must follow their outlines."""
        regions = [item.region for item in (*self.supports, *self.loads)]
        return [region for region in (*regions, *self.links) if region]

    @property
    def coupled_sections(self) -> list[Region]:
        """Where a whole bridge's members are coupled to the inside of its shells. The mesh must follow these too."""
        sections = [splice.section for splice in self.whole.splices if not splice.rigid]
        regions = [
            region_across(self.whole.plates, section.axis, section.position, None, section.plates, ())
            for section in sections
        ]
        return [region for region in regions if region]

    @property
    def marks(self) -> list[Mark]:
        """The stations at which loads need a node on a whole bridge's members."""
        return [mark for load in self.loads if load.members for mark in load.members.marks]

    @property
    def refinements(self) -> list[Refinement]:
        """The points at which loads need a finer mesh."""
        return [refinement for load in self.loads if load.pin for refinement in load.pin.refinements]


def place(conditions: Conditions, whole: Structure, shown: Structure, shared: int) -> Placed:
    """Find every beam, link, support and load on the structure, and refuse those that miss it."""
    for beam in conditions.beams:
        with within(f"beam.{beam.name}"):
            beam.refuse_near_miss(whole.surfaces)
    links = []
    for link in conditions.links:
        with within(f"link.{link.name}"):
            links.append(region_in(whole.surfaces, link.box, link.plates, conditions.beams))

    support_names(conditions, whole)  # refuses a name that is used twice
    supports = []
    warnings = []
    for index, support in enumerate((*conditions.supports, *whole.supports)):
        with within(f"support.{index}" if index < len(conditions.supports) else "model"):
            held = held_by(conditions, support, whole, shown.plates[shared:])
        supports.append(held)
        if held.region and held.region.strip and not {"rx", "ry", "rz"} <= set(support.fix):
            warnings.append(
                f"support {index} holds a strip of plate {held.region.strip:.3g} mm wide, which clamps it; for a "
                "pin, narrow the box"
            )
    loads = []
    for index, load in enumerate(conditions.loads):
        with within(f"load.{index}"):
            if whole.skeleton:
                loads += place_on_a_bridge(conditions, load, shown)
            else:
                loads.append(place_load(conditions, load, shown))
        warnings += _doubts_of_load(index, load, loads[-1].region, whole=whole, shown=shown)
    return Placed(
        conditions=conditions,
        whole=whole,
        shown=shown,
        shared=shared,
        supports=tuple(supports),
        links=tuple(links),
        loads=tuple(loads),
        warnings=tuple(warnings),
    )


def _doubts_of_load(index: int, load: Load, region: Region | None, whole: Structure, shown: Structure) -> Iterator[str]:
    for key, outline in (("patch", load.patch), ("line", load.line)):
        if outline:
            yield from (f"load {index} {text}" for text in in_metres(key, outline, whole))
    if whole.mesh and load.box and not (load.force or load.moment) and falls_short(region, whole.mesh):
        yield (
            f"the box of load {index} cuts through elements, and loads only those wholly in it; a patch or "
            "a line loads parts too"
        )
    if load.pressure and (change := side_change(region, shown)):
        plates, point = change
        yield (
            f"the pressure of load {index} changes side at {spell(point)}, as the top face of {plates} "
            "does; to push on one side throughout, give each part its own load and sign"
        )
