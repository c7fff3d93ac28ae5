"""Load from the time that sound takes along the bolt, against a loose reference."""
