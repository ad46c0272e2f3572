"""The initial shapes of a collapse analysis, and the buckling modes that they leave out."""

from collections.abc import Sequence

import numpy as np

from ....core import InputError
from ....core.arrays import Floats
from ....core.errors import within
from ....solvers.analyses.bow import stiffener_bow
from ....solvers.analyses.collapse import State
from ....solvers.analyses.eigen import Modes
from ...stage.interface import Analysis
from ..buckling.modes import buckling_modes
from .records import MissedMode, PlannedCollapse
from .tables import Bow, Mode

# An imperfection has a buckling mode in it if that mode makes up this share of its largest movement.
_LEAST_SHARE = 0.1


def imperfection_shapes(planned: PlannedCollapse, analysis: Analysis) -> list[Floats]:
    """The movements (nodes, 3) in mm of each of the table's imperfections."""
    shapes = []
    for index, imperfection in enumerate(planned.table.imperfection):
        with within(f"imperfection.{index}"):
            if isinstance(imperfection, Bow):
                shapes.append(_bow_shape(imperfection, planned, analysis))
            else:
                shapes.append(_mode_shape(imperfection, planned.table.case, analysis))
    return shapes


def _bow_shape(bow: Bow, planned: PlannedCollapse, analysis: Analysis) -> Floats:
    assert planned.structure.section
    shape = stiffener_bow(
        analysis.system, planned.structure.section, analysis.solver, divisor=bow.divisor, amplitude=bow.amplitude
    )
    return bow.factor * shape


def _mode_shape(mode: Mode, case: str, analysis: Analysis) -> Floats:
    modes = buckling_modes(analysis, case, mode.number)
    if len(modes.values) < mode.number:
        raise InputError(f"case '{case}' has {len(modes.values) or 'no'} buckling modes on this mesh", "number")
    translations = modes.shapes[-1, :, :3]
    # The largest movement is made positive. The rounding picks the first of several that are equal.
    largest = translations.flat[abs(translations).round(6).argmax()]
    return mode.amplitude * translations * np.sign(largest)


def first_missed_mode(
    imperfections: Sequence[Mode | Bow], shapes: Sequence[Floats], modes: Modes, largest: State
) -> MissedMode | None:
    """The lowest buckling mode that the load path has passed without bending into it.

    That is so where the imperfection has none of the mode, and where the model has moved against it.

    Args:
        imperfections: Those of the table.
        shapes: The movements (nodes, 3) of each of them, in mm.
        modes: The lowest buckling modes of the perfect model. Each has a largest movement of 1.
        largest: The state at the largest load factor.
    """
    for index, factor in enumerate(modes.values.tolist()):
        number = index + 1
        mode = modes.shapes[index, :, :3]

        # A bow may have some of any mode. Another mode has none of this one.
        related_shapes = []
        for imperfection, shape in zip(imperfections, shapes, strict=True):
            if isinstance(imperfection, Bow) or imperfection.number == number:
                related_shapes.append(shape)
        largest_movement = max((abs(shape).max() for shape in related_shapes), default=np.inf)

        initial_amplitude = _amplitude_of(mode, within_shape=sum(related_shapes, np.zeros(mode.shape)))
        added_amplitude = _amplitude_of(mode, within_shape=largest.displacements[:, :3])
        is_lacking = abs(initial_amplitude) < _LEAST_SHARE * largest_movement
        has_moved_against = initial_amplitude * added_amplitude < 0
        if factor < largest.factor and (is_lacking or has_moved_against):
            return MissedMode(number, factor)
    return None


def _amplitude_of(mode: Floats, within_shape: Floats) -> float:
    """The multiple of a mode that comes nearest to a shape, by least squares."""
    return float(np.vdot(mode, within_shape) / np.vdot(mode, mode))
