"""`[model.shells]`: a stretch of a whole bridge's deck as shells, in place of its beams."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...core import InputError, Table
from ...core.arrays import Floats, as_point
from ...core.limits import Several
from ...core.units import Length, SizeOrZero
from ...geometry import Material, Plate, Structure
from ...geometry.plates.outline import TOLERANCE
from ...geometry.skeleton import GRAVITY, Profile, Skeleton
from ...geometry.structure import GirderEnd, Splice
from ..bridge_deck import BridgeDeck, CrossGirderAt, GirderAt
from .girders import CrossLine, GirderLine


@dataclass(frozen=True, eq=False)
class Standing:
    """A girder, or its twin, in its place."""

    name: str
    table: GirderLine
    side: float
    z: float  # of its section's origin
    profiles: Sequence[Profile]  # with their points as global (0, y, z)

    @property
    def y(self) -> float:
        return round(self.profiles[0].offset[1], 3) + 0.0


class ShellStretch(Table):
    start: Length  # x of the first diaphragm
    bays: Several
    overhang: SizeOrZero = 0.0

    def embed(
        self,
        structure: Structure,
        girders: Sequence[Standing],
        cross: CrossLine | None,
        crossings: Sequence[float],
        spacing: float,
        material: Material,
    ) -> Structure:
        assert structure.skeleton
        low, high = self.start - self.overhang, self.start + self.bays * spacing + self.overhang
        first, last = structure.skeleton.extent(0)
        if low < first - TOLERANCE or high > last + TOLERANCE:
            raise InputError(
                f"would run from x = {low:.9g} to {high:.9g} mm, and the deck from {first:.9g} to {last:.9g} mm",
                "shells.start",
            )
        inside = {number: x for number, x in enumerate(crossings, 1) if low - TOLERANCE <= x <= high + TOLERANCE}
        if inside and not (cross and cross.box):
            raise InputError("is required: a cross girder lies among the shells", "cross_girder.box")
        at = tuple(x - self.start for x in inside.values())
        deck = BridgeDeck.model_construct(
            bays=self.bays,
            diaphragm_spacing=spacing,
            overhang=self.overhang,
            material=material,
            girder=tuple(_as_shells(own, low, high, material) for own in girders if own.side > 0),
            cross_girder=(CrossGirderAt.model_construct(**dict(cross.box), at=at),)
            if cross and cross.box and at
            else (),
        )
        try:
            built = deck.numbered_from(min(inside, default=1))
        except InputError as error:
            if error.key == "cross_girder.at":
                raise InputError(f"counted from x = {self.start:.9g} mm, {error.message}", "shells.start") from None
            raise InputError(error.message, error.key.replace("cross_girder.", "cross_girder.box.")) from None

        names = [own.name for own in girders] + [f"cross girder {number}" for number in inside]
        skeleton = structure.skeleton.cut_at((line, x) for line in range(len(girders)) for x in (low, high))
        lines, middles = skeleton.named(names, "shells"), skeleton.points[skeleton.parts.nodes, 0].mean(axis=1)
        replaced = np.isin(skeleton.parts.line, lines) & (middles > low - TOLERANCE) & (middles < high + TOLERANCE)
        if skeleton.parts.released[replaced].any():
            raise InputError("a girder's joint lies among the shells", "shells.start")
        weights = {
            skeleton.lines[line].name: skeleton.weights[replaced & (skeleton.parts.line == line)].sum()
            for line in lines
        }
        webs = np.add.outer([*inside.values()], np.array([-0.5, 0.5]) * (cross.box.width if cross and cross.box else 0))
        plates = tuple(_weighted([_shifted(plate, self.start) for plate in built.plates], weights, webs, high - low))
        ends = {
            name: replace(end, position=end.position + self.start * (end.axis == 0)) for name, end in built.ends.items()
        }
        splices = tuple(self.splices(skeleton, replaced, ends, spacing))
        return replace(structure, plates=plates, skeleton=skeleton.without(replaced), splices=splices)

    def splices(self, skeleton: Skeleton, replaced: Floats, ends: dict[str, GirderEnd], spacing: float) -> list[Splice]:
        """At each node of the replaced beams that has a beam, a cable or a bearing still on it."""
        parts, found = skeleton.parts, []
        needed = skeleton.held.copy()
        needed[parts.nodes[~replaced & ~parts.absent]] = True
        element, corner = np.nonzero(replaced[:, None] & needed[parts.nodes])
        nodes, first = np.unique(parts.nodes[element, corner], return_index=True)
        for point, line in zip(
            skeleton.points[nodes], (skeleton.lines[own] for own in parts.line[element[first]]), strict=True
        ):
            own = [ends[f"{line.name} {word}"] for word in (("start", "end"), ("left", "right"))[line.axis]]
            if at_end := [end for end in own if abs(end.position - point[line.axis]) <= 100]:
                found.append(Splice(as_point(point), at_end[0], True))
                continue
            bay = (point[0] - self.start) / spacing
            if line.axis or abs(bay - round(bay)) * spacing > TOLERANCE:
                where = "one of its ends" if line.axis else "a diaphragm"
                raise InputError(
                    f"'{line.name}' has a bearing or a cable at {'xy'[line.axis]} = {point[line.axis]:.9g} mm; "
                    f"among the shells that must be at {where}",
                    "shells",
                )
            found.append(Splice(as_point(point), replace(own[0], position=float(point[0])), False))
        return found


def _as_shells(girder: Standing, low: float, high: float, material: Material) -> GirderAt:
    table, key = girder.table, f"girder.{girder.table.name}"
    if any(low + TOLERANCE < x < high - TOLERANCE for own in table.stretch for x in own.between):
        raise InputError("must not begin or end among the shells; use zones there", f"{key}.stretch")
    shape = table.shapes()[table.which((low + high) / 2)]
    if not shape.section:
        raise InputError("is required, to make shells of", f"{key}.section")
    if shape.material not in (None, material):
        raise InputError("must be the model's own among the shells", f"{key}.material")
    own = {name: getattr(table, name) for name in ("name", "y", "twin", "diaphragm", "zones")}
    return GirderAt.model_construct(section=shape.section, z=girder.z, **own)


def _shifted(plate: Plate, x: float) -> Plate:
    outline, *holes = (own.moved(lambda point: point + np.array([x, 0, 0])) for own in (plate.outline, *plate.holes))
    return replace(plate, outline=outline, holes=tuple(holes))


def _weighted(plates: Sequence[Plate], weights: dict[str, float], crossings: Floats, length: float) -> list[Plate]:
    """With such densities that the shells weigh what the beams did, as in PS0076 section 9.2.

    Between the `crossings` (k, 2) each girder has its beam's weight per length; the cross girders make up the total.
    """
    owners = np.array([max((name for name in weights if own.name.startswith(f"{name} ")), key=len) for own in plates])
    volumes = np.array([own.shape.area * own.thickness for own in plates])
    low, high = np.transpose([own.bounds[:, 0] for own in plates])
    low, high = low[:, None] - TOLERANCE, high[:, None] + TOLERANCE
    inside = (np.clip(crossings[:, 1], low, high) - np.clip(crossings[:, 0], low, high)).sum(axis=1) / (high - low)[
        :, 0
    ]
    free, unit_weights = max(1 - np.ptp(crossings, axis=1).sum() / length, 0.0), np.zeros(len(plates))
    across = np.char.startswith(owners, "cross girder ")
    for name in np.unique(owners[~across]):
        own = owners == name
        unit_weights[own] = (
            weights[name] * free / (volumes * (1 - inside))[own].sum()
            if free > 0.1
            else weights[name] / volumes[own].sum()
        )
    unit_weights[across] = (sum(weights.values()) - unit_weights @ volumes) / (volumes[across].sum() or 1)
    return [
        replace(plate, material=plate.material.model_copy(update={"density": weight / (1e-9 * GRAVITY)}))
        for weight, plate in zip(unit_weights.tolist(), plates, strict=True)
    ]
