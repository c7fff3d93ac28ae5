"""Echoes of bolts from the elastic wave equation, which owe nothing to Boltwright's timer."""
