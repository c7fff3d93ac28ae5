"""Which records count and in what order, when laptops disagree or a clock was wrong."""
