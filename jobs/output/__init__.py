"""Writing files for the user, without replacing one that is somebody else's."""
