"""Design codes: curves, categories, load models, factors and formulas. Nothing here knows a mesh."""
