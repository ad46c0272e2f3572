"""The fatigue checks of a detail on the solved model. They start in verdict.py."""
