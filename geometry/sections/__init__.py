"""Thin-walled cross-sections: their walls, stiffeners and properties."""
