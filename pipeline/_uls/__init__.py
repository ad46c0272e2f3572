"""From a study's tables and its solved model to the ultimate-limit-state checks."""
