"""The OpenSees model with large displacements and plasticity.

This file is not imported. child.py runs it, and gives it the class `Model` of model.py.
"""

from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from .model import Model

# The iterations after which a step has failed: with Newton's method, and with the gentler one.
_MOST_ITERATIONS = 14
_MOST_GENTLE_ITERATIONS = 70
# The gentler method forms the tangent stiffness anew after this many iterations.
_KRYLOV_DIMENSION = 10
# The tags of the load pattern, and of the time series that makes it grow with the load factor.
_PATTERN_TAG = 1
_TIME_SERIES_TAG = 2
# The first and the last of a plate's five fibres lie on its faces. Their levels are in thicknesses from the mid-plane.
_FACE_FIBRES = (1, 5)
_FACE_LEVELS = np.array([-0.5, 0.5])
# An ASDShellQ4 has four integration points. An ASDShellT3 has fewer, which are repeated to fill as many rows.
_POINT_COUNT = 4
# At each point there are three membrane strains, three curvatures and two shear strains.
_STRAIN_COUNT = 8
# A smaller plastic strain is a rounding error.
_LEAST_PLASTIC_STRAIN = 1e-7


class PlasticModel(Model):
    """A model whose shells yield, under one load that grows with a factor.

    Args:
        ops: The module openseespy.opensees.
        arrays: Those of the linear model, and these.
            steels: (plates, 4), the stress at the first yield, fy, the rate of the rise to fy, and the hardening.
            loads: (nodes, 6), in N and N mm at a factor of 1.
            energy_tolerance: The energy of an iteration at which a step has converged, in N mm.
    """

    def __init__(self, ops: Any, arrays: dict[str, Any]) -> None:
        super().__init__(ops, arrays)
        self._arrays = arrays
        loads = arrays["loads"]
        ops.timeSeries("Linear", _TIME_SERIES_TAG)
        ops.pattern("Plain", _PATTERN_TAG, _TIME_SERIES_TAG)
        for node in np.flatnonzero(loads.any(axis=1)).tolist():
            ops.load(node + 1, *loads[node].tolist())

    def add_sections(self, arrays: dict[str, Any]) -> list[str]:
        """Define a section of plastic fibres for each plate. Returns the shells' option for large displacements."""
        plates = zip(arrays["sections"].tolist(), arrays["steels"].tolist(), strict=True)
        for tag, (section, steel) in enumerate(plates, 1):
            youngs_modulus, poisson_ratio, thickness = section
            bulk_modulus = youngs_modulus / (3 - 6 * poisson_ratio)
            shear_modulus = youngs_modulus / (2 + 2 * poisson_ratio)
            properties = (bulk_modulus, shear_modulus, *steel)
            self.ops.nDMaterial("J2Plasticity", tag, *properties)
            self.ops.section("PlateFiber", tag, tag, thickness)
        return ["-corotational"]

    def step(self, dof: int, increment: float, gently: bool) -> dict[str, Any]:
        """Move one degree of freedom on, and return the arrays of the new state. It has no iterations if that fails.

        Args:
            dof: The degree of freedom, numbered 6 * node + (0 to 5).
            increment: How far it is to move, in mm.
            gently: Newton's method can circle where much steel yields at once. The gentler one is slower, and does not.
        """
        tolerance = float(self._arrays["energy_tolerance"])
        if gently:
            self.ops.test("EnergyIncr", tolerance, _MOST_GENTLE_ITERATIONS)
            self.ops.algorithm("KrylovNewton", "-maxDim", _KRYLOV_DIMENSION)
        else:
            self.ops.test("EnergyIncr", tolerance, _MOST_ITERATIONS)
            self.ops.algorithm("Newton")
        node, direction = divmod(dof, 6)
        self.ops.integrator("DisplacementControl", node + 1, direction + 1, increment)
        if self.ops.analyze(1) != 0:
            return {"iterations": 0}
        # The loads have a row for each node of the mesh, but none for those of springs and couplings.
        mesh_nodes = np.arange(len(self._arrays["loads"]))
        return {
            "iterations": self.ops.testIter(),
            "factor": self.ops.getLoadFactor(_PATTERN_TAG),
            "displacements": self.displacements(mesh_nodes),
            "plastic": self._plastic_strains(),
        }

    def _plastic_strains(self) -> Any:
        """The equivalent plastic strain (elements,) of each shell, at the point of its faces that is strained most."""
        part = self._arrays["part"]
        youngs_modulus, poisson_ratio, thickness = self._arrays["sections"][part].T
        onset_stress = self._arrays["steels"][part, 0]
        face_strains = self._face_strains(thickness)
        # Whatever the ratio of its stresses, a point that has yielded is strained by more than half of that at onset.
        may_have_yielded = face_strains.max(axis=(1, 2)) > 0.5 * onset_stress / youngs_modulus

        plastic_strains = np.zeros(len(part))
        for element in np.flatnonzero(may_have_yielded).tolist():
            point, face = divmod(int(face_strains[element].argmax()), len(_FACE_FIBRES))
            fibre = (element + 1, "material", str(point + 1), "fiber", str(_FACE_FIBRES[face]))
            strains = np.array(self.ops.eleResponse(*fibre, "strain")[:3])
            stresses = np.array(self.ops.eleResponse(*fibre, "stress")[:3])
            elastic_strains = _elastic_strains(stresses, youngs_modulus[element], poisson_ratio[element])
            plastic_strains[element] = _equivalent_strain(strains - elastic_strains)
        return np.where(plastic_strains <= _LEAST_PLASTIC_STRAIN, 0.0, plastic_strains)

    def _face_strains(self, thickness: Any) -> Any:
        """The equivalent total strain (elements, points, 2) on both faces, for the shells' thicknesses (elements,)."""
        responses = [self.ops.eleResponse(element + 1, "strains") for element in range(len(thickness))]
        section_strains = np.array([np.resize(response, (_POINT_COUNT, _STRAIN_COUNT)) for response in responses])
        # These have the axes (elements, points, faces, components).
        membrane_strains = section_strains[:, :, None, :3]
        curvatures = section_strains[:, :, None, 3:6]
        levels = _FACE_LEVELS[:, None] * thickness[:, None, None, None]
        return _equivalent_strain(membrane_strains - levels * curvatures)


def _elastic_strains(stresses: Any, youngs_modulus: float, nu: float) -> Any:
    """Hooke's law in plane stress, for the components xx, yy and xy. The shear strain is the engineering one."""
    xx, yy, xy = stresses
    return np.array([xx - nu * yy, yy - nu * xx, (2 + 2 * nu) * xy]) / youngs_modulus


def _equivalent_strain(strains: Any) -> Any:
    """The von Mises strain of the strains xx, yy and engineering xy (..., 3), if they keep the volume."""
    xx, yy, xy = np.moveaxis(strains, -1, 0)
    return np.sqrt(4 / 3 * (xx**2 + xx * yy + yy**2) + xy**2 / 3)
