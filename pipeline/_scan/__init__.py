"""From a solved model to the ranking of all its welds."""
