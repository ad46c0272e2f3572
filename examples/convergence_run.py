# %% [markdown]
# # A convergence run in Python
#
# In this tutorial you find how much of a stress concentration factor (SCF) is an error of the mesh. `converge` halves
# the elements again and again, and estimates the value that an infinitely fine mesh would give.
#
# ## 1. Start with a coarse mesh
#
# The bundled study `plate-with-hole` is a strip with a round hole. It has a probe on the edge of the hole, and an SCF
# with the name `net`. Each halving gives up to four times as many elements, and at least three meshes are needed. So
# start with large elements.

# %%
from boxgirder.pipeline import Study, converge

study = Study.load("plate-with-hole", {"mesh.size": 40})

# %% [markdown]
# ## 2. Say what error you accept
#
# `tolerance` is a share of each value, so 0.01 is 1 %. The run stops when every probe and every SCF is within the
# tolerance, or when no finer mesh is allowed.

# %%
result = converge(study, tolerance=0.01)
factor = result["scf.net.convergence.static.pull"]
for mesh, value in zip(result["refinement.meshes"], factor["values"], strict=True):
    print(f"Halvings: {mesh['halvings']}, SCF: {value:.3f}")

# %% [markdown]
# ```text
# Halvings: 0, SCF: 2.143
# Halvings: 1, SCF: 2.167
# Halvings: 2, SCF: 2.172
# ```
#
# ## 3. Read the status before the value
#
# | Status | What it means | What to do |
# |---|---|---|
# | `converged` | The estimated error is within the tolerance. | Use the limit, and state its error. |
# | `unconverged` | No finer mesh was allowed, or the value swings. | Raise `max_elements`, or use a sub-model. |
# | `singular` | The stress grows without a limit. | Round the corner, or read a hot-spot stress. |
#
# `converge` does not raise an error for a value that has not converged, so a script must test the status.

# %%
if factor["status"] != "converged":
    raise SystemExit(f"The SCF is {factor['status']}. Do not use it.")
print(f"Limit: {factor['value']:.3f}, with an error of {100 * factor['error']:.1f} %")

# %% [markdown]
# ```text
# Limit: 2.174, with an error of 0.1 %
# ```
#
# This is the error of the mesh alone. It says nothing about the supports, the loads or the dimensions.
#
# ## 4. Look at the finest mesh
#
# The result is that of the finest mesh, with all its arrays. A stress field holds the mean stress of each element. So
# its largest value lies below the peak on the edge, which the probe reads. Always take an SCF from a probe.

# %%
stresses = result.stresses["pull"].mid.max_principal
distance = abs(result.mesh.centres[stresses.argmax(), 1])
print(f"Largest mean stress of an element: {stresses.max():.1f} MPa, at {distance:.0f} mm from the centre line")
print(f"Peak stress at the probe: {result.probes['hole'].stress['pull']:.1f} MPa")

# %% [markdown]
# ```text
# Largest mean stress of an element: 422.9 MPa, at 50 mm from the centre line
# Peak stress at the probe: 434.4 MPa
# ```
#
# [Convergence and sweeps](../reference/convergence-and-sweeps.md) has every option and every key of the results.
