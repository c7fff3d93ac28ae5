"""Reading a closed joint again: audit rounds, samples, and the loss of load over time."""
