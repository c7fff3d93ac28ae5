"""Finding and opening ports, keeping a driver at work on one, and replaying its traffic."""
