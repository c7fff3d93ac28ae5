"""Working out the load, verdict and findings of a reading, a bolt and a joint."""
