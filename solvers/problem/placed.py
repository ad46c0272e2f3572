"""A structure with each of its supports, links and loads found on it. Nothing is meshed yet."""

from dataclasses import dataclass

from ...core.errors import within
from ...geometry import Plate, Refinement, Structure
from ...geometry.beam_gaps import check_beam_gaps
from ...geometry.regions import Region, region_across, region_in
from ...geometry.skeleton import Mark
from .conditions import Conditions
from .placing import PlacedLoad, PlacedSupport, place_load, place_load_on_a_bridge, place_support
from .placing_warnings import load_warnings, support_warnings
from .support_names import support_names


@dataclass(frozen=True)
class Placed:
    """A structure, and where its supports, links and loads lie.

    Attributes:
        conditions: The study's tables of supports, links and loads.
        whole: The structure that is solved first.
        shown: The structure that results are read on. It differs from `whole` only in the plates of a sub-model.
        outside_plate_count: How many plates lie outside the sub-model's box. They come first in both
            structures. Without a sub-model, it is the number of all plates.
        supports: The study's supports, and then the model's own.
        links: The region that each `[[link]]` is tied to.
        loads: The study's loads. One that acts on both members and shells is here twice.
        warnings: Doubts about the beams, the supports and the loads.
    """

    conditions: Conditions
    whole: Structure
    shown: Structure
    outside_plate_count: int
    supports: tuple[PlacedSupport, ...]
    links: tuple[Region, ...]
    loads: tuple[PlacedLoad, ...]
    warnings: tuple[str, ...]

    @property
    def cases(self) -> tuple[str, ...]:
        """The load cases, without the combinations."""
        return self.conditions.load_cases(self.whole)

    @property
    def fine_plates(self) -> tuple[Plate, ...]:
        """The plates of the sub-model."""
        return self.shown.plates[self.outside_plate_count :]

    @property
    def regions(self) -> list[Region]:
        """The regions of the supports, loads and links. The mesh must follow their outlines."""
        of_supports = [support.region for support in self.supports if support.region]
        of_loads = [load.region for load in self.loads if load.region]
        return [*of_supports, *of_loads, *self.links]

    @property
    def coupled_sections(self) -> list[Region]:
        """Where a whole bridge's members are coupled to the inside of its shells. The mesh must follow these too."""
        sections = [shell_coupling.section for shell_coupling in self.whole.shell_couplings if not shell_coupling.rigid]
        return [
            region_across(self.whole.plates, section.axis, section.position, box=None, names=section.plates, beams=())
            for section in sections
        ]

    @property
    def marks(self) -> list[Mark]:
        """The stations at which loads need a node on a whole bridge's members."""
        marks = []
        for load in self.loads:
            if load.members:
                marks += load.members.marks
        return marks

    @property
    def refinements(self) -> list[Refinement]:
        """The points at which loads need a finer mesh."""
        refinements = []
        for load in self.loads:
            if load.pin:
                refinements += load.pin.refinements
        return refinements


def place(conditions: Conditions, whole: Structure, shown: Structure, shared: int) -> Placed:
    """Find every beam, link, support and load on the structure, and refuse those that miss it.

    The arguments become the attributes of `Placed` that have the same names.
    """
    warnings = check_beam_gaps(conditions.beams, whole.surfaces)
    link_regions = []
    for link in conditions.links:
        with within(f"link.{link.name}"):
            link_regions.append(region_in(whole.surfaces, link.box, link.plates, conditions.beams))

    support_names(conditions, whole)  # refuses a name that is used twice
    supports = []
    for index, support in enumerate((*conditions.supports, *whole.supports)):
        is_of_the_study = index < len(conditions.supports)
        with within(f"support.{index}" if is_of_the_study else "model"):
            placed_support = place_support(conditions, support, whole, fine_plates=shown.plates[shared:])
        supports.append(placed_support)
        warnings += support_warnings(index, placed_support)

    loads = []
    for index, load in enumerate(conditions.loads):
        with within(f"load.{index}"):
            if whole.skeleton:
                loads += place_load_on_a_bridge(conditions, load, shown)
            else:
                loads.append(place_load(conditions, load, shown))
        # Of a load that has two places, the last is that on the shells.
        warnings += load_warnings(index, loads[-1], whole, shown)
    return Placed(
        conditions=conditions,
        whole=whole,
        shown=shown,
        outside_plate_count=shared,
        supports=tuple(supports),
        links=tuple(link_regions),
        loads=tuple(loads),
        warnings=tuple(warnings),
    )
