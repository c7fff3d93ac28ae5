"""The screens, in a folder for each part of the work."""
