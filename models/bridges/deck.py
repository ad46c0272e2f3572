"""What every whole bridge has: girders on bearings, tied by cross girders."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, pairwise
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ...core import InputError, Table
from ...core.arrays import Floats
from ...core.errors import suggest, within
from ...core.limits import refuse_beyond
from ...core.table import NamedOnce, Names, OneOrMany
from ...core.units import Length, SizeOrZero
from ...geometry import Material, Structure
from ...geometry.materials import STEEL
from ...geometry.skeleton import Line, Profile, Sketch
from ...geometry.structure import FREEDOMS, Prismatic, Restraint
from .girders import CrossLine, GirderLine, from_line
from .shells import ShellStretch, Standing

# mm. A joint is an element of this length, and nearer than this two stations are a slip.
JOINT = 100.0
_MOST_ELEMENTS = 200_000


class _Bearing(Restraint):
    x: Annotated[tuple[Length, ...], OneOrMany, Field(min_length=1)]
    girders: Names = ()


@dataclass(frozen=True, eq=False)
class Deck:
    """The deck as it has been sketched. All its lines lie at the `level` of the first girder's centroid."""

    sketch: Sketch
    girders: Sequence[Standing]
    crossings: Sequence[float]  # the cross girders' x
    level: float
    element_length: float
    shares: Floats  # (hung stations, planes): the weight that falls to each, by the lever rule
    planes: Sequence[float]
    ground: Sequence[float]  # the x of the bearings that hold it up
    piers: Sequence[float]  # where such a bearing is to be expected


class BridgeTable(Table):
    girder: Annotated[tuple[GirderLine, ...], OneOrMany, Field(min_length=1), NamedOnce]
    cross_girder: CrossLine | None = None
    bearing: Annotated[tuple[_Bearing, ...], OneOrMany] = ()
    shells: ShellStretch | None = None
    without: Names = ()  # cables that are taken out
    element_length: Annotated[Length, Field(ge=JOINT)] | None = None
    diaphragm_spacing: Annotated[Length, Field(ge=500)] | None = None
    surfacing: SizeOrZero = 0.0
    material: Material = STEEL

    def deck(self, supports: Sequence[float], hung: Sequence[float] = (), planes: Sequence[float] = ()) -> Deck:
        """From the first of the `supports` to the last, with cables at the x of `hung` and the y of `planes`."""
        sketch, ends, girders = Sketch(), (supports[0], supports[-1]), list(self._standing())
        level = girders[0].profiles[0].offset[2]
        planes = [next((own.y for own in girders if abs(own.y - y) < JOINT), y) for y in planes]
        crossings = self._crossings(ends, hung, planes, girders)
        bearings = self._bearings(supports, girders, bool(crossings))
        upheld = [x for held in bearings.values() for x, bearing in held.items() if bearing.held[2]]
        spans, shares = [], np.zeros((len(hung), len(planes)))
        for own in girders:
            held = bearings[own.name]
            ground = [x for x, bearing in held.items() if bearing.held[2]]
            borders = _apart({*ends, *crossings, *hung, *ground})
            with within(f"girder.{own.table.name}"):
                stations, released = _stations(own.table, _apart({*borders, *held}))
            profiles = [from_line(profile, np.array([0, own.y, level])) for profile in own.profiles]
            # Span n follows cross girder n or hanger n, as far as no bearing comes between.
            first = int(min([*crossings, *hung], default=ends[0]) == ends[0])
            line = Line(own.name, "girder", 0, lambda x, a=profiles, b=own.table: a[b.which(x)], borders, first)
            sketch.add(line, [(x, own.y, level) for x in stations], released=released)
            for x, bearing in held.items():
                springs = [getattr(bearing.springs, name) or 0.0 for name in FREEDOMS]
                sketch.hold((x, own.y, level), np.isin(FREEDOMS, bearing.fix), springs)
            middles = (stations[1:] + stations[:-1]) / 2
            weights = np.diff(stations) * [line.profile(x).weight for x in middles]
            shares += np.outer(_levered(middles, weights, hung, ground), _across(own.y, planes))
            spans += np.diff(borders).tolist()
        if self.cross_girder and crossings:
            with within("cross_girder"):
                ys = self.cross_girder.stations([*(own.y for own in girders), *planes])
                profile = self.cross_girder.profiles(level, self.material)
                for number, x in enumerate(crossings, 1):
                    sketch.add(Line(f"cross girder {number}", "cross girder", 1, profile), [(x, y, level) for y in ys])
            middles = (ys[1:] + ys[:-1]) / 2
            weights = np.diff(ys) * [profile(y).weight for y in middles]
            each = _levered(np.array(crossings), np.full(len(crossings), weights.sum()), hung, upheld)
            shares += np.outer(each, _across(weights @ middles / weights.sum(), planes))
        usual = float(np.median(spans)) / (48 if len(spans) <= 20 * len(girders) else 16)
        length = self.element_length or max(usual, JOINT)
        if sum(spans) / length > _MOST_ELEMENTS:
            raise InputError(f"would give more than {_MOST_ELEMENTS:,} elements", "element_length")
        return Deck(sketch, girders, crossings, level, length, shares, planes, upheld, supports)

    def structure(self, deck: Deck, facts: Mapping[str, Any] | None = None) -> Structure:
        skeleton = deck.sketch.skeleton(deck.element_length, facts)
        gone = skeleton.named(self.without, "without") if self.without else []
        for line in (skeleton.lines[index] for index in gone):
            if line.role != "cable" or line.axis != 2:
                raise InputError(f"'{line.name}' is no hanger and no stay", "without")
        structure = Structure(
            (), surfacing=self.surfacing, skeleton=skeleton.without(np.isin(skeleton.parts.line, gone))
        )
        sections, checked = {}, {}
        for own in deck.girders:
            table, steel = own.table, own.table.material or self.material
            if table.section:
                sections[table.name] = sections.get(table.name) or table.section.build(steel)
                girder = Prismatic(table.section, steel, self.diaphragm_spacing or 0.0, mirrored=own.side < 0)
                others = [
                    (
                        *stretch.between,
                        shape.section
                        and not shape.properties
                        and replace(girder, section=shape.section, material=shape.material or steel),
                    )
                    for stretch, shape in zip(table.stretch, table.shapes()[1:], strict=True)
                    if stretch.section or stretch.properties or stretch.material
                ]
                checked[own.name] = replace(
                    girder, others=tuple((low, high, other or None) for low, high, other in others)
                )
        structure = replace(structure, sections=sections, girders=checked, warnings=tuple(self._doubts(deck)))
        if not self.shells:
            return structure
        if not self.diaphragm_spacing:
            raise InputError("is required with shells", "diaphragm_spacing")
        return self.shells.embed(
            structure, deck.girders, self.cross_girder, deck.crossings, self.diaphragm_spacing, self.material
        )

    def _doubts(self, deck: Deck) -> Iterator[str]:
        for index, own in enumerate(self.bearing):
            for x in (x for x in own.x if x in deck.piers and any(own.held) and not own.held[2]):
                yield f"bearing {index} replaces the usual one at x = {x:g} mm, and carries no weight; add uz?"

    def _standing(self) -> Iterator[Standing]:
        found: list[Standing] = []
        for table in self.girder:
            with within(f"girder.{table.name}"):
                z = table.level(self.cross_girder.box if self.cross_girder else None)
                for name, side in zip(filter(None, (table.name, table.twin)), (1.0, -1.0), strict=False):
                    origin = np.array([0, side * table.y, z])
                    profiles: list[Profile] = table.profiles(name, side, origin, self.material)
                    found.append(Standing(name, table, side, z, profiles))
        for first, second in combinations(found, 2):
            decks = [own.profiles[0].deck or (own.y - JOINT, own.y + JOINT) for own in (first, second)]
            if min(own[1] for own in decks) - max(own[0] for own in decks) > 1 or abs(first.y - second.y) < JOINT:
                raise InputError(
                    f"girder '{second.name}' overlaps girder '{first.name}'", f"girder.{second.table.name}.y"
                )
        return iter(found)

    def _crossings(
        self, ends: tuple[float, float], hung: Sequence[float], planes: Sequence[float], girders: Sequence[Standing]
    ) -> list[float]:
        if not (table := self.cross_girder):
            for y in set(planes) - {own.y for own in girders}:
                raise InputError(
                    f"is required: no girder's centroid lies under the cables at y = {y:g} mm", "cross_girder"
                )
            if planes and len(girders) > 1:
                raise InputError("is required, to tie the girders together", "cross_girder")
            return []
        steps = (
            np.arange(-(-ends[0] // table.spacing), ends[1] // table.spacing + 1) * table.spacing
            if table.spacing
            else []
        )
        for x in (x for x in table.at if not ends[0] <= x <= ends[1]):
            raise InputError(
                f"{x:g} mm lies outside the deck, which runs from {ends[0]:g} to {ends[1]:g} mm", "cross_girder.at"
            )
        with within("cross_girder"):
            refuse_beyond("members", len(steps) + len(table.at))
            if not (found := _apart({*hung, *table.at, *map(float, steps)})):
                raise InputError("is required, or a spacing", "at")
        return found

    def _bearings(
        self, supports: Sequence[float], girders: Sequence[Standing], tied: bool
    ) -> dict[str, dict[float, Restraint]]:
        """By girder and x. Those of the study take the place of the usual ones."""
        usual, first = Restraint(fix=("uy", "uz", "rx")), Restraint(fix=("ux", "uy", "uz", "rx"))
        given = any(own.held[0] for own in self.bearing)
        found = {
            own.name: dict.fromkeys(supports, usual) | ({} if given or (index and tied) else {supports[0]: first})
            for index, own in enumerate(girders)
        }
        for index, bearing in enumerate(self.bearing):
            for name in (name for name in bearing.girders if name not in found):
                raise InputError(f"no girder is named '{name}'; {suggest(name, found)}", f"bearing.{index}.girders")
            for x in (x for x in bearing.x if not supports[0] <= x <= supports[-1]):
                raise InputError(
                    f"{x:g} mm lies outside the deck, which runs from {supports[0]:g} to {supports[-1]:g} mm",
                    f"bearing.{index}.x",
                )
            for name in bearing.girders or found:
                for x in (x for x in bearing.x if isinstance(found[name].get(x), _Bearing)):
                    raise InputError(
                        f"'{name}' has another bearing at {x:g} mm; give one, with all that it holds",
                        f"bearing.{index}.x",
                    )
                found[name] |= dict.fromkeys(bearing.x, bearing)
        return {name: {x: own for x, own in held.items() if any(own.held)} for name, held in found.items()}


def _apart(stations: set[float]) -> list[float]:
    found = sorted({round(float(x), 3) for x in stations})
    for first, second in pairwise(found):
        if second - first < JOINT:
            raise InputError(
                f"bearings, cross girders or cables stand at x = {first:.9g} and at {second:.9g} mm; make that "
                "one station"
            )
    return found


def _stations(girder: GirderLine, borders: Sequence[float]) -> tuple[Floats, Floats]:
    """The x of a girder's nodes, and what each element between them releases."""
    joints = {x: own.released for own in girder.joint for x in own.at}
    for x in joints:
        if (
            not borders[0] < x < borders[-1]
            or min(abs(x - own) for own in {*borders, *joints} - ({x} - {*borders})) < 2 * JOINT
        ):
            raise InputError(
                f"{x:.9g} mm must lie on the girder, and {2 * JOINT:g} mm or more to one side of any bearing, "
                "cross girder or other joint",
                "joint",
            )
    found = [*borders, *(x + side * JOINT / 2 for x in joints for side in (-1, 1))]
    for index, own in enumerate(girder.stretch):
        if own.between[0] >= borders[-1] or own.between[1] <= borders[0]:
            raise InputError(
                f"lies outside the deck, which runs from {borders[0]:g} to {borders[-1]:g} mm",
                f"stretch.{index}.between",
            )
        for x in own.between:
            found += [x] if borders[0] < x < borders[-1] and min(abs(x - other) for other in found) >= JOINT else []
    stations = np.sort(found)
    released = np.zeros((len(stations) - 1, 6), bool)
    released[np.searchsorted(stations, list(joints)) - 1] = np.reshape(list(joints.values()), (-1, 6))
    return stations, released


def _levered(xs: Floats, weights: Floats, hung: Sequence[float], ground: Sequence[float]) -> Floats:
    """What falls to each hung station, with every span between those and the `ground` simply supported."""
    supports = np.unique([*hung, *ground])
    places = np.interp(xs, supports, np.arange(len(supports))) if len(supports) else 0 * xs
    before = places.astype(int)
    shares = np.bincount(
        np.r_[before, before + 1],
        np.r_[weights * (1 + before - places), weights * (places - before)],
        len(supports) + 1,
    )
    return shares[np.searchsorted(supports, hung)]


def _across(y: float, planes: Sequence[float]) -> Floats:
    """Each plane's share of a weight at y."""
    arms = np.array(planes) - np.mean(planes or [0])
    return (1 + arms * (y - np.mean(planes or [0])) / (np.mean(arms**2) or np.inf)) / len(planes) if planes else arms
