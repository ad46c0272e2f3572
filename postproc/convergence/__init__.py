"""How stresses settle as the mesh is refined."""
