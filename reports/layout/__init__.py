"""A report laid out as blocks, shapes or rows, for more than one renderer to draw."""
