"""The mesh, and the mesher that makes it from plates."""
