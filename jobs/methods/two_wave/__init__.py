"""Working with a gauge that times a longitudinal and a shear wave."""
