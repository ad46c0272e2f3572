"""The forces of the static load cases."""
