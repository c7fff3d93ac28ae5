"""The screen that a crew works on, its panels, and the pages about its readings."""
