"""Named plates in, a conforming shell mesh out."""

from ._material import Material
from ._mesh import Mesh
from ._outline import Outline
from ._plate import Plate
from ._sizing import Refinement
from ._structure import Model, Place, Structure, Support

__all__ = ["Material", "Mesh", "Model", "Outline", "Place", "Plate", "Refinement", "Structure", "Support"]
