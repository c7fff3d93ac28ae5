import pyte
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style

from boltwright.jobs.preferences import Colours, Look
from boltwright.tui import palette
from boltwright.tui.terminal.looks import LookFilter, to_ascii
from boltwright.tui.terminal.traffic import condensed
from boltwright.tui.widgets.bolt_map import MARKS

runs = st.tuples(
    st.sampled_from(["", "\x1b[2;3H", "\x1b[1;1H", "\r\n"]),
    st.lists(st.sampled_from(["1", "4", "7"]), unique=True),
    st.sampled_from(["", "38;5;1", "38;5;77", "92", "38;2;1;4;7"]),
    st.sampled_from(["", "48;5;233", "48;5;4", "40"]),
)


def drawn(frame):
    screen = pyte.Screen(40, 20)
    pyte.Stream(screen).feed(frame + "end")
    return screen.buffer


@given(st.lists(runs, max_size=12))
def test_condensing_changes_nothing_on_the_screen(parts):
    styled = [(move, ";".join(filter(None, [*marks, *colours]))) for move, marks, *colours in parts]
    frame = "".join(move + (f"\x1b[{codes}mab\x1b[0m" if codes else "ab") for move, codes in styled)
    assert drawn(condensed(frame)) == drawn(frame)


def luminance(colour):
    """Returns the relative luminance, as WCAG 2.1 defines it."""
    shares = [part / 255 for part in colour.get_truecolor()]
    linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in shares]
    return sum(w * c for w, c in zip((0.2126, 0.7152, 0.0722), linear, strict=True))


@pytest.mark.parametrize(("colours", "least"), [(Colours.SUNLIGHT, 7), (Colours.DARK, 4.5)])
def test_every_ink_stands_out_from_the_page(colours, least):
    for ink in ("none", palette.GOOD, palette.BAD, palette.WARN, palette.ACCENT, palette.QUIET):
        (segment,) = LookFilter(Look(colours)).apply([Segment("x", Style.parse(ink))], None)
        dark, light = sorted(map(luminance, (segment.style.color, segment.style.bgcolor)))
        assert (light + 0.05) / (dark + 0.05) >= least, ink


def test_marks_stay_distinct_in_ascii():
    assert len({to_ascii(mark.symbol) for mark in MARKS.values()}) == len(MARKS)


@given(st.text(st.characters(categories=["L", "N", "P", "Sm", "Zs"])))
def test_ascii_keeps_the_width(text):
    assert (to_ascii(text).isascii(), len(to_ascii(text))) == (True, cell_len(text))
