"""Making a calibration point by point, saving it, and applying it to a group."""
