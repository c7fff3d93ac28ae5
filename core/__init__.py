"""Pure calculation in SI units: no I/O."""
