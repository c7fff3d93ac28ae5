"""The sizes of figure and of file that can be worked with. None passes every test here."""

# Products and squares of figures within this size neither overflow nor round to zero.
LARGEST_FIGURE = 1e20
# The most bytes that a file may hold, or unpack to.
LARGEST_FILE = 200_000_000


def are_positive(*figures: float | None) -> bool:
    """Returns whether all are above zero, and neither too small nor too large to work with."""
    return all(figure is None or 1 / LARGEST_FIGURE < figure < LARGEST_FIGURE for figure in figures)


def are_not_negative(*figures: float | None) -> bool:
    return all(figure is None or 0 <= figure < LARGEST_FIGURE for figure in figures)


def are_bounded(*figures: float | None) -> bool:
    return all(figure is None or abs(figure) < LARGEST_FIGURE for figure in figures)
