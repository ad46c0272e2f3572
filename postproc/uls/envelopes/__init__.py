"""`[[envelope]]`: the worst combination for each effect."""
