# %% [markdown]
# # A local model in Python
#
# In this tutorial you build a local model of a box girder from its parameters, and load it with section forces from a
# global model. You read its results as arrays. Then you rebuild it with a thicker bottom plate. Every dimension and
# force is made up.
#
# ## 1. Describe the girder
#
# The classes of `boxgirder.models` are the tables of a study file, and their arguments are its keys. Your editor
# completes them. A bare number is in mm, N or MPa, and a text such as `"3 m"` has its own unit.
#
# The model is made by a function, so that you can build it again with another value.

# %%
import numpy as np

from boxgirder.models import BoxGirder, CrossSection, Diaphragm, FlatRow, SectionPlate, TroughRow
from boxgirder.pipeline import Study, open_results, run


def girder(bottom_thickness: float) -> BoxGirder:
    """Three bays of a box that is 2.4 m wide and 1.2 m deep. Each point is [y, z]."""
    troughs = TroughRow(count=3, spacing=600, top_width=300, bottom_width=150, depth=250, thickness=8)
    flats = FlatRow(count=2, depth=150, thickness=14)
    section = CrossSection(
        points={"A": [-1200, 0], "B": [1200, 0], "C": [900, -1200], "D": [-900, -1200]},
        plate=[
            SectionPlate(name="deck", start="A", end="B", thickness=14, stiffeners=troughs),
            SectionPlate(name="right web", start="B", end="C", thickness=12),
            SectionPlate(name="bottom", start="C", end="D", thickness=bottom_thickness, stiffeners=flats),
            SectionPlate(name="left web", start="D", end="A", thickness=12),
        ],
    )
    return BoxGirder(bays=3, diaphragm_spacing="3 m", section=section, diaphragm=Diaphragm(thickness=12))


# %% [markdown]
# ## 2. Add the forces from the global model
#
# One end takes the [section forces](../reference/local-models.md) of the global model, and the other end is held. A
# negative My stretches the bottom plate. The probe reads the stress along that plate in the middle of the model.


# %%
def local_study(bottom_thickness: float) -> Study:
    """The girder under a sagging moment, with a probe in its bottom plate."""
    tables = {
        "model": girder(bottom_thickness),
        "mesh": {"size": 300},
        "end": [
            {"name": "start", "forces": {"dead": {"My": "-4 MNm"}}},
            {"name": "end", "fix": "all"},
        ],
        "probe": [{"name": "flange", "at": [4500, 0, -1200], "direction": [1, 0, 0], "face": "mid"}],
    }
    return Study(tables, name="local model")


result = run(local_study(bottom_thickness=16))
print(f"Stress at the probe: {result.probes['flange'].stress['dead']:.1f} MPa")

# %% [markdown]
# ```text
# Stress at the probe: 89.5 MPa
# ```
#
# ## 3. Read the results as arrays
#
# `result.mesh` describes the nodes and the elements. The displacements have a row for each node, and the stresses have
# a value for each element. The held end must give back the moment that you put in, so check its reaction first.

# %%
mesh = result.mesh
moment = result.reactions["end"]["dead"][4]
lift = result.displacements["dead"][:, 2].max()
print(f"Moment at the held end: {moment / 1e9:.2f} MNm")
print(f"Lift of the free end: {lift:.2f} mm")

in_middle_bay = abs(mesh.centres[:, 0] - 4500) < 1500
chosen = mesh.on_plates("bottom") & in_middle_bay
mean_stress = np.average(result.stresses["dead"].mid.xx[chosen], weights=mesh.areas[chosen])
print(f"Mean stress in the bottom plate: {mean_stress:.1f} MPa")

# %% [markdown]
# ```text
# Moment at the held end: -4.00 MNm
# Lift of the free end: 25.49 mm
# Mean stress in the bottom plate: 89.1 MPa
# ```
#
# ## 4. Compare with beam theory
#
# Under a constant moment there is no shear lag, so the shell model should agree with σ = M z / I. The results hold the
# properties of the cross-section.

# %%
section = result["section"]
lever_arm = section["centroid"][1] + 1200
print(f"Beam theory: {4e9 * lever_arm / section['iy']:.1f} MPa")

# %% [markdown]
# ```text
# Beam theory: 89.1 MPa
# ```
#
# ## 5. Rebuild the model
#
# Call the function with other thicknesses. NumPy's numbers can go straight into a study.

# %%
for thickness in np.array([20, 25]):
    result = run(local_study(thickness))
    print(f"With {thickness} mm: {result.probes['flange'].stress['dead']:.1f} MPa")

# %% [markdown]
# ```text
# With 20 mm: 76.3 MPa
# With 25 mm: 64.4 MPa
# ```
#
# The section forces stay the same here. In a real bridge, a stiffer girder can attract more moment, so run the global
# model again after a large change.
#
# ## 6. Keep the results
#
# `write` stores the last result in a folder. Leave out `report=False` to get the report too. An opened folder has the
# same arrays as the result, and its key `study` can be run again.

# %%
result.write("local-model-results", report=False)
stored = open_results("local-model-results")
print("Same displacements:", np.array_equal(stored.displacements["dead"], result.displacements["dead"]))
print("Stored thickness:", stored["study.model.section.plate.bottom.thickness"])

# %% [markdown]
# ```text
# Same displacements: True
# Stored thickness: 25
# ```
#
# [Python](../reference/python.md) lists all that a result has. [An SCF study in Python](python-scf-study.md) varies a
# parameter with `sweep`.
