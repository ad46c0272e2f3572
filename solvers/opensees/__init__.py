"""The solver that drives OpenSeesPy."""
