"""From calibration points to a calibration, with its residuals and uncertainty."""
