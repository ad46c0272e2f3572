"""Reading a study file, and finding the plug-ins that it names."""
