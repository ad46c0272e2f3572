"""How a field over the mesh is shown in the report's 3D view."""

from dataclasses import dataclass


@dataclass(frozen=True)
class FieldStyle:
    """The look of one field in the 3D view. model.vtu has every field, whatever its style.

    Attributes:
        unit: Printed beside the colour scale.
        in_view: False keeps the field out of the view.
        quantile: The colour scale ends at this quantile of the absolute values, so 1 is the largest value.
        full_scale: The end of the colour scale, in place of the quantile.
        gives_way: If the view has no room for all fields, this one is among the first to be left out.
        opens_first: The view opens on this field, unless the place of a check names another.
        is_utilisation: The colours run from 0 to 1, and a larger value is magenta. The welds are drawn on it.
        case: The load case that the field belongs to. The fields of the governing case are the last to be left out.
    """

    unit: str = ""
    in_view: bool = True
    quantile: float = 1.0
    full_scale: float | None = None
    gives_way: bool = False
    opens_first: bool = False
    is_utilisation: bool = False
    case: str = ""
