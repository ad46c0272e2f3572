# `python .ci/model_stubs.py` writes this file. Do not edit it.
# fmt: off
# ruff: noqa

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, Literal, TypeAlias

import numpy as np

from ..geometry.beams import BeamSection as _BeamSection
from ..geometry.girders.diaphragm import Diaphragm as _Diaphragm
from ..geometry.girders.diaphragm import DiaphragmType as _DiaphragmType
from ..geometry.girders.diaphragm import DiaphragmZone as _DiaphragmZone
from ..geometry.girders.diaphragm_holes import Hole as _Hole
from ..geometry.girders.diaphragm_holes import Ring as _Ring
from ..geometry.girders.diaphragm_stiffeners import Stiffeners as _Stiffeners
from ..geometry.girders.transverse import TransverseTee as _TransverseTee
from ..geometry.girders.zones import Zone as _Zone
from ..geometry.materials import Material as _Material
from ..geometry.sections.cutouts import Cutout as _Cutout
from ..geometry.sections.plate_tables import SectionPlate as _SectionPlate
from ..geometry.sections.plate_tables import Stiffened as _Stiffened
from ..geometry.sections.rows import AngleRow as _AngleRow
from ..geometry.sections.rows import FlatRow as _FlatRow
from ..geometry.sections.rows import TeeRow as _TeeRow
from ..geometry.sections.rows import TroughRow as _TroughRow
from ..geometry.sections.tables import CrossSection as _CrossSection
from ..geometry.structure import Springs as _Springs
from .box_girder import BoxGirder as _BoxGirder
from .bridge_deck import BridgeDeck as _BridgeDeck
from .bridge_deck import CrossGirderAt as _CrossGirderAt
from .bridge_deck import GirderAt as _GirderAt
from .bridges.bearings import Bearing as _Bearing
from .bridges.continuous import ContinuousGirder as _ContinuousGirder
from .bridges.cross_girders import CrossLine as _CrossLine
from .bridges.girders import GirderLine as _GirderLine
from .bridges.girders import GirderStretch as _GirderStretch
from .bridges.girders import Joint as _Joint
from .bridges.shells import ShellStretch as _ShellStretch
from .bridges.stayed import CableStayedBridge as _CableStayedBridge
from .bridges.stayed import Fan as _Fan
from .bridges.stayed import Pylon as _Pylon
from .bridges.stayed import Stays as _Stays
from .bridges.suspension import BackStays as _BackStays
from .bridges.suspension import Hangers as _Hangers
from .bridges.suspension import MainCable as _MainCable
from .bridges.suspension import SuspensionBridge as _SuspensionBridge
from .bridges.towers import Tower as _Tower
from .cross_box import CrossBox as _CrossBox
from .cross_box import CrossGirderDiaphragm as _CrossGirderDiaphragm
from .cross_girder import CrossGirder as _CrossGirder
from .hanger_anchorage import AnchorPlate as _AnchorPlate
from .hanger_anchorage import CheekPlates as _CheekPlates
from .hanger_anchorage import HangerAnchorage as _HangerAnchorage
from .hanger_anchorage import SideBrackets as _SideBrackets
from .imported_mesh import ImportedMesh as _ImportedMesh
from .imported_mesh import MeshGroup as _MeshGroup
from .orthotropic_deck import DeckDiaphragm as _DeckDiaphragm
from .orthotropic_deck import DeckFlats as _DeckFlats
from .orthotropic_deck import DeckTroughs as _DeckTroughs
from .orthotropic_deck import OrthotropicDeck as _OrthotropicDeck
from .plates import FlatPlate as _FlatPlate
from .plates import PlateArc as _PlateArc
from .plates import PlateHole as _PlateHole
from .plates import Plates as _Plates
from .stiffened_panel import PanelEdges as _PanelEdges
from .stiffened_panel import PanelTees as _PanelTees
from .stiffened_panel import PanelWalls as _PanelWalls
from .stiffened_panel import StiffenedPanel as _StiffenedPanel
from .tower_leg import LegTees as _LegTees
from .tower_leg import TowerLeg as _TowerLeg
from .tower_section import LegOutline as _LegOutline
from .tower_section import LegPlate as _LegPlate
from .tower_section import Schedule as _Schedule

_Whole: TypeAlias = int | np.integer[Any]
_Quantity: TypeAlias = float | str | np.floating[Any] | np.integer[Any]
_Array: TypeAlias = np.ndarray[Any, Any]
_Keys: TypeAlias = Mapping[str, Any]

class AnchorPlate(_AnchorPlate):
    def __init__(
        self,
        *,
        y: _Quantity,
        height: _Quantity,
        hole: _Quantity,
        width: _Quantity,
        top: _Quantity,
        thickness: _Quantity,
        radius: _Quantity = ...,
    ) -> None: ...

class AngleRow(_AngleRow):
    def __init__(
        self,
        *,
        name: str | None = ...,
        at: Sequence[_Quantity] | _Array | _Quantity = ...,
        count: _Whole | None = ...,
        spacing: _Quantity | None = ...,
        first: _Quantity | None = ...,
        side: Literal['inside', 'outside', 'top', 'bottom'] | None = ...,
        between: Sequence[_Quantity] | _Array | None = ...,
        grade: str | None = ...,
        cutout: _Cutout | _Keys | str | None = ...,
        depth: _Quantity,
        thickness: _Quantity,
        flange_width: _Quantity,
        flange_thickness: _Quantity,
        towards: Literal['start', 'end'] = ...,
    ) -> None: ...

class BackStays(_BackStays):
    def __init__(
        self,
        *,
        anchors: Sequence[Sequence[_Quantity] | _Array] | _Array,
        area: _Quantity | None = ...,
    ) -> None: ...

class BeamSection(_BeamSection):
    def __init__(
        self,
        *,
        width: _Quantity | None = ...,
        depth: _Quantity | None = ...,
        area: _Quantity | None = ...,
        iy: _Quantity | None = ...,
        iz: _Quantity | None = ...,
        j: _Quantity | None = ...,
        shear_area_y: _Quantity | None = ...,
        shear_area_z: _Quantity | None = ...,
    ) -> None: ...

class Bearing(_Bearing):
    def __init__(
        self,
        *,
        fix: Sequence[Literal['ux', 'uy', 'uz', 'rx', 'ry', 'rz']] | _Quantity = ...,
        springs: _Springs | _Keys = ...,
        x: Sequence[_Quantity] | _Array | _Quantity,
        girders: Sequence[str] | str = ...,
    ) -> None: ...

class BoxGirder(_BoxGirder):
    def __init__(
        self,
        *,
        bays: _Whole,
        diaphragm_spacing: _Quantity,
        overhang: _Quantity = ...,
        surfacing: _Quantity = ...,
        material: _Material | _Keys = ...,
        section: _CrossSection | _Keys,
        diaphragm: Sequence[_Diaphragm | _Keys] | _Diaphragm | _Keys = ...,
        zones: Sequence[_Zone | _Keys] | _Zone | _Keys = ...,
    ) -> None: ...

class BridgeDeck(_BridgeDeck):
    def __init__(
        self,
        *,
        bays: _Whole,
        diaphragm_spacing: _Quantity,
        overhang: _Quantity = ...,
        surfacing: _Quantity = ...,
        material: _Material | _Keys = ...,
        girder: Sequence[_GirderAt | _Keys],
        cross_girder: Sequence[_CrossGirderAt | _Keys] | _CrossGirderAt | _Keys,
    ) -> None: ...

class CableStayedBridge(_CableStayedBridge):
    def __init__(
        self,
        *,
        girder: Sequence[_GirderLine | _Keys] | _GirderLine | _Keys,
        cross_girder: _CrossLine | _Keys | None = ...,
        bearing: Sequence[_Bearing | _Keys] | _Bearing | _Keys = ...,
        shells: _ShellStretch | _Keys | None = ...,
        without: Sequence[str] | str = ...,
        element_length: _Quantity | None = ...,
        diaphragm_spacing: _Quantity | None = ...,
        surfacing: _Quantity = ...,
        material: _Material | _Keys = ...,
        length: _Quantity,
        piers: Sequence[_Quantity] | _Array | _Quantity = ...,
        stays: _Stays | _Keys = ...,
        tower: Sequence[_Pylon | _Keys] | _Pylon | _Keys,
    ) -> None: ...

class CheekPlates(_CheekPlates):
    def __init__(
        self,
        *,
        thickness: _Quantity,
        width: _Quantity,
        above: _Quantity,
        below: _Quantity,
    ) -> None: ...

class ContinuousGirder(_ContinuousGirder):
    def __init__(
        self,
        *,
        girder: Sequence[_GirderLine | _Keys] | _GirderLine | _Keys,
        cross_girder: _CrossLine | _Keys | None = ...,
        bearing: Sequence[_Bearing | _Keys] | _Bearing | _Keys = ...,
        shells: _ShellStretch | _Keys | None = ...,
        without: Sequence[str] | str = ...,
        element_length: _Quantity | None = ...,
        diaphragm_spacing: _Quantity | None = ...,
        surfacing: _Quantity = ...,
        material: _Material | _Keys = ...,
        spans: Sequence[_Quantity] | _Array | _Quantity,
    ) -> None: ...

class CrossBox(_CrossBox):
    def __init__(
        self,
        *,
        width: _Quantity,
        depth: Sequence[Sequence[_Quantity] | _Array] | _Array,
        symmetric: bool | np.bool_ = ...,
        crossfall: _Quantity = ...,
        top: _Stiffened | _Keys,
        web: _Stiffened | _Keys,
        bottom: _Stiffened | _Keys,
        diaphragm: Sequence[_CrossGirderDiaphragm | _Keys] | _CrossGirderDiaphragm | _Keys = ...,
        zones: Sequence[_Zone | _Keys] | _Zone | _Keys = ...,
    ) -> None: ...

class CrossGirder(_CrossGirder):
    def __init__(
        self,
        *,
        width: _Quantity,
        depth: Sequence[Sequence[_Quantity] | _Array] | _Array,
        symmetric: bool | np.bool_ = ...,
        crossfall: _Quantity = ...,
        top: _Stiffened | _Keys,
        web: _Stiffened | _Keys,
        bottom: _Stiffened | _Keys,
        diaphragm: Sequence[_CrossGirderDiaphragm | _Keys] | _CrossGirderDiaphragm | _Keys = ...,
        zones: Sequence[_Zone | _Keys] | _Zone | _Keys = ...,
        surfacing: _Quantity = ...,
        material: _Material | _Keys = ...,
    ) -> None: ...

class CrossGirderAt(_CrossGirderAt):
    def __init__(
        self,
        *,
        width: _Quantity,
        depth: Sequence[Sequence[_Quantity] | _Array] | _Array,
        symmetric: bool | np.bool_ = ...,
        crossfall: _Quantity = ...,
        top: _Stiffened | _Keys,
        web: _Stiffened | _Keys,
        bottom: _Stiffened | _Keys,
        diaphragm: Sequence[_CrossGirderDiaphragm | _Keys] | _CrossGirderDiaphragm | _Keys = ...,
        zones: Sequence[_Zone | _Keys] | _Zone | _Keys = ...,
        at: Sequence[_Quantity] | _Array | _Quantity,
    ) -> None: ...

class CrossGirderDiaphragm(_CrossGirderDiaphragm):
    def __init__(
        self,
        *,
        thickness: _Quantity,
        grade: str | None = ...,
        cutout: _Cutout | _Keys | str = ...,
        zones: Sequence[_DiaphragmZone | _Keys] | _DiaphragmZone | _Keys = ...,
        holes: Sequence[_Hole | _Keys] | _Hole | _Keys = ...,
        stiffeners: Sequence[_Stiffeners | _Keys] | _Stiffeners | _Keys = ...,
        at: Sequence[_Quantity] | _Array | _Quantity,
    ) -> None: ...

class CrossLine(_CrossLine):
    def __init__(
        self,
        *,
        at: Sequence[_Quantity] | _Array | _Quantity = ...,
        spacing: _Quantity | None = ...,
        box: _CrossBox | _Keys | None = ...,
        properties: _BeamSection | _Keys | None = ...,
        z: _Quantity | None = ...,
        fibres: Mapping[str, Sequence[_Quantity] | _Array] = ...,
        extra_weight: _Quantity = ...,
        material: _Material | _Keys | None = ...,
    ) -> None: ...

class CrossSection(_CrossSection):
    def __init__(
        self,
        *,
        points: Mapping[str, Sequence[_Quantity] | _Array] = ...,
        radii: Mapping[str, _Quantity] = ...,
        crossfall: _Quantity = ...,
        crown: _Quantity | None = ...,
        plate: Sequence[_SectionPlate | _Keys],
    ) -> None: ...

class Cutout(_Cutout):
    def __init__(
        self,
        *,
        kind: Literal['none', 'cope', 'free'] = ...,
        radius: _Quantity | None = ...,
        height: _Quantity | None = ...,
        clearance: _Quantity | None = ...,
        bottom_radius: _Quantity | None = ...,
    ) -> None: ...

class DeckDiaphragm(_DeckDiaphragm):
    def __init__(
        self,
        *,
        thickness: _Quantity,
        grade: str | None = ...,
        cutout: _Cutout | _Keys | str = ...,
        zones: Sequence[_DiaphragmZone | _Keys] | _DiaphragmZone | _Keys = ...,
        holes: Sequence[_Hole | _Keys] | _Hole | _Keys = ...,
        stiffeners: Sequence[_Stiffeners | _Keys] | _Stiffeners | _Keys = ...,
        depth: _Quantity,
        spring: _Quantity | None = ...,
    ) -> None: ...

class DeckFlats(_DeckFlats):
    def __init__(
        self,
        *,
        count: _Whole,
        spacing: _Quantity,
        zones: Sequence[_Zone | _Keys] = ...,
        depth: _Quantity,
        thickness: _Quantity,
    ) -> None: ...

class DeckTroughs(_DeckTroughs):
    def __init__(
        self,
        *,
        count: _Whole,
        spacing: _Quantity,
        zones: Sequence[_Zone | _Keys] = ...,
        top_width: _Quantity,
        bottom_width: _Quantity,
        depth: _Quantity,
        thickness: _Quantity,
        corner_radius: _Quantity = ...,
    ) -> None: ...

class Diaphragm(_Diaphragm):
    def __init__(
        self,
        *,
        thickness: _Quantity,
        grade: str | None = ...,
        cutout: _Cutout | _Keys | str = ...,
        zones: Sequence[_DiaphragmZone | _Keys] | _DiaphragmZone | _Keys = ...,
        holes: Sequence[_Hole | _Keys] | _Hole | _Keys = ...,
        stiffeners: Sequence[_Stiffeners | _Keys] | _Stiffeners | _Keys = ...,
        at: Sequence[_Whole] | _Array | _Whole = ...,
    ) -> None: ...

class DiaphragmType(_DiaphragmType):
    def __init__(
        self,
        *,
        thickness: _Quantity,
        grade: str | None = ...,
        cutout: _Cutout | _Keys | str = ...,
        zones: Sequence[_DiaphragmZone | _Keys] | _DiaphragmZone | _Keys = ...,
        holes: Sequence[_Hole | _Keys] | _Hole | _Keys = ...,
        stiffeners: Sequence[_Stiffeners | _Keys] | _Stiffeners | _Keys = ...,
    ) -> None: ...

class DiaphragmZone(_DiaphragmZone):
    def __init__(
        self,
        *,
        thickness: _Quantity,
        grade: str | None = ...,
        along: Sequence[str] | str = ...,
        depth: _Quantity | None = ...,
        y: Sequence[_Quantity] | _Array | None = ...,
        z: Sequence[_Quantity] | _Array | None = ...,
    ) -> None: ...

class Fan(_Fan):
    def __init__(
        self,
        *,
        name: str,
        first: _Quantity,
        spacing: _Quantity,
        count: _Whole,
        height: _Quantity,
        rise: _Quantity = ...,
        area: Sequence[_Quantity] | _Array | _Quantity,
        force: Sequence[_Quantity] | _Array | _Quantity = ...,
    ) -> None: ...

class FlatPlate(_FlatPlate):
    def __init__(
        self,
        *,
        corners: Sequence[Sequence[_Quantity] | _Array] | _Array = ...,
        radii: Sequence[_Quantity] | _Array = ...,
        arcs: Sequence[_PlateArc | _Keys] = ...,
        name: str,
        thickness: _Quantity,
        holes: Sequence[_PlateHole | _Keys] = ...,
        material: _Material | _Keys | None = ...,
    ) -> None: ...

class FlatRow(_FlatRow):
    def __init__(
        self,
        *,
        name: str | None = ...,
        at: Sequence[_Quantity] | _Array | _Quantity = ...,
        count: _Whole | None = ...,
        spacing: _Quantity | None = ...,
        first: _Quantity | None = ...,
        side: Literal['inside', 'outside', 'top', 'bottom'] | None = ...,
        between: Sequence[_Quantity] | _Array | None = ...,
        grade: str | None = ...,
        cutout: _Cutout | _Keys | str | None = ...,
        depth: _Quantity,
        thickness: _Quantity,
    ) -> None: ...

class GirderAt(_GirderAt):
    def __init__(
        self,
        *,
        section: _CrossSection | _Keys,
        diaphragm: Sequence[_Diaphragm | _Keys] | _Diaphragm | _Keys = ...,
        zones: Sequence[_Zone | _Keys] | _Zone | _Keys = ...,
        name: str,
        y: _Quantity = ...,
        z: _Quantity | None = ...,
        twin: str | None = ...,
    ) -> None: ...

class GirderLine(_GirderLine):
    def __init__(
        self,
        *,
        section: _CrossSection | _Keys | None = ...,
        properties: _BeamSection | _Keys | None = ...,
        fibres: Mapping[str, Sequence[_Quantity] | _Array] = ...,
        extra_weight: _Quantity = ...,
        material: _Material | _Keys | None = ...,
        name: str,
        y: _Quantity = ...,
        z: _Quantity | None = ...,
        twin: str | None = ...,
        deck: Sequence[_Quantity] | _Array | None = ...,
        stretch: Sequence[_GirderStretch | _Keys] | _GirderStretch | _Keys = ...,
        joint: Sequence[_Joint | _Keys] | _Joint | _Keys = ...,
        diaphragm: Sequence[_Diaphragm | _Keys] | _Diaphragm | _Keys = ...,
        zones: Sequence[_Zone | _Keys] | _Zone | _Keys = ...,
    ) -> None: ...

class GirderStretch(_GirderStretch):
    def __init__(
        self,
        *,
        section: _CrossSection | _Keys | None = ...,
        properties: _BeamSection | _Keys | None = ...,
        fibres: Mapping[str, Sequence[_Quantity] | _Array] = ...,
        extra_weight: _Quantity = ...,
        material: _Material | _Keys | None = ...,
        between: Sequence[_Quantity] | _Array,
    ) -> None: ...

class HangerAnchorage(_HangerAnchorage):
    def __init__(
        self,
        *,
        cross_girder: _CrossBox | _Keys,
        anchor: _AnchorPlate | _Keys,
        cheeks: _CheekPlates | _Keys | None = ...,
        sides: _SideBrackets | _Keys,
        material: _Material | _Keys = ...,
    ) -> None: ...

class Hangers(_Hangers):
    def __init__(
        self,
        *,
        youngs_modulus: _Quantity = ...,
        extra_weight: _Quantity = ...,
        area: _Quantity,
        spacing: _Quantity | None = ...,
        at: Sequence[_Quantity] | _Array | _Quantity = ...,
    ) -> None: ...

class Hole(_Hole):
    def __init__(
        self,
        *,
        centre: Sequence[_Quantity] | _Array | None = ...,
        radius: _Quantity | None = ...,
        width: _Quantity | None = ...,
        height: _Quantity | None = ...,
        ring: _Ring | _Keys | None = ...,
    ) -> None: ...

class ImportedMesh(_ImportedMesh):
    def __init__(
        self,
        *,
        file: str | PathLike[str],
        unit: Literal['mm', 'cm', 'm', 'in', 'ft'] = ...,
        array: str | None = ...,
        groups: Mapping[str, _MeshGroup | _Keys | _Quantity],
        leave_out: Sequence[str] | str = ...,
        material: _Material | _Keys = ...,
        surfacing: _Quantity = ...,
    ) -> None: ...

class Joint(_Joint):
    def __init__(
        self,
        *,
        at: Sequence[_Quantity] | _Array | _Quantity,
        free: Sequence[Literal['N', 'Vy', 'Vz', 'Mx', 'My', 'Mz']] | Literal['N', 'Vy', 'Vz', 'Mx', 'My', 'Mz'],
    ) -> None: ...

class LegOutline(_LegOutline):
    def __init__(
        self,
        *,
        width: _Quantity,
        depth: _Quantity,
        end_width: _Quantity,
        core_depth: _Quantity,
        shoulder: _Quantity,
    ) -> None: ...

class LegPlate(_LegPlate):
    def __init__(
        self,
        *,
        thickness: _Quantity,
        flat: Sequence[_Quantity] | _Array,
        at: Sequence[_Quantity] | _Array | _Quantity,
    ) -> None: ...

class LegTees(_LegTees):
    def __init__(
        self,
        *,
        D: _TransverseTee | _Keys | None = ...,
        G: _TransverseTee | _Keys | None = ...,
    ) -> None: ...

class MainCable(_MainCable):
    def __init__(
        self,
        *,
        youngs_modulus: _Quantity = ...,
        extra_weight: _Quantity = ...,
        y: Sequence[_Quantity] | _Array | _Quantity = ...,
        area: _Quantity,
        sag: _Quantity,
        lowest: _Quantity,
    ) -> None: ...

class Material(_Material):
    def __init__(
        self,
        *,
        youngs_modulus: _Quantity = ...,
        poisson_ratio: _Quantity = ...,
        density: _Quantity = ...,
        expansion: _Quantity = ...,
        grade: str | None = ...,
    ) -> None: ...

class MeshGroup(_MeshGroup):
    def __init__(
        self,
        *,
        thickness: _Quantity,
        material: _Material | _Keys | None = ...,
    ) -> None: ...

class OrthotropicDeck(_OrthotropicDeck):
    def __init__(
        self,
        *,
        bays: _Whole,
        diaphragm_spacing: _Quantity,
        deck_thickness: _Quantity,
        surfacing: _Quantity = ...,
        troughs: _DeckTroughs | _Keys | None = ...,
        flats: _DeckFlats | _Keys | None = ...,
        diaphragm: _DeckDiaphragm | _Keys,
        material: _Material | _Keys = ...,
    ) -> None: ...

class PanelEdges(_PanelEdges):
    def __init__(
        self,
        *,
        start: Literal['simple', 'clamped', 'free'] = ...,
        end: Literal['simple', 'clamped', 'free'] = ...,
        near: Literal['simple', 'clamped', 'free'] = ...,
        far: Literal['simple', 'clamped', 'free'] = ...,
    ) -> None: ...

class PanelTees(_PanelTees):
    def __init__(
        self,
        *,
        web_depth: _Quantity,
        thickness: _Quantity,
        flange_width: _Quantity,
        flange_thickness: _Quantity,
        cutout: _Quantity = ...,
        hinged: bool | np.bool_ = ...,
        at: Sequence[_Quantity] | _Array | _Quantity,
    ) -> None: ...

class PanelWalls(_PanelWalls):
    def __init__(
        self,
        *,
        thickness: _Quantity,
        depth: _Quantity,
    ) -> None: ...

class PlateArc(_PlateArc):
    def __init__(
        self,
        *,
        side: _Whole,
        through: Sequence[_Quantity] | _Array,
    ) -> None: ...

class PlateHole(_PlateHole):
    def __init__(
        self,
        *,
        corners: Sequence[Sequence[_Quantity] | _Array] | _Array = ...,
        radii: Sequence[_Quantity] | _Array = ...,
        arcs: Sequence[_PlateArc | _Keys] = ...,
        centre: Sequence[_Quantity] | _Array | None = ...,
        radius: _Quantity | None = ...,
    ) -> None: ...

class Plates(_Plates):
    def __init__(
        self,
        *,
        plate: Sequence[_FlatPlate | _Keys],
        material: _Material | _Keys = ...,
        surfacing: _Quantity = ...,
    ) -> None: ...

class Pylon(_Pylon):
    def __init__(
        self,
        *,
        base: _Quantity,
        properties: _BeamSection | _Keys,
        top_properties: _BeamSection | _Keys | None = ...,
        fibres: Mapping[str, Sequence[_Quantity] | _Array] = ...,
        struts: Sequence[_Quantity] | _Array | _Quantity = ...,
        strut_properties: _BeamSection | _Keys | None = ...,
        extra_weight: _Quantity = ...,
        material: _Material | _Keys = ...,
        x: _Quantity,
        fan: Sequence[_Fan | _Keys] | _Fan | _Keys,
    ) -> None: ...

class Ring(_Ring):
    def __init__(
        self,
        *,
        width: _Quantity,
        thickness: _Quantity,
    ) -> None: ...

class Schedule(_Schedule):
    def __init__(
        self,
        *,
        A: _LegPlate | _Keys,
        B: _LegPlate | _Keys,
        C: _LegPlate | _Keys,
        D: _LegPlate | _Keys,
        E: _LegPlate | _Keys,
        F: _LegPlate | _Keys,
        G: _LegPlate | _Keys,
        H: _LegPlate | _Keys,
    ) -> None: ...

class SectionPlate(_SectionPlate):
    def __init__(
        self,
        *,
        thickness: _Quantity,
        grade: str | None = ...,
        stiffeners: Sequence[_TroughRow | _Keys | _FlatRow | _TeeRow | _AngleRow] | _TroughRow | _Keys | _FlatRow | _TeeRow | _AngleRow = ...,
        name: str,
        start: Sequence[_Quantity] | _Array | str,
        end: Sequence[_Quantity] | _Array | str,
    ) -> None: ...

class ShellStretch(_ShellStretch):
    def __init__(
        self,
        *,
        start: _Quantity,
        bays: _Whole,
        overhang: _Quantity = ...,
    ) -> None: ...

class SideBrackets(_SideBrackets):
    def __init__(
        self,
        *,
        thickness: _Quantity,
        height: _Quantity,
        width: _Quantity,
        nose: _Quantity = ...,
    ) -> None: ...

class Springs(_Springs):
    def __init__(
        self,
        *,
        ux: _Quantity | None = ...,
        uy: _Quantity | None = ...,
        uz: _Quantity | None = ...,
        rx: _Quantity | None = ...,
        ry: _Quantity | None = ...,
        rz: _Quantity | None = ...,
    ) -> None: ...

class Stays(_Stays):
    def __init__(
        self,
        *,
        youngs_modulus: _Quantity = ...,
        extra_weight: _Quantity = ...,
        y: Sequence[_Quantity] | _Array | _Quantity = ...,
        sag: bool | np.bool_ = ...,
    ) -> None: ...

class Stiffened(_Stiffened):
    def __init__(
        self,
        *,
        thickness: _Quantity,
        grade: str | None = ...,
        stiffeners: Sequence[_TroughRow | _Keys | _FlatRow | _TeeRow | _AngleRow] | _TroughRow | _Keys | _FlatRow | _TeeRow | _AngleRow = ...,
    ) -> None: ...

class StiffenedPanel(_StiffenedPanel):
    def __init__(
        self,
        *,
        thickness: _Quantity,
        grade: str | None = ...,
        stiffeners: Sequence[_TroughRow | _Keys | _FlatRow | _TeeRow | _AngleRow] | _TroughRow | _Keys | _FlatRow | _TeeRow | _AngleRow = ...,
        length: _Quantity,
        width: _Quantity,
        edges: _PanelEdges | _Keys = ...,
        tees: _PanelTees | _Keys | None = ...,
        walls: _PanelWalls | _Keys | None = ...,
        material: _Material | _Keys = ...,
    ) -> None: ...

class Stiffeners(_Stiffeners):
    def __init__(
        self,
        *,
        y: Sequence[_Quantity] | _Array | _Quantity = ...,
        z: Sequence[_Quantity] | _Array | _Quantity = ...,
        depth: _Quantity,
        thickness: _Quantity,
        side: Literal['front', 'back', 'both'] = ...,
        between: Sequence[_Quantity] | _Array | None = ...,
        gap: _Quantity = ...,
    ) -> None: ...

class SuspensionBridge(_SuspensionBridge):
    def __init__(
        self,
        *,
        girder: Sequence[_GirderLine | _Keys] | _GirderLine | _Keys,
        cross_girder: _CrossLine | _Keys | None = ...,
        bearing: Sequence[_Bearing | _Keys] | _Bearing | _Keys = ...,
        shells: _ShellStretch | _Keys | None = ...,
        without: Sequence[str] | str = ...,
        element_length: _Quantity | None = ...,
        diaphragm_spacing: _Quantity | None = ...,
        surfacing: _Quantity = ...,
        material: _Material | _Keys = ...,
        span: _Quantity,
        side_spans: Sequence[_Quantity] | _Array = ...,
        cable: _MainCable | _Keys,
        hangers: _Hangers | _Keys,
        tower: _Tower | _Keys | None = ...,
        back_stays: _BackStays | _Keys | None = ...,
    ) -> None: ...

class TeeRow(_TeeRow):
    def __init__(
        self,
        *,
        name: str | None = ...,
        at: Sequence[_Quantity] | _Array | _Quantity = ...,
        count: _Whole | None = ...,
        spacing: _Quantity | None = ...,
        first: _Quantity | None = ...,
        side: Literal['inside', 'outside', 'top', 'bottom'] | None = ...,
        between: Sequence[_Quantity] | _Array | None = ...,
        grade: str | None = ...,
        cutout: _Cutout | _Keys | str | None = ...,
        depth: _Quantity,
        thickness: _Quantity,
        flange_width: _Quantity,
        flange_thickness: _Quantity,
    ) -> None: ...

class Tower(_Tower):
    def __init__(
        self,
        *,
        base: _Quantity,
        properties: _BeamSection | _Keys,
        top_properties: _BeamSection | _Keys | None = ...,
        fibres: Mapping[str, Sequence[_Quantity] | _Array] = ...,
        struts: Sequence[_Quantity] | _Array | _Quantity = ...,
        strut_properties: _BeamSection | _Keys | None = ...,
        extra_weight: _Quantity = ...,
        material: _Material | _Keys = ...,
    ) -> None: ...

class TowerLeg(_TowerLeg):
    def __init__(
        self,
        *,
        bays: _Whole,
        diaphragm_spacing: _Quantity,
        outline: _LegOutline | _Keys,
        plates: _Schedule | _Keys,
        tees: _LegTees | _Keys = ...,
        diaphragm: _DiaphragmType | _Keys | None = ...,
        material: _Material | _Keys = ...,
    ) -> None: ...

class TransverseTee(_TransverseTee):
    def __init__(
        self,
        *,
        web_depth: _Quantity,
        thickness: _Quantity,
        flange_width: _Quantity,
        flange_thickness: _Quantity,
        cutout: _Quantity = ...,
        hinged: bool | np.bool_ = ...,
    ) -> None: ...

class TroughRow(_TroughRow):
    def __init__(
        self,
        *,
        name: str | None = ...,
        at: Sequence[_Quantity] | _Array | _Quantity = ...,
        count: _Whole | None = ...,
        spacing: _Quantity | None = ...,
        first: _Quantity | None = ...,
        side: Literal['inside', 'outside', 'top', 'bottom'] | None = ...,
        between: Sequence[_Quantity] | _Array | None = ...,
        grade: str | None = ...,
        cutout: _Cutout | _Keys | str | None = ...,
        top_width: _Quantity,
        bottom_width: _Quantity,
        depth: _Quantity,
        thickness: _Quantity,
        corner_radius: _Quantity = ...,
    ) -> None: ...

class Zone(_Zone):
    def __init__(
        self,
        *,
        plates: Sequence[str] | str = ...,
        only: Sequence[_Whole] | _Array = ...,
        thickness: _Quantity | None = ...,
        extra: _Quantity | None = ...,
        grade: str | None = ...,
        start: _Quantity | None = ...,
        end: _Quantity | None = ...,
        origin: Sequence[_Whole] | _Array | _Quantity = ...,
        across: Sequence[_Quantity] | _Array | None = ...,
        near: Sequence[str] | str = ...,
        reach: _Quantity | None = ...,
    ) -> None: ...
