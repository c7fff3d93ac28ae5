"""Load from the times of a longitudinal and a shear wave, with no need for a reference."""
