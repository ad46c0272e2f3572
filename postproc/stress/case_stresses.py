"""The stresses of one static case in every shell element, as a result gives them to a user's script."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from ...core.errors import suggest
from ...geometry import Mesh
from ...geometry.girders.transverse import is_steel
from .fields import element_stresses, principal, von_mises
from .readings import LEVELS

# The components that all other stresses are computed from.
COMPONENTS = ("xx", "yy", "xy")
_QUANTITIES = (*COMPONENTS, "max_principal", "min_principal", "von_mises")


@dataclass(frozen=True, eq=False)
class FaceStresses:
    """The stresses on one face of every shell element, in MPa. Tension is positive.

    Each array has the shape (elements,), in the order of `result.mesh.elements`. A value is the mean over its own
    element, so nothing is averaged across plates. `stresses["xx"]` is the same as `stresses.xx`.

    Attributes:
        xx: The normal stress along the element's x axis. `result.mesh.axes` gives the axes.
        yy: The normal stress along the element's y axis.
        xy: The shear stress in the element's plane.
    """

    xx: Floats
    yy: Floats
    xy: Floats

    @property
    def max_principal(self) -> Floats:
        """The larger principal stress in MPa, (elements,)."""
        return principal(self._tensors)[:, 0]

    @property
    def min_principal(self) -> Floats:
        """The smaller principal stress in MPa, (elements,)."""
        return principal(self._tensors)[:, 1]

    @property
    def von_mises(self) -> Floats:
        """The von Mises stress in MPa, (elements,)."""
        return von_mises(self._tensors)

    @property
    def _tensors(self) -> Floats:
        return np.column_stack([self.xx, self.yy, self.xy])

    def __getitem__(self, component: str) -> Floats:
        if component not in _QUANTITIES:
            raise KeyError(f"there is no stress component '{component}'; {suggest(str(component), _QUANTITIES)}")
        return getattr(self, component)


@dataclass(frozen=True, eq=False)
class CaseStresses:
    """The stresses of one static case, on each face of the plates. `stresses["top"]` is the same as `stresses.top`.

    Attributes:
        top: The stresses on the top face, which the element's normal points out of.
        mid: The stresses on the mid-surface. These are the membrane stresses.
        bottom: The stresses on the bottom face.

    Example:
        ```python
        in_web = result.mesh.on_plates("left web")
        print(result.stresses["dead"].mid.xy[in_web].max())
        ```
    """

    top: FaceStresses
    mid: FaceStresses
    bottom: FaceStresses

    def __getitem__(self, face: str) -> FaceStresses:
        if face not in LEVELS:
            raise KeyError(f"there is no face '{face}'; {suggest(str(face), LEVELS)}")
        return getattr(self, face)


def case_stresses(components: Floats) -> CaseStresses:
    """The stresses from xx, yy and xy on the top, middle and bottom face, (3 faces, 3 components, elements)."""
    top, mid, bottom = (FaceStresses(*on_face) for on_face in components.astype(float))
    return CaseStresses(top, mid, bottom)


def recovered_components(mesh: Mesh, displacements: Floats, strains: Floats | float) -> Floats:
    """The stresses in MPa of one case, (3 faces, 3 components, elements), with the precision of model.vtu.

    Args:
        mesh: The shell mesh.
        displacements: In mm and radians, (nodes, 6).
        strains: The free thermal strains at the elements' corners, or 0 if the case has none.
    """
    components = element_stresses(mesh, [displacements], [strains])[0]
    components[:, ~is_steel(mesh)] = 0.0
    return components.mT.astype(np.float32)


def field_names(case: str) -> list[list[str]]:
    """For each face, the names of the fields of a case's components, before they are made fit for model.vtu."""
    return [[f"stress.{case}.{face}.{component}" for component in COMPONENTS] for face in LEVELS]
