"""The class of every table that a built-in model has. Importing this file imports all the models.

Editors and type checkers read tables.pyi instead, in which each argument also takes the other forms that a study
allows, such as "4 m" for a length. `python .ci/model_stubs.py` writes that file.
"""

# ruff: noqa: F401
from ..geometry.beams import BeamSection
from ..geometry.girders.diaphragm import Diaphragm, DiaphragmType, DiaphragmZone
from ..geometry.girders.diaphragm_holes import Hole, Ring
from ..geometry.girders.diaphragm_stiffeners import Stiffeners
from ..geometry.girders.transverse import TransverseTee
from ..geometry.girders.zones import Zone
from ..geometry.materials import Material
from ..geometry.sections.cutouts import Cutout
from ..geometry.sections.plate_tables import SectionPlate, Stiffened
from ..geometry.sections.rows import AngleRow, FlatRow, TeeRow, TroughRow
from ..geometry.sections.tables import CrossSection
from ..geometry.structure import Springs
from .box_girder import BoxGirder
from .bridge_deck import BridgeDeck, CrossGirderAt, GirderAt
from .bridges.bearings import Bearing
from .bridges.continuous import ContinuousGirder
from .bridges.cross_girders import CrossLine
from .bridges.girders import GirderLine, GirderStretch, Joint
from .bridges.shells import ShellStretch
from .bridges.stayed import CableStayedBridge, Fan, Pylon, Stays
from .bridges.suspension import BackStays, Hangers, MainCable, SuspensionBridge
from .bridges.towers import Tower
from .cross_box import CrossBox, CrossGirderDiaphragm
from .cross_girder import CrossGirder
from .hanger_anchorage import AnchorPlate, CheekPlates, HangerAnchorage, SideBrackets
from .imported_mesh import ImportedMesh, MeshGroup
from .orthotropic_deck import DeckDiaphragm, DeckFlats, DeckTroughs, OrthotropicDeck
from .plates import FlatPlate, PlateArc, PlateHole, Plates
from .stiffened_panel import PanelEdges, PanelTees, PanelWalls, StiffenedPanel
from .tower_leg import LegTees, TowerLeg
from .tower_section import LegOutline, LegPlate, Schedule
