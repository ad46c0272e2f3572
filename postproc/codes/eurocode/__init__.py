"""EN 1990, EN 1991-2 and EN 1993, as functions of numbers in mm, N and MPa."""
