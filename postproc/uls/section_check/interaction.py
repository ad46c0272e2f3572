"""The interaction of shear buckling with bending and axial force, by EN 1993-1-5:2006, 7.1."""

from dataclasses import dataclass

import numpy as np

from ....core import Step
from ....core.arrays import Bools, Floats
from .checked_section import COMPRESSION, PLUS_MY, TENSION, CheckedSection, LoadedSection, Utilisations
from .flat_elements import ZONE_COUNT
from .layout import Layout
from .strips import Y, Z
from .webs import ShearBuckling, Web

# N. A section with no flanges is given this resistance in them, so that an axial force can be divided by it.
_LEAST_FLANGE_FORCE = 1.0


@dataclass(frozen=True, eq=False)
class _PlasticResistances:
    """Design resistances in N and N mm. Those of the flanges are (2,): under +My, and under −My."""

    whole: Floats  # to each of the six actions
    flange_moment_ratios: Floats  # Mf,Rd / Mpl,Rd
    flange_forces: Floats  # the axial force at which the flanges yield


@dataclass(frozen=True, eq=False)
class _Terms:
    """The terms of (7.1) that do not come from the shear. Each array is (rows,)."""

    acts_as_web: Bools
    eta1: Floats
    flange_ratio: Floats  # Mf / Mpl


class Interaction:
    """The check of each web of a section under shear and direct stress together."""

    def __init__(self, section: CheckedSection, shear_buckling: ShearBuckling) -> None:
        self._shear_buckling = shear_buckling
        self._resistances = _plastic_resistances(section)

    def check(self, loaded: LoadedSection) -> Utilisations:
        """η1 + (1 − Mf / Mpl) (2 η3 − 1)² ≤ 1 by EN 1993-1-5:2006 (7.1). It is 0 where η3 is at most 0.5."""
        webs = self._shear_buckling.webs
        eta3 = self._shear_buckling.eta3(loaded)
        applies = eta3 > 0.5
        section_eta1 = loaded.actions @ (1 / self._resistances.whole)
        flange_ratio = self._flange_ratio(loaded)

        utilisations = np.zeros(eta3.shape)
        for index in np.flatnonzero(applies.any(axis=0)).tolist():
            terms = _terms_of(webs[index], loaded, section_eta1, flange_ratio)
            combined = terms.eta1 + (1 - terms.flange_ratio) * (2 * eta3[:, index] - 1) ** 2
            utilisations[:, index] = np.where(applies[:, index], combined, 0.0)

        def steps(index: int) -> list[Step]:
            terms = _terms_of(webs[index], loaded, section_eta1, flange_ratio)
            if terms.acts_as_web[0]:
                eta1_formula = "N / Npl + My / Mpl,y + Mz / Mpl,z"
                flange_note = "plastic moment of the flanges alone / that of the whole section"
            else:
                eta1_formula = "σ / (fy / γM0), with the largest stress of this panel"
                flange_note = "zero, because this panel acts as a flange"
            return [
                *loaded.action_steps(),
                Step("η1", terms.eta1[0], "", eta1_formula),
                Step("Mf / Mpl", terms.flange_ratio[0], "", flange_note),
                Step("η3", eta3[0, index], "", "V / Vbw,Rd; the utilisation is η1 + (1 − Mf / Mpl) (2 η3 − 1)²"),
            ]

        return Utilisations(utilisations, self._shear_buckling.place_name, steps)

    def _flange_ratio(self, loaded: LoadedSection) -> Floats:
        """Mf / Mpl under each row of forces, (rows,).

        An axial force reduces Mf by EN 1993-1-5:2006 (5.9). It has also added to η1, so only the part of that
        reduction which is larger than this addition is taken.
        """
        resistances = self._resistances
        # 0 under +My, and 1 otherwise.
        sense = np.where(loaded.actions[:, PLUS_MY] == 0, 1, 0)
        without_axial_force = resistances.flange_moment_ratios[sense]
        axial = [TENSION, COMPRESSION]
        axial_force = loaded.actions[:, axial].sum(axis=1)
        share_left = np.maximum(1 - axial_force / resistances.flange_forces[sense], 0)
        added_to_eta1 = loaded.actions[:, axial] @ (1 / resistances.whole[axial])
        return np.minimum(without_axial_force, without_axial_force * share_left + added_to_eta1)


def _terms_of(web: Web, loaded: LoadedSection, section_eta1: Floats, flange_ratio: Floats) -> _Terms:
    """A steep panel across which the stress changes sign acts as a web, and takes the terms of the whole section.

    Any other panel acts as a flange. Its η1 is that of its own largest stress, and Mf is 0.
    """
    changes_sign = loaded.stresses[:, web.panel.chain.ends].prod(axis=1) < 0
    acts_as_web = web.panel.is_steep & changes_sign
    eta1_as_flange = loaded.stress_utilisations[:, web.chain.nodes].max(axis=1)
    return _Terms(
        acts_as_web=acts_as_web,
        eta1=np.where(acts_as_web, section_eta1, eta1_as_flange),
        flange_ratio=np.where(acts_as_web, flange_ratio, 0.0),
    )


def _plastic_resistances(section: CheckedSection) -> _PlasticResistances:
    """Mpl,Rd about y has the effective flanges and the whole webs. Mf,Rd has the effective flanges alone."""
    strengths = section.layout.fy.repeat(ZONE_COUNT) / section.basis.gamma_m0
    in_web = _is_in_steep_panel(section.layout).repeat(ZONE_COUNT)

    compressed = section.under_compression.strips
    gross_areas = compressed.lengths * compressed.thickness
    axial_forces = [gross_areas @ strengths, compressed.areas @ strengths]

    moments_y = []
    flange_moments = []
    flange_forces = []
    for action in ("+My", "-My"):
        strips = section.effective[action].strips
        with_whole_webs = strips.with_shares(np.where(in_web, 1.0, strips.shares))
        flanges = strips.with_shares(np.where(in_web, 0.0, strips.shares))
        moments_y.append(with_whole_webs.plastic_moment(strengths, Z))
        flange_moments.append(flanges.plastic_moment(strengths, Z))
        flange_forces.append(max(flanges.areas @ strengths, _LEAST_FLANGE_FORCE))
    moments_z = [section.effective[action].strips.plastic_moment(strengths, Y) for action in ("+Mz", "-Mz")]
    return _PlasticResistances(
        whole=np.array([*axial_forces, *moments_y, *moments_z]),
        flange_moment_ratios=np.divide(flange_moments, moments_y),
        flange_forces=np.array(flange_forces),
    )


def _is_in_steep_panel(layout: Layout) -> Bools:
    """Whether each piece is part of a steep panel, or of a stiffener on one."""
    is_steep = np.zeros(len(layout.pieces), bool)
    for panel in layout.panels:
        if panel.is_steep:
            is_steep[panel.chain.pieces] = True
            is_steep[layout.stiffener_pieces_on(panel.chain)] = True
    return is_steep
