"""`boxgirder mesh --watch`, which draws a model again whenever its study file is saved."""
