"""One bolt: its thread, material and geometry, and the parts that it clamps."""
