"""`[[cut]]`: section forces across a plane."""
