"""The parts of a cross-section that may buckle in shear, and their strength by EN 1993-1-5:2006, section 5.

Each of them is called a web here, even if it is part of a flange.
"""

from dataclasses import dataclass

import numpy as np

from ....core import Step
from ....core.arrays import Floats, point_as_text, unit_vectors
from ...codes.eurocode.buckling import epsilon
from ...codes.eurocode.shear import ROOT_3, hardening, shear_coefficient, shear_reduction, shear_slenderness
from .checked_section import CheckedSection, LoadedSection, Utilisations
from .layout import NO_STIFFENER, Layout, Panel
from .wall_graph import Chain


@dataclass(frozen=True, eq=False)
class Web:
    """A whole stiffened panel, or a flat part of the skin that is held along both edges.

    Attributes:
        chain: Its pieces of skin. Their width is its depth hw.
        panel: The panel that it is, or is part of.
        thickness: The least of its pieces, in mm.
        fy: The least of its pieces, in MPa.
        unit_shears: The mean size of its shear stress in MPa, under a unit of Vy, Vz and torque (3,).
        stiffener_count: 0 for a flat part.
        stiffener_inertia: Isl of all its stiffeners, in mm⁴.
    """

    name: str
    chain: Chain
    panel: Panel
    thickness: float
    fy: float
    unit_shears: Floats
    stiffener_count: int = 0
    stiffener_inertia: float = 0.0


class ShearBuckling:
    """The shear buckling of a section's webs, with no rigid end post and nothing from the flanges.

    Attributes:
        webs: The arrays run over these.
        coefficients: kτ by EN 1993-1-5:2006, A.3.
    """

    def __init__(self, section: CheckedSection, webs: list[Web]) -> None:
        self.webs = webs
        self._spacing = section.member.diaphragm_spacing
        self._gamma_m1 = section.basis.gamma_m1
        self.coefficients: Floats = np.array([self._coefficient(web) for web in webs])

        depths = np.array([web.chain.width for web in webs])
        thickness = np.array([web.thickness for web in webs])
        fy = np.array([web.fy for web in webs])
        eps = epsilon(fy, section.layout.youngs_modulus)
        # λw of (5.6), χw of Table 5.1, and the shear stress that the web resists.
        self._slenderness = shear_slenderness(depths, thickness, self.coefficients, eps)
        self._reductions = shear_reduction(self._slenderness, hardening(fy))
        self._strengths = self._reductions * fy / ROOT_3 / self._gamma_m1
        self._unit_shears = np.array([web.unit_shears for web in webs])

    def _coefficient(self, web: Web) -> float:
        coefficient = shear_coefficient(
            depth=web.chain.width,
            length=self._spacing,
            thickness=web.thickness,
            inertia=web.stiffener_inertia,
            stiffeners=web.stiffener_count,
        )
        return float(coefficient)

    def place_name(self, index: int) -> str:
        return self.webs[index].name

    def eta3(self, loaded: LoadedSection) -> Floats:
        """η3 = VEd / Vbw,Rd, as each web's mean shear stress over its strength (rows, webs)."""
        return loaded.shears @ (self._unit_shears.T / self._strengths)

    def check(self, loaded: LoadedSection) -> Utilisations:
        """η3 ≤ 1 for each web, by EN 1993-1-5:2006, 5.2."""
        return Utilisations(self.eta3(loaded), self.place_name, lambda index: self._steps(loaded, index))

    def _steps(self, loaded: LoadedSection, index: int) -> list[Step]:
        web = self.webs[index]
        size = f"{self._spacing:g} × {web.chain.width:.0f} × {web.thickness:g} mm, {web.stiffener_count} stiffeners"
        steps = loaded.shear_steps(web.unit_shears)
        if web.stiffener_count:
            note = "second moment of area, each with 15 ε t of plate on either side"
            steps.append(Step("Stiffeners' Isl", web.stiffener_inertia, "mm⁴", note))
        strength_formula = f"χw fy / (√3 × {self._gamma_m1:g}); the sum of the τ above is compared with it"
        return [
            *steps,
            Step("Coefficient kτ", self.coefficients[index], "", f"Annex A.3: {size}"),
            Step("Slenderness λw", self._slenderness[index], "", "hw / (37.4 t ε √kτ)"),
            Step("Reduction χw", self._reductions[index], "", "0.83 / λw, at most η"),
            Step("Strength", self._strengths[index], "MPa", strength_formula),
        ]


def webs_of(section: CheckedSection) -> list[Web]:
    """Each panel's sub-panels, and then the panel as a whole if it is stiffened. What has a free edge is left out."""
    layout = section.layout
    flows = _mean_shear_flows(layout)
    inertias = _stiffener_inertias(section)
    webs = []
    for panel in layout.panels:
        webs += _subpanel_webs(section, panel, flows)
        if len(panel.stiffeners) and not panel.has_free_edge:
            webs.append(_whole_panel_web(layout, panel, flows, inertias))
    return webs


def _mean_shear_flows(layout: Layout) -> Floats:
    """The mean size of the shear flow in each piece in N/mm, under a unit of Vy, Vz and torque (3, pieces)."""
    flows = abs(layout.unit_shear_stresses) * layout.thickness[:, None]
    point_count = flows.shape[2]
    return np.asarray(np.trapezoid(flows, dx=1 / (point_count - 1), axis=2))


def _subpanel_webs(section: CheckedSection, panel: Panel, flows: Floats) -> list[Web]:
    layout = section.layout
    elements = section.elements
    subpanels = []
    for chain, is_outstand in zip(elements.chains, elements.is_outstand, strict=True):
        if chain.pieces[0] in panel.chain.pieces and not is_outstand:
            subpanels.append(chain)

    webs = []
    for chain in subpanels:
        name = layout.name_of(chain)
        if len(subpanels) > 1:
            middle = layout.nodes[chain.ends].mean(axis=0)
            name += f" at {point_as_text(middle.round())}"
        thickness = layout.thickness[chain.pieces].min()
        shear_forces = flows[:, chain.pieces] @ layout.lengths[chain.pieces]
        web = Web(
            name=name,
            chain=chain,
            panel=panel,
            thickness=thickness,
            fy=layout.fy[chain.pieces].min(),
            unit_shears=shear_forces / (chain.width * thickness),
        )
        webs.append(web)
    return webs


def _whole_panel_web(layout: Layout, panel: Panel, flows: Floats, inertias: Floats) -> Web:
    chain = panel.chain
    # Closed stiffeners carry a part of the whole panel's shear, by the length of their walls along the panel.
    stiffener_pieces = layout.stiffener_pieces_on(chain)
    projected_lengths = abs(layout.vectors[stiffener_pieces] @ unit_vectors(layout.chord(chain)))
    pieces = np.r_[chain.pieces, stiffener_pieces]
    lengths = np.r_[layout.lengths[chain.pieces], projected_lengths]
    shear_forces = flows[:, pieces] @ lengths
    thickness = layout.thickness[chain.pieces].min()
    return Web(
        name=f"{panel.name}, as a whole",
        chain=chain,
        panel=panel,
        thickness=thickness,
        fy=layout.fy[chain.pieces].min(),
        unit_shears=shear_forces / (chain.width * thickness),
        stiffener_count=len(panel.stiffeners),
        stiffener_inertia=float(inertias[panel.stiffeners].sum()),
    )


def _stiffener_inertias(section: CheckedSection) -> Floats:
    """Isl in mm⁴ of each stiffener, with up to 15 ε t of plate on either side of its welds.

    That is the section of EN 1993-1-5:2006, Figure 5.3. Two welds share a sub-panel that is too narrow for both.
    """
    layout = section.layout
    elements = section.elements
    edge_stiffeners = layout.stiffener_of_node[elements.ends[elements.in_skin]]
    weld_counts = np.count_nonzero(edge_stiffeners != NO_STIFFENER, axis=1)
    t = elements.thickness[elements.in_skin]
    most_width = 15 * epsilon(elements.fy[elements.in_skin], layout.youngs_modulus) * t
    available_width = elements.widths[elements.in_skin] / np.maximum(weld_counts, 1)
    strip_areas = np.minimum(most_width, available_width) * t
    strip_inertias = strip_areas * t**2 / 12

    # Each sub-panel gives one such strip to the stiffener at each of its two edges.
    plate_area = layout.sum_by_stiffener(strip_areas.repeat(2), edge_stiffeners.ravel())
    plate_inertia = layout.sum_by_stiffener(strip_inertias.repeat(2), edge_stiffeners.ravel())
    alone = section.under_compression.columns.alone
    from_offset = alone.height**2 * alone.area * plate_area / (alone.area + plate_area)
    return alone.inertia + plate_inertia + from_offset
