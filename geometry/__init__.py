"""Named plates in, a conforming shell mesh out. A girder's plates come from its cross-section and diaphragms."""

from .girders.diaphragm import Diaphragm
from .girders.girder import Girder
from .materials import Material
from .meshing.mesh import Mesh
from .meshing.sizing import Refinement
from .plates.outline import Outline
from .plates.plate import Plate
from .sections.tables import CrossSection
from .structure import Model, Place, Structure, Support

__all__ = [
    "CrossSection",
    "Diaphragm",
    "Girder",
    "Material",
    "Mesh",
    "Model",
    "Outline",
    "Place",
    "Plate",
    "Refinement",
    "Structure",
    "Support",
]
