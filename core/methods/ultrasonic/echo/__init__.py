"""Timing back-wall echoes in a raw A-scan. docs/echoes.md describes the method."""
