"""The columns in which jobs and groups show how far they have got."""

from rich.text import Text

from boltwright.core.assessment.judgement import Judgement
from boltwright.tui import palette
from boltwright.tui.widgets.listing import Column
from boltwright.tui.widgets.meters import share_bar

_BAR_WIDTH = 8
PROGRESS_COLUMNS = (Column("In band", 9, right=True), Column("", _BAR_WIDTH), Column("Standing"))


def progress_cells(judgement: Judgement) -> list[Text | str]:
    tally = judgement.tally
    return [
        f"{tally.ok}/{tally.bolts}",
        share_bar(tally.ok / max(tally.bolts, 1), _BAR_WIDTH),
        Text(judgement.words, palette.for_judgement(judgement)),
    ]
