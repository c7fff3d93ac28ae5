"""Widgets, and functions that draw lines for them."""
