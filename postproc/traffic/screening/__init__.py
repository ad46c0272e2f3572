"""`[[screening]]`: the stress ranges along a whole bridge."""
