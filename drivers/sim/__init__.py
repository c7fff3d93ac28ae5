"""Simulated instruments that speak real bytes, backed by one simulated joint."""
