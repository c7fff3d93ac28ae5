"""A crew's work on one group, with no screen in it: which bolt, its limits, its readings."""
