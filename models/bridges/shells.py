"""`[model.shells]`: a stretch of a whole bridge's deck as shells, in place of its beams."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...core import InputError
from ...core.arrays import Bools, Floats, as_point
from ...core.limits import Several
from ...core.public_table import PublicTable
from ...core.units import Length, SizeOrZero
from ...geometry import Material, Outline, Plate, Structure
from ...geometry.girders.zones import Stretch
from ...geometry.plates.outline import TOLERANCE
from ...geometry.skeleton import Line, Skeleton
from ...geometry.structure import GirderEnd, ShellCoupling
from ..bridge_deck import BridgeDeck, CrossGirderAt, GirderAt
from ..cross_box import CrossBox
from .deck import DeckLayout
from .girders import PlacedGirder
from .profiles import ALONG_X
from .shell_weights import with_weights_of_beams

# mm. A node that lies as near as this to the end of a member's shells is tied to that end.
_AT_THE_END = 100


@dataclass(frozen=True, eq=False)
class EmbeddedShells:
    """A stretch of shells, and the rest of the bridge round it."""

    plates: tuple[Plate, ...]
    skeleton: Skeleton  # the beams that the plates replace are marked as absent
    couplings: tuple[ShellCoupling, ...]  # they tie the skeleton's nodes to the plates


class ShellStretch(PublicTable):
    """`[model.shells]`: a length of a whole bridge in which every girder and cross girder is made of shells."""

    start: Length
    """The x of the first diaphragm of the shells."""
    bays: Several
    """The number of bays that are made of shells. Each is as long as the model's `diaphragm_spacing`."""
    overhang: SizeOrZero = 0.0
    """How far the shells continue beyond their first and their last diaphragm."""

    def build(
        self,
        skeleton: Skeleton,
        *,
        layout: DeckLayout,
        cross_box: CrossBox | None,
        diaphragm_spacing: float,
        material: Material,
    ) -> EmbeddedShells:
        """Build the shells, and take the beams in their place out of the bridge.

        Args:
            skeleton: The whole bridge, all of beams. Its first lines are the girders.
            layout: Where the girders and the cross girders lie.
            cross_box: The cross girders' plates, if the study gives them.
            diaphragm_spacing: The length of a bay, in mm.
            material: The model's own.
        """
        stretch = Stretch(self.start - self.overhang, self.start + self.bays * diaphragm_spacing + self.overhang)
        _refuse_beyond_deck(stretch, skeleton)
        cross_girder_x_by_number = {
            number: x
            for number, x in enumerate(layout.cross_girder_stations, 1)
            if stretch.start - TOLERANCE <= x <= stretch.end + TOLERANCE
        }
        cross_girder_xs = list(cross_girder_x_by_number.values())
        cross_girders = self._cross_girder_tables(cross_box, cross_girder_xs)
        local_model = BridgeDeck.model_construct(
            bays=self.bays,
            diaphragm_spacing=diaphragm_spacing,
            overhang=self.overhang,
            material=material,
            girder=tuple(_girder_table(girder, stretch, material) for girder in layout.girders if not girder.is_twin),
            cross_girder=cross_girders,
        )
        local = self._build_from_zero(local_model, first_number=min(cross_girder_x_by_number, default=1))

        girder_names = [girder.name for girder in layout.girders]
        cross_girder_names = [f"cross girder {number}" for number in cross_girder_x_by_number]
        skeleton = skeleton.cut_at((line_index, x) for line_index in range(len(girder_names)) for x in stretch)
        line_indices = skeleton.lines_named(girder_names + cross_girder_names, "shells")
        is_replaced = _replaced_elements(skeleton, line_indices, stretch)

        weight_by_member = {
            skeleton.lines[index].name: skeleton.weights[is_replaced & (skeleton.elements.line == index)].sum()
            for index in line_indices
        }
        half_width = cross_box.width / 2 if cross_box else 0.0
        web_xs = np.add.outer(cross_girder_xs, [-half_width, half_width])
        plates = [_moved_plate(plate, self.start) for plate in local.plates]
        plates = with_weights_of_beams(plates, weight_by_member, web_xs, stretch.length)
        ends = {name: _moved_end(end, self.start) for name, end in local.ends.items()}
        couplings = self._couplings(skeleton, is_replaced, ends, diaphragm_spacing)
        return EmbeddedShells(tuple(plates), skeleton.without(is_replaced), couplings)

    def _cross_girder_tables(self, cross_box: CrossBox | None, xs: Sequence[float]) -> tuple[CrossGirderAt, ...]:
        """The cross girders at the bridge's `xs`, as a `bridge_deck` takes them."""
        if not xs:
            return ()
        if not cross_box:
            raise InputError(
                "is required, because a cross girder lies within [model.shells] and needs its plates",
                "cross_girder.box",
            )
        local_xs = tuple(x - self.start for x in xs)
        return (CrossGirderAt.model_construct(**dict(cross_box), at=local_xs),)

    def _build_from_zero(self, local_model: BridgeDeck, first_number: int) -> Structure:
        """The shells with their first diaphragm at x = 0. An error gets the key that it has in a whole bridge."""
        try:
            return local_model.build_numbered_from(first_number)
        except InputError as error:
            if error.key == "cross_girder.at":
                raise InputError(
                    f"with x measured from the start of the shells at {self.start:.9g} mm, {error.message}",
                    "shells.start",
                ) from None
            raise InputError(error.message, error.key.replace("cross_girder.", "cross_girder.box.")) from None

    def _couplings(
        self, skeleton: Skeleton, is_replaced: Bools, ends: Mapping[str, GirderEnd], diaphragm_spacing: float
    ) -> tuple[ShellCoupling, ...]:
        """One at each node of the replaced beams that still has a beam, a cable or a bearing on it."""
        elements = skeleton.elements
        is_node_needed = skeleton.held.copy()
        is_node_needed[elements.nodes[~is_replaced & ~elements.absent]] = True
        # Each needed node of a replaced element, with the first such element that it belongs to.
        element_indices, end_indices = np.nonzero(is_replaced[:, None] & is_node_needed[elements.nodes])
        nodes, first_uses = np.unique(elements.nodes[element_indices, end_indices], return_index=True)
        line_indices = elements.line[element_indices[first_uses]]
        return tuple(
            self._coupling(skeleton.points[node], skeleton.lines[line_index], ends, diaphragm_spacing)
            for node, line_index in zip(nodes, line_indices, strict=True)
        )

    def _coupling(
        self, point: Floats, line: Line, ends: Mapping[str, GirderEnd], diaphragm_spacing: float
    ) -> ShellCoupling:
        """A node is tied rigidly to the end of its member's shells. Along a girder it must lie at a diaphragm."""
        is_girder = line.axis == ALONG_X
        station = point[line.axis]
        end_names = ("start", "end") if is_girder else ("left", "right")
        member_ends = [ends[f"{line.name} {end_name}"] for end_name in end_names]
        for end in member_ends:
            if abs(end.position - station) <= _AT_THE_END:
                return ShellCoupling(as_point(point), end, rigid=True)

        bays_from_start = (station - self.start) / diaphragm_spacing
        distance_to_diaphragm = abs(bays_from_start - round(bays_from_start)) * diaphragm_spacing
        if is_girder and distance_to_diaphragm <= TOLERANCE:
            section_there = replace(member_ends[0], position=float(station))
            return ShellCoupling(as_point(point), section_there, rigid=False)
        coordinate = "x" if is_girder else "y"
        allowed_place = "a diaphragm" if is_girder else "one of its ends"
        raise InputError(
            f"'{line.name}' has a bearing or a cable at {coordinate} = {station:.9g} mm; within the shells, a "
            f"bearing or a cable must be at {allowed_place}",
            "shells",
        )


def _refuse_beyond_deck(stretch: Stretch, skeleton: Skeleton) -> None:
    deck_start, deck_end = skeleton.extent(0)
    if stretch.start < deck_start - TOLERANCE or stretch.end > deck_end + TOLERANCE:
        raise InputError(
            f"the shells would run from x = {stretch.start:.9g} to {stretch.end:.9g} mm, but the deck runs only from "
            f"{deck_start:.9g} to {deck_end:.9g} mm",
            "shells.start",
        )


def _girder_table(girder: PlacedGirder, stretch: Stretch, material: Material) -> GirderAt:
    """A girder and its twin within the stretch of shells, as a `bridge_deck` takes them."""
    table = girder.table
    key = f"girder.{table.name}"
    changes = [x for other_shape in table.stretch for x in other_shape.between]
    if any(stretch.start + TOLERANCE < x < stretch.end - TOLERANCE for x in changes):
        raise InputError(
            "must not begin or end within the shells; change the thicknesses there by `zones`", f"{key}.stretch"
        )
    shape = table.shapes()[table.shape_index(stretch.middle)]
    if not shape.section:
        raise InputError("is required, because the shells are built from the girder's section", f"{key}.section")
    if shape.material not in (None, material):
        raise InputError("must be the same as model.material where the girder is made of shells", f"{key}.material")
    return GirderAt.model_construct(
        name=table.name,
        twin=table.twin,
        y=table.y,
        z=girder.z,
        section=shape.section,
        diaphragm=table.diaphragm,
        zones=table.zones,
    )


def _replaced_elements(skeleton: Skeleton, line_indices: Sequence[int], stretch: Stretch) -> Bools:
    """For each element, whether it belongs to one of these lines and has its middle within the stretch."""
    middle_xs = skeleton.points[skeleton.elements.nodes, 0].mean(axis=1)
    is_within = (middle_xs > stretch.start - TOLERANCE) & (middle_xs < stretch.end + TOLERANCE)
    is_replaced = np.isin(skeleton.elements.line, line_indices) & is_within
    if skeleton.elements.released[is_replaced].any():
        raise InputError(
            "a girder's joint lies within the shells, where it cannot be modelled; move the shells, or the joint",
            "shells.start",
        )
    return is_replaced


def _moved_plate(plate: Plate, along_x: float) -> Plate:
    def moved(outline: Outline) -> Outline:
        return outline.moved(lambda point: point + np.array([along_x, 0, 0]))

    return replace(plate, outline=moved(plate.outline), holes=tuple(moved(hole) for hole in plate.holes))


def _moved_end(end: GirderEnd, along_x: float) -> GirderEnd:
    """The position of a cross girder's end is a y, so it stays as it is."""
    return replace(end, position=end.position + along_x) if end.axis == ALONG_X else end
