"""Named plates in, a conforming shell mesh out."""

from .materials import Material
from .meshing.mesh import Mesh
from .meshing.sizing import Refinement
from .plates.outline import Outline
from .plates.plate import Plate
from .structure import Model, Place, Structure, Support

__all__ = ["Material", "Mesh", "Model", "Outline", "Place", "Plate", "Refinement", "Structure", "Support"]
