"""What is reported of the model itself: its mesh, its cross-sections and a whole bridge's dead load."""
