"""Every weld and free edge of a mesh, and its fatigue under traffic."""
