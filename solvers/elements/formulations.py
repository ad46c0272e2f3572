"""Which element computes each shape of cell: a built-in one, or a plug-in that the study names."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...core import InputError
from ...core.plugins import plugins_in_force
from ...geometry import Mesh
from ...geometry.meshing.cells import CELL_SHAPES, CellShape
from .base import Element
from .dkmq import DKMQ
from .dkmt import DKMT

_BUILT_IN_BY_SHAPE: dict[str, type[Element]] = {DKMQ.shape: DKMQ, DKMT.shape: DKMT}


def formulations_named(names: Sequence[str]) -> dict[str, type[Element]]:
    """The element plug-ins of those names, for `Mesh.formulations`. Built-in ones change nothing, and are left out.

    Raises an InputError for a name that is unknown or is no element's, and for two elements of one shape.
    """
    formulations = {}
    name_by_shape: dict[str, str] = {}
    for name in names:
        plugin = plugins_in_force().get(name, "elements")
        _refuse_unless_element(name, plugin)
        if plugin.shape in name_by_shape:
            rival = name_by_shape[plugin.shape]
            raise InputError(f"'{rival}' and '{name}' are both for cells of the shape '{plugin.shape}'; name only one")
        name_by_shape[plugin.shape] = name
        if plugin is not _BUILT_IN_BY_SHAPE[plugin.shape]:
            formulations[name] = plugin
    return formulations


def formulation_for(mesh: Mesh, shape: CellShape) -> type[Element]:
    """The class that computes a mesh's cells of one shape."""
    for plugin in mesh.formulations.values():
        if plugin.shape == shape.name:
            return plugin
    return _BUILT_IN_BY_SHAPE[shape.name]


def formulation_names(mesh: Mesh) -> str:
    """The element for each shape of cell as words for a report, such as "DKMQ and DKMT"."""
    name_by_shape = {shape: built_in.__name__ for shape, built_in in _BUILT_IN_BY_SHAPE.items()}
    for name, plugin in mesh.formulations.items():
        name_by_shape[plugin.shape] = name
    return " and ".join(name_by_shape.values())


def _refuse_unless_element(name: str, plugin: Any) -> None:
    if not isinstance(plugin, type):
        raise InputError(f"the element '{name}' must be a class")
    methods = [member for member in dir(Element) if not member.startswith("_")]
    lacking = [member for member in ("shape", "extrapolation", *methods) if not hasattr(plugin, member)]
    if lacking:
        raise InputError(f"the element '{name}' lacks {', '.join(lacking)}")

    shapes = [shape for shape in CELL_SHAPES if shape.name == plugin.shape]
    if not shapes:
        choice = ", ".join(shape.name for shape in CELL_SHAPES)
        raise InputError(f"the element '{name}' is for the shape {plugin.shape!r}; a mesh has only {choice}")
    corner_count = shapes[0].corner_count
    is_matrix = isinstance(plugin.extrapolation, np.ndarray) and plugin.extrapolation.ndim == 2
    if not is_matrix or len(plugin.extrapolation) != corner_count:
        raise InputError(f"the extrapolation of element '{name}' must be an array ({corner_count}, integration points)")
