"""The ways to measure a load: what a method must offer, and a folder for each."""
