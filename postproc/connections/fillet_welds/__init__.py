"""`[[fillet_weld]]`: the strength of fillet welds."""
