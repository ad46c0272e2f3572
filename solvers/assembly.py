"""The matrices of a whole mesh. All have the same 6 x 6 blocks: one for each node, and each pair in an element."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from ..core.arrays import Floats, Ints, Sparse
from ..core.threads import in_threads
from .elements.beam import Beams
from .elements.shell import Shells
from .system import System, node_dofs

# Elements computed at once: few enough that their intermediate arrays stay in the processor's cache.
BATCH = 512


def stiffness_matrix(system: System) -> Sparse:
    """(6n, 6n), with the springs, and with the geometric stiffness of any tensions that the beams have."""

    def of_shells(shells: Shells, _: Ints) -> Floats:
        distinct, index = shells.distinct()
        return distinct.stiffness()[index]

    def of_beams(beams: Beams) -> Floats:
        tensions = system.members.tensions
        return beams.stiffness() + (beams.geometric_stiffness(tensions) if np.any(tensions) else 0.0)

    return _assembled(system, of_shells, of_beams, system.springs)


def geometric_matrix(system: System, stresses: Floats, tensions: Floats) -> Sparse:
    """Under mid-surface stresses (elements, 4, 3) at the integration points, and the beams' axial forces."""
    return _assembled(
        system,
        lambda shells, elements: shells.geometric_stiffness(stresses[elements, : shells.corners.shape[1]]),
        lambda beams: beams.geometric_stiffness(tensions),
        0.0,
    )


def turning_matrix(system: System) -> Sparse:
    """The part of the stiffness that is geometric. Its forces balance on the displaced structure alone."""
    members, size = system.members, system.fixed.size
    if not np.any(members.tensions):
        return sparse.csr_array((size, size))
    rows = Beams.functionals(members.nodes, Beams.of(system.mesh, members).geometric_stiffness(members.tensions), size)
    dofs = node_dofs(members.nodes).ravel()
    return sparse.csr_array((np.ones(len(dofs)), (dofs, np.arange(len(dofs)))), (size, len(dofs))) @ rows


def mass_matrix(system: System, added: Floats) -> Sparse:
    """In tonnes, lumped at the nodes, with a mass (nodes,) added to each."""
    mesh, members = system.mesh, system.members
    per_area = 1e-12 * mesh.material("density") * mesh.thickness

    def lumped(shells: Shells, elements: Ints) -> Floats:
        diagonal = np.kron(shells.nodal_areas * per_area[elements, None], [1, 1, 1, 0, 0, 0])
        return diagonal[..., None] * np.eye(diagonal.shape[1])

    densities = 1e-12 * members.by_element([beam.material.density for beam in members.beams])
    return _assembled(system, lumped, lambda beams: beams.mass(densities), np.outer(added, [1, 1, 1, 0, 0, 0]))


def _assembled(
    system: System,
    of_shells: Callable[[Shells, Ints], Floats],
    of_beams: Callable[[Beams], Floats],
    on_diagonal: Floats | float,
) -> Sparse:
    mesh, members, n = system.mesh, system.members, len(system.mesh.nodes)
    batches: list[tuple[Ints, Callable[[], Floats]]] = [
        (nodes, lambda e=elements, k=nodes: of_shells(Shells.of(mesh, e, k), e))
        for elements, nodes in mesh.blocks(limit=BATCH)
    ]
    if len(members.nodes):
        batches.append((members.nodes, lambda: of_beams(Beams.of(mesh, members))))
    keys = [(nodes[:, :, None].astype(np.int64) * n + nodes[:, None, :]).ravel() for nodes, _ in batches]
    diagonal = (n + 1) * np.arange(n, dtype=np.int64)
    pairs = np.sort(np.concatenate([diagonal, *keys]))
    pairs = pairs[np.diff(pairs, prepend=-1) > 0]  # np.unique hashes, which is slower
    blocks = np.zeros((len(pairs), 36))
    blocks[np.searchsorted(pairs, diagonal), ::7] = on_diagonal

    def summed(batch: int) -> tuple[Ints, Floats]:
        nodes, matrices = batches[batch]
        m, k = nodes.shape
        values = matrices().reshape(m, k, 6, k, 6).transpose(0, 1, 3, 2, 4).reshape(-1, 36)
        return _by_row(np.searchsorted(pairs, keys[batch]), values)

    for touched, values in in_threads(summed, range(len(batches))):
        blocks[touched] += values
    rows, columns = np.divmod(pairs, n)
    index = np.int32 if 36 * len(pairs) < 2**31 else np.int64
    starts = np.searchsorted(rows, np.arange(n + 1)).astype(index)
    return sparse.bsr_array((blocks.reshape(-1, 6, 6), columns.astype(index), starts), shape=(6 * n, 6 * n))


def _by_row(rows: Ints, values: Floats) -> tuple[Ints, Floats]:
    """The rows that occur, and the sum of each one's values: several times faster than `np.add.at`."""
    touched, slots = np.unique(rows, return_inverse=True)
    gather = sparse.csc_array((np.ones(len(rows)), slots, np.arange(len(rows) + 1)), shape=(len(touched), len(rows)))
    return touched, gather @ values
