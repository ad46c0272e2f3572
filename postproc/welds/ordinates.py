"""The influence ordinates of every toe at the nodes that wheels touch, found in blocks within bounded memory."""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import numpy as np
from scipy import sparse

from ...core.arrays import Floats, Ints
from ...core.machine import free_memory
from ...core.threads import in_threads
from ..stage.interface import Analysis
from .readings import Readings

# Toes in a block, few enough that their histories stay in the cache; and displacements that are held at once.
TOES, ENTRIES = 48, 2**25
# Bytes of ordinates, beyond which they are kept in a temporary file.
IN_MEMORY = 2e9


@contextmanager
def ordinates_of(readings: Readings, dofs: Ints, analysis: Analysis, forward: bool) -> Iterator[Floats]:
    """(blocks, dofs, 6 * TOES), under a unit load against each of `dofs`. The last block is filled up with zeros."""
    rows = readings.to_toes.shape[0]
    shape = (-(-rows // (6 * TOES)), len(dofs), 6 * TOES)
    with ExitStack() as stack:
        if 4 * np.prod(shape, dtype=float) > min(IN_MEMORY, free_memory() / 3):
            found: Floats = np.memmap(stack.enter_context(tempfile.TemporaryFile()), np.float32, "w+", shape=shape)
        else:
            found = np.zeros(shape, np.float32)
        if forward:
            _forward(readings, dofs, analysis, found)
        for block, start in enumerate(range(0, rows * (not forward), 6 * TOES)):
            analysis.progress("Scanning the welds", start / rows)
            functionals = readings.to_toes[start : start + 6 * TOES] @ readings.to_elements
            found[block, :, : functionals.shape[0]] = -analysis.influence(functionals, dofs).T
        yield found


def _forward(readings: Readings, dofs: Ints, analysis: Analysis, found: Floats) -> None:
    """A load on each node in turn. By reciprocity its displacements are the ordinates of that node's deflection."""
    size = readings.to_elements.shape[1]
    width, everything = max(ENTRIES // size, 1), np.arange(size)
    # Strains are small differences of large displacements, so only the second step may be in single precision.
    to_toes = readings.to_toes.astype(np.float32)
    to_toes.resize((found.shape[0] * found.shape[2], to_toes.shape[1]))

    def read(part: tuple[int, Floats]) -> None:
        start, moved = part
        stresses = to_toes @ (readings.to_elements @ np.ascontiguousarray(moved.T)).astype(np.float32)
        found[:, start : start + len(moved)] = stresses.reshape(len(found), -1, len(moved)).mT

    for start in range(0, len(dofs), width):
        analysis.progress("Scanning the welds", start / len(dofs))
        own = dofs[start : start + width]
        loads = sparse.csr_array((-np.ones(len(own)), (np.arange(len(own)), own)), (len(own), size))
        moved = analysis.influence(loads, everything)
        list(in_threads(read, ((start + part, moved[part : part + 16]) for part in range(0, len(own), 16))))
