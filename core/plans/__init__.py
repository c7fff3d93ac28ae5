"""The plan of a group: its target and band, and the order in which it is tightened."""
