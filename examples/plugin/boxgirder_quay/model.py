from boxgirder.core import Size, Table
from boxgirder.geometry import Material, Outline, Place, Plate, Structure, Support


class BridgingPlate(Table):
    """A flat plate that rests on two edges."""

    span: Size
    width: Size
    thickness: Size
    material: Material = Material()

    def build(self) -> Structure:
        span, half = self.span, self.width / 2
        outline = Outline.polygon([(0, -half, 0), (span, -half, 0), (span, half, 0), (0, half, 0)])
        supports = (
            Support(box=((0, -half, 0), (0, half, 0)), fix=("ux", "uy", "uz")),
            Support(box=((span, -half, 0), (span, half, 0)), fix=("uz",)),
        )
        middle = Place(origin=(0, 0, 0), distance=span / 2, plate="plate", direction=(1, 0, 0), face="bottom")
        return Structure(
            (Plate("plate", outline, self.thickness, material=self.material),), supports, {"middle": middle}
        )
