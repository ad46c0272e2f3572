"""The forces in beams and cables."""
