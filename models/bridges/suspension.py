"""`kind = "suspension_bridge"`: the cables hang in the shape that the dead load gives them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from ...core import InputError
from ...core.arrays import Floats, Ints
from ...core.errors import within
from ...core.limits import refuse_beyond
from ...core.public_table import PublicTable
from ...core.table import OneOrMany
from ...core.units import Area, Length, Pair, Two
from ...geometry import Structure
from ...geometry.profiles import Profile
from ...geometry.skeleton import Line
from .bridge import BridgeTable, Span
from .cable_shape import CableEnd, CableShape, HangerLoads, HangingCable
from .cables import Cable, Planes, plane_suffixes
from .deck import Deck
from .profiles import ALONG_X, ALONG_Z
from .towers import Tower

_SideSpan = Annotated[Length, Field(ge=0, le=1e7)]
_SHORTEST_HANGER = 100.0  # mm
_SHORTEST_BACK_STAY = 1000  # mm in plan


class MainCable(Cable):
    """`[model.cable]`: the main cables of a suspension bridge."""

    y: Planes = (0.0,)
    """The y of the single plane of cables, or of two planes with the lesser y first."""
    area: Area
    """The steel area of the main cable in each plane."""
    sag: Span
    """The vertical distance from the tops of the towers down to the cable at mid-span, under the dead load. It must lie
    between 1/50 and 1/2 of the span.
    """
    lowest: Length
    """The global z of the cable at mid-span, under the dead load."""


class BackStays(PublicTable):
    """`[model.back_stays]`: the cables from the tops of a suspension bridge's towers to the ground anchors."""

    anchors: Annotated[tuple[Pair, Pair], Two]
    """The points [x, z] of the two anchors, with the lesser x first. Each must lie beyond its end of the deck."""
    area: Area | None = None
    """The steel area of a back-stay in each plane. Without it, the back-stays have the main cable's area."""


class Hangers(Cable):
    """`[model.hangers]`: the vertical cables that carry the deck of a suspension bridge."""

    area: Area
    """The steel area of one hanger in one plane."""
    spacing: Span | None = None
    """The distance between hangers. One stands at mid-span, and none stands within a quarter of the spacing from a
    tower or an end of the deck. Give either `spacing` or `at`.
    """
    at: Annotated[tuple[Length, ...], OneOrMany] = ()
    """The x of each hanger, measured from mid-span. Give either `spacing` or `at`."""

    @model_validator(mode="after")
    def _is_one_or_the_other(self) -> Self:
        if (self.spacing is None) != bool(self.at):
            raise InputError("give either a `spacing`, or the x of each hanger in `at`", "spacing")
        return self

    def stations(self, supports: Sequence[float], main_span: float) -> list[float]:
        """The x of the hangers in mm, rising.

        With a `spacing`, one stands at mid-span, and none within a quarter of the spacing from a tower or an end.

        Args:
            supports: The x of the deck's ends and of the towers, in mm and rising.
            main_span: In mm. Its middle is at x = 0.
        """
        start = supports[0]
        end = supports[-1]
        xs = sorted(self.at)
        if self.spacing:
            refuse_beyond("members", int((end - start) / self.spacing), "spacing")
            multiples = self.spacing * np.arange(np.ceil(start / self.spacing), end / self.spacing)
            distances_to_support = abs(multiples[:, None] - supports).min(axis=1)
            xs = multiples[distances_to_support > self.spacing / 4].round(3).tolist()
        for x in xs:
            if not start < x < end or x in supports or xs.count(x) > 1:
                raise InputError(f"{x:g} mm must lie on the deck, clear of the towers and of the other hangers", "at")
        in_main_span = [x for x in xs if abs(x) < main_span / 2]
        if len(in_main_span) < 3:
            raise InputError("must give at least three hangers in the main span", "spacing" if self.spacing else "at")
        return xs


@dataclass(frozen=True, eq=False)
class _CablePlane:
    """One plane of cables, with all the hangers in it."""

    deck: Deck
    suffix: str  # what the names of its members end in
    y: float
    deck_weights: Floats  # what each hanger carries of the deck, in N
    hanger_profile: Profile

    def hangers_between(self, start: CableEnd, end: CableEnd) -> Ints:
        """The indices of the hangers that a length of cable carries."""
        xs = np.array(self.deck.layout.cable_stations)
        return np.flatnonzero((xs > start.x) & (xs < end.x))

    def loaded_cable(self, line: Line, start: CableEnd, end: CableEnd) -> HangingCable:
        """A length of cable with the loads of its hangers."""
        indices = self.hangers_between(start, end)
        hangers = HangerLoads(
            xs=np.array(self.deck.layout.cable_stations)[indices],
            deck_weights=self.deck_weights[indices],
            weight_per_length=self.hanger_profile.weight,
            deck_level=self.deck.layout.level,
        )
        return HangingCable(start, end, line.profile(start.x).weight, hangers)

    def add_cable(self, line: Line, cable: HangingCable, shape: CableShape, key: str) -> None:
        """Add a length of cable and its hangers to the sketch. A cable that hangs too low is refused under `key`."""
        sketch = self.deck.sketch
        hangers = cable.hangers
        hanger_tops = shape.zs[shape.hanger_nodes]
        hanger_lengths = hanger_tops - hangers.deck_level
        if len(hanger_lengths) and hanger_lengths.min() < _SHORTEST_HANGER:
            raise InputError(
                f"leaves no room for the hanger at x = {hangers.xs[hanger_lengths.argmin()]:g} mm, where the deck's "
                f"centroid lies at z = {hangers.deck_level:g} mm; raise the cable",
                key,
            )
        sketch.add(line, np.column_stack([shape.xs, np.full(len(shape.xs), self.y), shape.zs]), shape.tensions)

        numbers = self.hangers_between(cable.start, cable.end) + 1
        mean_tensions = hangers.deck_weights + hangers.weight_per_length * hanger_lengths / 2
        for number, x, top, tension in zip(numbers, hangers.xs, hanger_tops, mean_tensions, strict=True):
            hanger = Line(f"hanger {number}{self.suffix}", "cable", ALONG_Z, lambda z: self.hanger_profile)
            sketch.add(hanger, [(x, self.y, hangers.deck_level), (x, self.y, top)], tension)

    def anchor(self, end: CableEnd) -> None:
        """Fix the end of a cable to the ground."""
        self.deck.sketch.hold((end.x, self.y, end.z))


class _PlaneForces(NamedTuple):
    """The forces of one plane of cables under the dead load, in N."""

    horizontal_tension: float
    tower_loads: list[float]  # downwards, on the leg at -x and on the leg at +x


class SuspensionBridge(BridgeTable):
    """`kind = "suspension_bridge"`: a whole bridge of beams, with main cables, hangers and towers."""

    span: Span
    """The length of the main span between the towers. Its middle is at x = 0."""
    side_spans: Annotated[tuple[_SideSpan, _SideSpan], Two] = (0.0, 0.0)
    """The lengths of deck beyond the tower at -x and beyond the tower at +x. Side spans need `back_stays`."""
    cable: MainCable
    """The main cables, with their sag, their area and their planes."""
    hangers: Hangers
    """The vertical hangers, which carry the deck from the main cables."""
    tower: Tower | None = None
    """The two towers, which are alike. Give it with `back_stays`. Without both, the main cables are fixed at the ends
    of the main span.
    """
    back_stays: BackStays | None = None
    """The cables from the towers to the anchors. Give it with `tower`."""

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if (self.tower is None) != (self.back_stays is None):
            raise InputError(
                "give both `tower` and `back_stays`, or neither; with neither, the ends of the main cables are fixed",
                "tower",
            )
        if any(self.side_spans) and not self.back_stays:
            raise InputError(
                "need back_stays to hang from; give `tower` and `back_stays`, or remove the side spans", "side_spans"
            )
        if not self.span / 50 <= self.cable.sag <= self.span / 2:
            raise InputError(f"must lie between 1/50 and 1/2 of the span, which is {self.span:g} mm", "cable.sag")
        if self.back_stays:
            for sign, side_span, (x, _) in zip((-1, 1), self.side_spans, self.back_stays.anchors, strict=True):
                if sign * x < self.span / 2 + max(side_span, _SHORTEST_BACK_STAY):
                    raise InputError(
                        "must be two points [x, z], one beyond each end of the deck, with the lesser x first",
                        "back_stays.anchors",
                    )
        return self

    @property
    def _saddles(self) -> tuple[CableEnd, CableEnd]:
        """The ends of the main span's cable, at -x and at +x."""
        top = self.cable.lowest + self.cable.sag
        return CableEnd(-self.span / 2, top), CableEnd(self.span / 2, top)

    def build(self) -> Structure:
        """The deck, then each plane of cables with its hangers, and then the towers."""
        suffixes = plane_suffixes(self.cable.y, "cable.y")
        first_saddle, second_saddle = self._saddles
        first_side_span, second_side_span = self.side_spans
        deck_ends = [first_saddle.x - first_side_span, second_saddle.x + second_side_span]
        supports = sorted({*deck_ends, first_saddle.x, second_saddle.x})
        with within("hangers"):
            hanger_stations = self.hangers.stations(supports, self.span)
        deck = self.sketch_deck(supports, hanger_stations, self.cable.y)
        forces_by_suffix = {suffix: self._add_plane(deck, index, suffix) for index, suffix in enumerate(suffixes)}

        if self.tower:
            for index, saddle in enumerate(self._saddles):
                with within("tower"):
                    self.tower.add_to(
                        deck.sketch,
                        f"tower {index + 1}",
                        x=saddle.x,
                        y_by_suffix=dict(zip(suffixes, deck.layout.plane_ys, strict=True)),
                        cable_levels=[saddle.z],
                        cable_loads=[forces.tower_loads[index] for forces in forces_by_suffix.values()],
                    )
        tensions = {f"cable{suffix}": forces.horizontal_tension for suffix, forces in forces_by_suffix.items()}
        # The deck may well hang free at the towers, so only its ends count as piers.
        return self.finish(deck, piers=deck_ends, results={"horizontal_tension": tensions})

    def _add_plane(self, deck: Deck, plane_index: int, suffix: str) -> _PlaneForces:
        """Add one plane's main cable and back-stays to the deck's sketch, each with its hangers."""
        deck_weights = deck.cable_weights[:, plane_index]
        if deck_weights.min() <= 0:
            x = deck.layout.cable_stations[int(deck_weights.argmin())]
            raise InputError(
                f"the deck would not hang from 'cable{suffix}' at x = {x:g} mm: its weight gives no tension in that "
                "hanger; check that the girders lie between the planes of cables",
                "cable.y",
            )
        plane = _CablePlane(
            deck=deck,
            suffix=suffix,
            y=deck.layout.plane_ys[plane_index],
            deck_weights=deck_weights,
            hanger_profile=self.hangers.profile("hanger", ALONG_Z, self.hangers.area),
        )

        first_saddle, second_saddle = self._saddles
        line = self.cable.line(f"cable{suffix}", ALONG_X, self.cable.area)
        main_cable = plane.loaded_cable(line, first_saddle, second_saddle)
        main_shape = main_cable.shape_with_sag(self.cable.sag)
        plane.add_cable(line, main_cable, main_shape, "cable.lowest")
        tension = main_shape.horizontal_tension
        on_first_tower, on_second_tower = main_shape.end_loads
        if not self.back_stays:
            plane.anchor(first_saddle)
            plane.anchor(second_saddle)
            return _PlaneForces(tension, [])

        first_anchor, second_anchor = (CableEnd(x, z) for x, z in self.back_stays.anchors)
        first_stay = self._add_back_stay(plane, 1, start=first_anchor, end=first_saddle, horizontal_tension=tension)
        second_stay = self._add_back_stay(plane, 2, start=second_saddle, end=second_anchor, horizontal_tension=tension)
        plane.anchor(first_anchor)
        plane.anchor(second_anchor)
        _, from_first_stay = first_stay.end_loads
        from_second_stay, _ = second_stay.end_loads
        return _PlaneForces(tension, [on_first_tower + from_first_stay, on_second_tower + from_second_stay])

    def _add_back_stay(
        self, plane: _CablePlane, number: int, *, start: CableEnd, end: CableEnd, horizontal_tension: float
    ) -> CableShape:
        assert self.back_stays
        line = self.cable.line(f"back-stay {number}{plane.suffix}", ALONG_X, self.back_stays.area or self.cable.area)
        cable = plane.loaded_cable(line, start, end)
        shape = cable.shape_with_tension(horizontal_tension)
        plane.add_cable(line, cable, shape, "back_stays.anchors")
        return shape
