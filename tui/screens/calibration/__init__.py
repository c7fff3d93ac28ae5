"""The screens for making a calibration, and for choosing among the saved ones."""
