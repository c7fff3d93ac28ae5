"""Instruments that send lines of text, and the profiles that describe them."""
