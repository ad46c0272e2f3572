"""The commands that do not run a study to its result: export, view, verify and doctor."""
