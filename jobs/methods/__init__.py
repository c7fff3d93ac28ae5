"""How a crew works with each method: its setup fields, its live source and its instructions."""
