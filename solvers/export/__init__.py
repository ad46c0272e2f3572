"""A system as input for other programs."""
