# %% [markdown]
# # An SCF study in Python
#
# In this tutorial you find the stress concentration factor (SCF) at a round hole in a strip under tension, for several
# sizes of the hole. You compare the factors with a handbook formula, and plot them. Every dimension is made up.
#
# ## 1. Describe the strip
#
# The strip is 800 mm long, 200 mm wide and 10 mm thick. It is held at x = 0, and pulled at its other end.
#
# An [SCF](../reference/stress-concentrations.md) is the stress at a probe, divided by a nominal stress:
#
# - The probe of the kind `edge` reads the peak stress along the free edge that is nearest to its point `at`.
# - The nominal stress of the kind `average` is N / A of the section at `x`. Here it is the net section at the hole.

# %%
import numpy as np
from matplotlib.figure import Figure

from boxgirder.models import FlatPlate, PlateHole, Plates
from boxgirder.pipeline import Study, run, sweep

WIDTH = 200
corners = np.array([[0, -100, 0], [800, -100, 0], [800, 100, 0], [0, 100, 0]])
strip = FlatPlate(name="strip", corners=corners, thickness=10, holes=[PlateHole(centre=[400, 0, 0], radius=50)])
study = Study(
    {
        "model": Plates(plate=[strip]),
        "mesh": {"size": 20},
        "support": [{"box": corners[[0, 3]], "fix": "all"}],
        "load": [{"case": "pull", "box": corners[[1, 2]], "force": ["200 kN", 0, 0]}],
        "probe": [{"name": "hole", "kind": "edge", "at": [400, 0, 0]}],
        "scf": [{"name": "net", "probe": "hole", "nominal": {"kind": "average", "x": 400}}],
    },
    name="strip with a hole",
)

# %% [markdown]
# ## 2. Run it once
#
# Look at one run before you make many. Read its warnings, and make sure that the probe is not *singular*. At a singular
# point, such as a sharp corner, the stress has no limit as the mesh is refined, so no factor exists.

# %%
result = run(study)
probe = result.probes["hole"]
print(f"Warnings: {len(result.warnings)}, singular: {probe.singular}")
print(f"Peak stress: {probe.stress['pull']:.1f} MPa, SCF: {result.scfs['net'].static['pull']:.3f}")

# %% [markdown]
# ```text
# Warnings: 0, singular: False
# Peak stress: 429.4 MPa, SCF: 2.147
# ```
#
# ## 3. Vary the radius
#
# `sweep` runs the study for each value of a dotted key. The runs share the machine's cores. Its result has a column for
# each key of the results. A run that fails has `None` in such a column, which becomes NaN in an array of floats.
#
# The formula is Roark's fit for the factor on the net stress. [Validation](../theory/validation.md) uses it too.

# %%
radii = np.array([10, 30, 50, 70])
runs = sweep(study, {"model.plate.strip.holes.0.radius": radii})
factors = np.array(runs["scf.net.static.pull"], dtype=float)

ratios = 2 * radii / WIDTH
by_formula = 3 - 3.13 * ratios + 3.66 * ratios**2 - 1.53 * ratios**3
for ratio, factor, expected in zip(ratios, factors, by_formula, strict=True):
    print(f"d/w = {ratio:.1f}: SCF {factor:.3f}, formula {expected:.3f}")

# %% [markdown]
# ```text
# d/w = 0.1: SCF 2.700, formula 2.722
# d/w = 0.3: SCF 2.341, formula 2.349
# d/w = 0.5: SCF 2.147, formula 2.159
# d/w = 0.7: SCF 2.062, formula 2.078
# ```
#
# ## 4. Plot the factors
#
# This writes the file `scf.png` into your working folder.

# %%
figure = Figure(layout="constrained")
axes = figure.subplots()
axes.plot(ratios, by_formula, label="Formula")
axes.plot(ratios, factors, "o", label="Shell model")
axes.set(xlabel="Diameter of the hole / width of the strip", ylabel="SCF on the net stress")
axes.legend()
figure.savefig("scf.png")

# %% [markdown]
# Each factor still has the error of its mesh. [A convergence run in Python](python-convergence.md) shows how to find
# that error. For the factor at a weld toe, see [How to run an SCF study](../how-to/scf-study.md).
