"""The influence ordinates of every toe at the nodes that wheels touch, worked out in blocks to bound the memory."""

import math
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np
from scipy import sparse

from ...core.arrays import Floats, Ints
from ...core.machine import free_memory
from ...core.threads import in_threads
from ..stage.interface import Analysis
from .readings import ROWS_PER_TOE, Readings

# A block has so few toes that their histories stay in the processor's cache.
TOES_PER_BLOCK = 48
_ROWS_PER_BLOCK = ROWS_PER_TOE * TOES_PER_BLOCK
# Ordinates that need more bytes than this, or more than a third of the free memory, are kept in a temporary file.
MOST_BYTES_IN_MEMORY = 2e9
# The forward method holds so many displacements at once, and each of its threads reads so many loads at a time.
_MOST_DISPLACEMENTS = 2**25
_LOADS_PER_TASK = 16
_PROGRESS_STEP = "Scanning the welds"


@contextmanager
def ordinates_of(readings: Readings, dofs: Ints, analysis: Analysis, *, forward: bool) -> Iterator[Floats]:
    """The stresses in MPa at all toes, under a load of 1 N against each of some degrees of freedom.

    Args:
        readings: The stresses at the toes, as functionals.
        dofs: (loads,), the degrees of freedom that are loaded.
        analysis: The solved model.
        forward: Solve once for each load. Otherwise, solve once for each row of the readings, and use reciprocity.

    Yields:
        An array (blocks, loads, rows in a block) that is valid inside the `with` statement. A block has the rows of
        TOES_PER_BLOCK toes, and the last one is filled up with zeros.
    """
    block_count = math.ceil(readings.row_count / _ROWS_PER_BLOCK)
    with _zeros_in_memory_or_file((block_count, len(dofs), _ROWS_PER_BLOCK)) as ordinates:
        if forward:
            _fill_forward(ordinates, readings, dofs, analysis)
        else:
            _fill_by_reciprocity(ordinates, readings, dofs, analysis)
        yield ordinates


@contextmanager
def _zeros_in_memory_or_file(shape: tuple[int, ...]) -> Iterator[Floats]:
    byte_count = np.dtype(np.float32).itemsize * math.prod(shape)
    if byte_count > min(MOST_BYTES_IN_MEMORY, free_memory() / 3):
        with tempfile.TemporaryFile() as file:
            yield np.memmap(file, np.float32, "w+", shape=shape)
    else:
        yield np.zeros(shape, np.float32)


def _fill_by_reciprocity(ordinates: Floats, readings: Readings, dofs: Ints, analysis: Analysis) -> None:
    for block in range(len(ordinates)):
        first_row = block * _ROWS_PER_BLOCK
        analysis.progress(_PROGRESS_STEP, first_row / readings.row_count)
        functionals = readings.to_toes[first_row : first_row + _ROWS_PER_BLOCK] @ readings.to_samples
        ordinates[block, :, : functionals.shape[0]] = -analysis.influence(functionals, dofs).T


def _fill_forward(ordinates: Floats, readings: Readings, dofs: Ints, analysis: Analysis) -> None:
    block_count = len(ordinates)
    sample_count, dof_count = readings.to_samples.shape
    loads_at_once = max(_MOST_DISPLACEMENTS // dof_count, 1)
    # Strains are small differences of large displacements, so only the second step may be in single precision.
    to_toes = readings.to_toes.astype(np.float32)
    to_toes.resize((block_count * _ROWS_PER_BLOCK, sample_count))

    def read_stresses(displacements: Floats, first_load: int, start: int) -> None:
        """Fill in one task's loads, which begin at row `start` of the displacements."""
        task_displacements = displacements[start : start + _LOADS_PER_TASK]
        load_count = len(task_displacements)
        samples = readings.to_samples @ np.ascontiguousarray(task_displacements.T)
        stresses = to_toes @ samples.astype(np.float32)
        loads = slice(first_load + start, first_load + start + load_count)
        ordinates[:, loads] = stresses.reshape(block_count, _ROWS_PER_BLOCK, load_count).mT

    for first_load in range(0, len(dofs), loads_at_once):
        analysis.progress(_PROGRESS_STEP, first_load / len(dofs))
        displacements = _unit_load_displacements(dofs[first_load : first_load + loads_at_once], dof_count, analysis)
        task_starts = range(0, len(displacements), _LOADS_PER_TASK)
        list(in_threads(partial(read_stresses, displacements, first_load), task_starts))


def _unit_load_displacements(dofs: Ints, dof_count: int, analysis: Analysis) -> Floats:
    """The displacements (loads, all dofs) under a load of 1 N against each of `dofs`.

    By reciprocity, these are the influence ordinates of the deflection at the loaded node.
    """
    load_count = len(dofs)
    entries = (-np.ones(load_count), (np.arange(load_count), dofs))
    loads = sparse.csr_array(entries, shape=(load_count, dof_count))
    return analysis.influence(loads, np.arange(dof_count))
