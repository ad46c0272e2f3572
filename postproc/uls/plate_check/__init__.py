"""`[plate_check]`: yield and buckling of the plates of a shell model."""
