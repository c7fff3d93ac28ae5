"""What every calibration shares: its saved form, its points and their statistics."""
