"""Each static case's load, reaction and displacements."""
