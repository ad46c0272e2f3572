"""`[buckling]`: linear buckling factors and modes."""
