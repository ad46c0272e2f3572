"""The OpenSees model with large displacements and plasticity. Whoever runs this file gives it `Model`."""

from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from .model import Model

MOST_ITERATIONS = 14
# The first and the last of a plate's five fibres lie on its faces.
FACES = {-0.5: 1, 0.5: 5}


class Plastic(Model):
    def __init__(self, ops: Any, arrays: dict[str, Any]) -> None:
        super().__init__(ops, arrays)
        self.arrays, loads = arrays, arrays["loads"]
        ops.timeSeries("Linear", 2)
        ops.pattern("Plain", 1, 2)
        for node in np.flatnonzero(loads.any(axis=1)).tolist():
            ops.load(node + 1, *loads[node].tolist())

    def add_sections(self, arrays: dict[str, Any]) -> list[str]:
        rows = zip(arrays["sections"].tolist(), arrays["steels"].tolist(), strict=True)
        for tag, ((modulus, ratio, thickness), steel) in enumerate(rows, 1):
            self.ops.nDMaterial("J2Plasticity", tag, modulus / (3 - 6 * ratio), modulus / (2 + 2 * ratio), *steel)
            self.ops.section("PlateFiber", tag, tag, thickness)
        return ["-corotational"]

    def step(self, dof: int, by: float, gently: bool) -> dict[str, Any]:
        """Move one degree of freedom on. It gives no iterations if it fails.

        Newton's method can circle where much steel yields at once; `gently` is slower, and does not.
        """
        self.ops.test("EnergyIncr", float(self.arrays["energy"]), MOST_ITERATIONS * (5 if gently else 1))
        self.ops.algorithm(*(("KrylovNewton", "-maxDim", 10) if gently else ("Newton",)))
        self.ops.integrator("DisplacementControl", dof // 6 + 1, dof % 6 + 1, by)
        if self.ops.analyze(1) != 0:
            return {"iterations": 0}
        return {
            "iterations": self.ops.testIter(),
            "factor": self.ops.getLoadFactor(1),
            "displacements": self.displacements(np.arange(len(self.arrays["loads"]))),
            "plastic": self.plastic_strains(),
        }

    def plastic_strains(self) -> Any:
        """Each element's equivalent plastic strain, at the point of its faces that is strained most."""
        part = self.arrays["part"]
        (modulus, ratio, thickness), onset = self.arrays["sections"][part].T, self.arrays["steels"][part, 0]
        strains = np.array([np.resize(self.ops.eleResponse(tag + 1, "strains"), (4, 8)) for tag in range(len(part))])
        levels = np.array([*FACES])[:, None] * thickness[:, None, None, None]
        sizes = _equivalent(strains[:, :, None, :3] - levels * strains[:, :, None, 3:6]).reshape(len(part), -1)
        found = np.zeros(len(part))
        # Whatever the ratio of its stresses, a point that has yielded is strained by more than half of that at onset.
        for element in np.flatnonzero(sizes.max(axis=1) > 0.5 * onset / modulus).tolist():
            point, face = divmod(int(sizes[element].argmax()), 2)
            where = (element + 1, "material", str(point + 1), "fiber", str([*FACES.values()][face]))
            strain, (xx, yy, xy) = (np.array(self.ops.eleResponse(*where, key)[:3]) for key in ("strain", "stress"))
            nu = ratio[element]
            found[element] = _equivalent(
                strain - np.array([xx - nu * yy, yy - nu * xx, (2 + 2 * nu) * xy]) / modulus[element]
            )
        return found * (found > 1e-7)


def _equivalent(strains: Any) -> Any:
    """Of strains xx, yy and engineering xy (..., 3) that keep the volume."""
    xx, yy, xy = np.moveaxis(strains, -1, 0)
    return np.sqrt(4 / 3 * (xx**2 + xx * yy + yy**2) + xy**2 / 3)
