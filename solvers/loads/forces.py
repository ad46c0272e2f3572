"""Loads as consistent nodal forces."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...core import AnalysisError, InputError
from ...core.arrays import Floats, Ints
from ...geometry import Mesh
from ...geometry.beams import Members
from ...geometry.regions import Selection
from ...geometry.roadway import NODES_PER_CHORD, Roadway
from ...geometry.skeleton import GRAVITY
from ..constraints.ties import inertia_of
from ..elements.batches import BATCH_SIZE, element_batches
from ..elements.beam import Beams
from .tables import EdgeStress, Load


@dataclass(frozen=True, eq=False)
class Spread:
    """Amounts at nodes; a node may come more than once.

    Each amount remembers the middle of the element or edge that it came from, so that a section cut can tell which
    loads stand on its elements.
    """

    nodes: Ints  # (k,)
    values: Floats  # (k, c)
    sources: Floats  # (k, 3)

    def times(self, factors: Floats | float) -> "Spread":
        return Spread(self.nodes, self.values * factors, self.sources)

    def total(self, nodes: int) -> Floats:
        """(nodes, c)."""
        return np.column_stack([np.bincount(self.nodes, column, nodes) for column in self.values.T]).astype(float)


def joined(spreads: Sequence[Spread], width: int = 6) -> Spread:
    spreads = [Spread(np.empty(0, int), np.empty((0, width)), np.empty((0, 3))), *spreads]
    return Spread(
        *(np.concatenate([getattr(spread, name) for spread in spreads]) for name in ("nodes", "values", "sources"))
    )


@dataclass(frozen=True, eq=False)
class Loading:
    """Forces and moments, with the free thermal strains that some of them stand for."""

    forces: Spread
    strains: Floats | float = 0.0  # at the shells' corners, laid out as `mesh.corners`
    beam_strains: Floats | float = 0.0  # (members,)
    dead: float = 0.0  # how many times it holds a whole bridge's dead-load state

    @classmethod
    def at_nodes(cls, mesh: Mesh, forces: Floats) -> "Loading":
        """A load case from forces in N and moments in N mm at every node, (nodes, 6), in global axes."""
        forces = np.asarray(forces, dtype=float)
        if forces.shape != (len(mesh.nodes), 6) or not np.isfinite(forces).all():
            raise AnalysisError(f"nodal forces must be finite, with the shape ({len(mesh.nodes)}, 6)")
        loaded = np.flatnonzero(forces.any(axis=1))
        return cls(Spread(loaded, forces[loaded], mesh.nodes[loaded]))


def superposed(loadings: Sequence[Loading], factors: Sequence[float] | None = None) -> Loading:
    terms = list(zip(loadings, factors or [1.0] * len(loadings), strict=True))
    return Loading(
        joined([loading.forces.times(factor) for loading, factor in terms]),
        sum(factor * loading.strains for loading, factor in terms),
        sum(factor * loading.beam_strains for loading, factor in terms),
        sum(factor * loading.dead for loading, factor in terms),
    )


def over_faces(mesh: Mesh, elements: Ints, densities: Floats) -> Spread:
    """`densities` (all elements, c) per unit area, on the chosen elements."""
    spreads = []
    for batch in element_batches(mesh, elements, limit=16 * BATCH_SIZE):
        chosen = batch.elements
        nodes = batch.nodes
        values = batch.formulation().nodal_areas()[..., None] * densities[chosen, None]
        spreads.append(
            Spread(nodes.ravel(), values.reshape(nodes.size, -1), mesh.centres[chosen].repeat(nodes.shape[1], axis=0))
        )
    return joined(spreads, densities.shape[1])


def along_edges(mesh: Mesh, edges: Ints, densities: Floats) -> Spread:
    """`densities` (edges, c) per unit length."""
    ends = mesh.nodes[edges]
    halves = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1, keepdims=True) / 2
    return Spread(edges.ravel(), (halves * densities).repeat(2, axis=0), ends.mean(axis=1).repeat(2, axis=0))


def measure_of(mesh: Mesh, selection: Selection) -> Spread:
    """Each node's part (k, 1) of the faces' area, else of the edges' length, else 1."""
    if len(selection.elements):
        return over_faces(mesh, selection.elements, np.ones((mesh.element_count, 1)))
    if len(selection.edges):
        return along_edges(mesh, selection.edges, np.ones((len(selection.edges), 1)))
    return Spread(selection.nodes, np.ones((len(selection.nodes), 1)), mesh.nodes[selection.nodes])


def section_along(mesh: Mesh, edges: Ints, elements: Ints) -> Spread:
    """Each node's part (k, 2) of the axial and of the plates' own bending stiffness of a section along some edges."""
    chosen = np.isin(np.arange(mesh.element_count), elements)
    owners = mesh.edges.elements[edges]
    return along_edges(
        mesh, mesh.edges.nodes[edges], owners @ (_stiffnesses(mesh) * chosen[:, None]) / (owners @ chosen)[:, None]
    )


def section_in(mesh: Mesh, selection: Selection) -> Spread:
    """The same for the faces of a selection, else its edges, else its nodes."""
    if len(selection.elements):
        return over_faces(mesh, selection.elements, _stiffnesses(mesh))
    known, given = (pairs @ [len(mesh.nodes), 1] for pairs in (mesh.edges.nodes, np.sort(selection.edges, axis=1)))
    if len(edges := np.flatnonzero(np.isin(known, given))):
        return section_along(mesh, edges, np.arange(mesh.element_count))
    return Spread(
        selection.nodes,
        np.tile([1.0, mesh.thickness.mean() ** 2 / 12], (len(selection.nodes), 1)),
        mesh.nodes[selection.nodes],
    )


def _stiffnesses(mesh: Mesh) -> Floats:
    axial = mesh.material("youngs_modulus") * mesh.thickness
    return np.column_stack([axial, axial * mesh.thickness**2 / 12])


def _couple(mesh: Mesh, section: Spread, moment: Floats) -> Spread:
    """A moment as beam theory spreads it: forces that grow with the distance from the axis, and a little in bending."""
    weights, inertias = section.values.T
    centre, inertia = inertia_of(mesh.nodes[section.nodes], weights, inertias)
    turn = np.linalg.solve(inertia, moment)
    values = np.hstack(
        [weights[:, None] * np.cross(turn, mesh.nodes[section.nodes] - centre), np.outer(inertias, turn)]
    )
    return Spread(section.nodes, values, section.sources)


def loading_in(mesh: Mesh, members: Members, load: Load, selection: Selection) -> Loading:
    """A positive pressure pushes on the top face; weight acts along -z."""
    spreads = []
    if load.force:
        measure = measure_of(mesh, selection)
        spreads.append(measure.times(np.r_[load.force, 0, 0, 0] / measure.values.sum()))
    if load.moment:
        spreads.append(_couple(mesh, section_in(mesh, selection), np.array(load.moment)))
    if load.per_length:
        spreads.append(
            along_edges(mesh, selection.edges, np.tile(np.r_[load.per_length, 0, 0, 0], (len(selection.edges), 1)))
        )
    if load.stress:
        spreads.append(_stressed(mesh, selection.elements, load.stress))
    if load.pressure or load.self_weight:
        gravity = (load.self_weight or 0.0) * GRAVITY * 1e-9 * np.array([0, 0, -1])
        tractions = np.outer(mesh.material("density") * mesh.thickness, gravity) - (load.pressure or 0.0) * mesh.normals
        spreads.append(over_faces(mesh, selection.elements, np.pad(tractions, ((0, 0), (0, 3)))))
        masses = members.by_element([beam.material.density * beam.section.values()[0] for beam in members.beams])
        weights = np.outer(masses, gravity)
        weights = np.hstack(
            [weights, np.cross(members.by_element([beam.offset for beam in members.beams], 3), weights)]
        )
        spread = along_edges(mesh, members.nodes[selection.members], weights[selection.members])
        spreads.append(replace(spread, sources=members.sources(mesh)[selection.members].repeat(2, axis=0)))
    loading = Loading(joined(spreads))
    return (
        superposed([loading, _warmed(mesh, members, np.array(load.temperature), selection)])
        if load.temperature
        else loading
    )


def _stressed(mesh: Mesh, elements: Ints, stress: EdgeStress) -> Spread:
    """Tractions round the elements. The plate is those at the level with most area; the others take xx alone."""
    heights, level = mesh.centres[elements, 2].round(1), abs(mesh.normals[elements, 2]) > 0.9999
    if not level.any():
        raise InputError("needs a level plate", "load.stress")
    found, index = np.unique(heights, return_inverse=True)
    in_plate = level & (index == np.bincount(index, level * mesh.areas[elements], len(found)).argmax())
    low, high = (extreme(mesh.nodes[mesh.corners[elements[in_plate]]], axis=(0, 1)) for extreme in (np.min, np.max))
    spreads = []
    for chosen, share in ((elements[in_plate], 1.0), (elements[~in_plate], 0.0)):
        sides = mesh.edges.elements[:, chosen].tocsr()
        rim = np.flatnonzero(np.diff(sides.indptr) == 1)
        owner, nodes = chosen[sides.indices[sides.indptr[rim]]], mesh.edges.nodes[rim]
        ends = mesh.nodes[nodes]
        outward = np.cross(ends[:, 1] - ends[:, 0], mesh.normals[owner]) * mesh.thickness[owner, None] / 2
        outward *= np.sign(np.sum(outward * (ends[:, 0] - mesh.centres[owner]), axis=1, keepdims=True))
        # A node's share of a linear traction is half the edge's, with the value a third of the way along.
        x, y = np.moveaxis(((2 * ends + ends[:, ::-1]) / 3 - low)[..., :2] / (high - low)[:2], 2, 0)
        xx, yy = (first + (second - first) * at for (first, second), at in ((stress.xx, y), (stress.yy, x)))
        along, across = outward[:, :1], outward[:, 1:2]
        values = np.zeros((*nodes.shape, 6))
        values[..., 0] = xx * along + share * stress.xy * across
        values[..., 1] = share * (stress.xy * along + yy * across)
        spreads.append(Spread(nodes.ravel(), values.reshape(-1, 6), ends.mean(axis=1).repeat(2, axis=0)))
    return joined(spreads)


def _warmed(mesh: Mesh, members: Members, profile: Floats, selection: Selection) -> Loading:
    """The forces that would stretch the elements as the temperatures `profile` (k, 2) at heights do."""
    strains = np.zeros(mesh.corners.shape)
    warming = np.interp(mesh.nodes[mesh.corners[selection.elements], 2], *profile.T)
    strains[selection.elements] = mesh.material("expansion")[selection.elements, None] * warming
    spreads = []
    for batch in element_batches(mesh, selection.elements):
        forces = batch.formulation().thermal_forces(batch.at_corners(strains))
        sources = mesh.centres[batch.elements].repeat(batch.shape.node_count, axis=0)
        spreads.append(Spread(batch.nodes.ravel(), forces.reshape(-1, 6), sources))

    beams, middles = Beams.of(mesh, members), mesh.nodes[members.nodes].mean(axis=1)
    beam_strains = members.by_element([beam.material.expansion for beam in members.beams]) * np.interp(
        (middles + beams.offsets)[:, 2], *profile.T
    )
    beam_strains[~np.isin(np.arange(len(middles)), selection.members)] = 0.0
    return superposed([Loading(joined(spreads), strains), strained(mesh, members, beam_strains)])


def strained(mesh: Mesh, members: Members, strains: Floats) -> Loading:
    """The forces that would stretch the beams by free `strains`."""
    beams = Beams.of(mesh, members)
    forces = beams.deformations[:, 0] * (beams.stiffnesses[:, 0] * beams.lengths * strains)[:, None]
    sources = members.sources(mesh).repeat(2, axis=0)
    return Loading(Spread(members.nodes.ravel(), forces.reshape(-1, 6), sources), 0.0, strains)


def on_roadway(roadway: Roadway, elements: Ints, points: Ints, forces: Floats) -> Loading:
    """Forces (k, 3) at some of a roadway's points, each standing on one of its elements."""
    values = np.hstack([forces, np.cross(roadway.arms[points], forces)])
    return Loading(Spread(roadway.nodes[points], values, roadway.sources[elements]))


def loading_from_above(roadway: Roadway, load: Load) -> Loading:
    """A patch or a line in plan, integrated over the elements that it covers. The mesh need not follow it."""
    if load.patch:
        (x0, y0), (x1, y1) = np.sort(load.patch, axis=0)
        stations = roadway.slices(x0, x1, (x1 - x0) / 64)
        chords, widths, span = roadway.across((stations[:-1] + stations[1:]) / 2), np.diff(stations), (y0, y1)
        density = np.array([0, 0, -(load.pressure or 0.0)])
    else:
        assert load.line
        chords, widths, span = roadway.along(*load.line), np.ones(1), (0.0, float(np.hypot(*np.subtract(*load.line))))
        density = np.array(load.per_length or (0, 0, 0))
    used, weights = chords.integrals(*span)
    if load.shape == "sine":
        low, high = np.pi / span[1] * np.clip(chords.ends[used], *span).T
        weights = weights * ((np.cos(low) - np.cos(high)) / (high - low))[:, None, None]
    weights = (weights * widths[chords.lines[used], None, None]).reshape(-1, 1)
    density = density + np.array(load.force or (0, 0, 0)) / weights.sum()
    return on_roadway(
        roadway,
        chords.elements[used].repeat(NODES_PER_CHORD),
        roadway.nodes_of(chords)[used].ravel(),
        weights * density,
    )


def resultant(mesh: Mesh, loads: Floats) -> Floats:
    """The force, and the moment about the origin, (..., 6) of nodal loads (..., nodes, 6)."""
    moments = loads[..., 3:] + np.cross(mesh.nodes, loads[..., :3])
    return np.concatenate([loads[..., :3].sum(axis=-2), moments.sum(axis=-2)], axis=-1)


def imbalance(mesh: Mesh, loads: Floats, reactions: Floats) -> float:
    """What loads and reactions (nodes, 6) leave unbalanced, over the sum of the loads' magnitudes."""
    arm = float(np.linalg.norm(np.ptp(mesh.nodes, axis=0)))
    total = resultant(mesh, loads + reactions)
    total[3:] -= np.cross(mesh.nodes.mean(axis=0), total[:3])
    weights = np.repeat([1.0, 1 / arm], 3)
    applied = np.linalg.norm(loads * weights, axis=1).sum()
    return float(np.linalg.norm(total * weights) / applied) if applied else 0.0
