"""Writing into a user's folder: all files or none, and never over an input or a file that is not ours."""
