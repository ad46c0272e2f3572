"""Load cases, and the nodal forces that they give."""
