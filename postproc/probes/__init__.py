"""The kinds of probe. Each is first found on the plates, as a target, and then on the mesh, as a gauge."""
