"""`[[transverse_stiffener]]`: a tee that holds a compressed plate."""
