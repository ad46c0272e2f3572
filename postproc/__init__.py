"""From displacements to stresses, histories and design checks."""
