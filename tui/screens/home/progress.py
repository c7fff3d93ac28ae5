"""The columns in which jobs and groups show how far they have got."""

from rich.text import Text

from boltwright.jobs.review.lists import Progress
from boltwright.tui import palette
from boltwright.tui.widgets.listing import Column
from boltwright.tui.widgets.meters import share_bar

_BAR_WIDTH = 8
PROGRESS_COLUMNS = (Column("In band", 9, right=True), Column("", _BAR_WIDTH), Column("Standing"))


def progress_cells(progress: Progress) -> list[Text | str]:
    style = palette.GOOD if progress.complete else ""
    if any(state.needs_attention for state in +progress.states):
        style = palette.WARN
    return [
        f"{progress.ok}/{progress.bolts}",
        share_bar(progress.ok / max(progress.bolts, 1), _BAR_WIDTH),
        Text(progress.words, style),
    ]
