"""The built-in models and their tables, as typed objects that an editor completes.

A study file reaches a model by its `kind`. In Python, an object of one of these classes can stand for the table. The
arguments of each class are the keys of its table, with the same units. A bad argument raises an `InputError`.

Example:
    ```python
    strip = FlatPlate(name="strip", corners=[[0, 0, 0], ["1 m", 0, 0], ["1 m", 90, 0], [0, 90, 0]], thickness=10)
    study = Study({"model": Plates(plate=[strip]), "mesh": {"size": 30}})
    ```
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .tables import (
        AnchorPlate,
        AngleRow,
        BackStays,
        BeamSection,
        Bearing,
        BoxGirder,
        BridgeDeck,
        CableStayedBridge,
        CheekPlates,
        ContinuousGirder,
        CrossBox,
        CrossGirder,
        CrossGirderAt,
        CrossGirderDiaphragm,
        CrossLine,
        CrossSection,
        Cutout,
        DeckDiaphragm,
        DeckFlats,
        DeckTroughs,
        Diaphragm,
        DiaphragmType,
        DiaphragmZone,
        Fan,
        FlatPlate,
        FlatRow,
        GirderAt,
        GirderLine,
        GirderStretch,
        HangerAnchorage,
        Hangers,
        Hole,
        ImportedMesh,
        Joint,
        LegOutline,
        LegPlate,
        LegTees,
        MainCable,
        Material,
        MeshGroup,
        OrthotropicDeck,
        PanelEdges,
        PanelTees,
        PanelWalls,
        PlateArc,
        PlateHole,
        Plates,
        Pylon,
        Ring,
        Schedule,
        SectionPlate,
        ShellStretch,
        SideBrackets,
        Springs,
        Stays,
        Stiffened,
        StiffenedPanel,
        Stiffeners,
        SuspensionBridge,
        TeeRow,
        Tower,
        TowerLeg,
        TransverseTee,
        TroughRow,
        Zone,
    )

__all__ = [
    "AnchorPlate",
    "AngleRow",
    "BackStays",
    "BeamSection",
    "Bearing",
    "BoxGirder",
    "BridgeDeck",
    "CableStayedBridge",
    "CheekPlates",
    "ContinuousGirder",
    "CrossBox",
    "CrossGirder",
    "CrossGirderAt",
    "CrossGirderDiaphragm",
    "CrossLine",
    "CrossSection",
    "Cutout",
    "DeckDiaphragm",
    "DeckFlats",
    "DeckTroughs",
    "Diaphragm",
    "DiaphragmType",
    "DiaphragmZone",
    "Fan",
    "FlatPlate",
    "FlatRow",
    "GirderAt",
    "GirderLine",
    "GirderStretch",
    "HangerAnchorage",
    "Hangers",
    "Hole",
    "ImportedMesh",
    "Joint",
    "LegOutline",
    "LegPlate",
    "LegTees",
    "MainCable",
    "Material",
    "MeshGroup",
    "OrthotropicDeck",
    "PanelEdges",
    "PanelTees",
    "PanelWalls",
    "PlateArc",
    "PlateHole",
    "Plates",
    "Pylon",
    "Ring",
    "Schedule",
    "SectionPlate",
    "ShellStretch",
    "SideBrackets",
    "Springs",
    "Stays",
    "Stiffened",
    "StiffenedPanel",
    "Stiffeners",
    "SuspensionBridge",
    "TeeRow",
    "Tower",
    "TowerLeg",
    "TransverseTee",
    "TroughRow",
    "Zone",
]

# Type checkers must not see this function, or they would accept any misspelt name.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        """Import the classes when one is first used, so that a study imports only its own model."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(".tables", package=__name__), name)


def __dir__() -> list[str]:
    """List the public names too, whether they have been imported or not."""
    return sorted({*globals(), *__all__})
