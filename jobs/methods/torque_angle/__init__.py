"""Working with torque-angle curves from a wrench, a controller or a file."""
