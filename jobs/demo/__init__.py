"""The demo: a sample job, and simulated instruments and hands to work on it."""
