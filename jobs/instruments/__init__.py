"""This laptop's instruments: choosing them, reading them, and storing a wrench's results."""
