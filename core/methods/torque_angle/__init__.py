"""Load from the angle that the nut turned through, found on a torque-angle curve."""
