"""`[[strut]]`, `[[shear_buckling]]` and `[[deflection]]`."""
