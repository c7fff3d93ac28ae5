"""The work screen's part for two waves, which is much like that for ultrasound."""
