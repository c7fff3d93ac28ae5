"""A-scans as oscilloscopes and digitisers save them, whoever made the instrument."""
