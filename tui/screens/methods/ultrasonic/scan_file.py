"""The key that opens a bolt's A-scan from a file."""

from boltwright.tui.screens.base.page import Key
from boltwright.tui.screens.methods.panel import WorkPage, file_key

_ABOUT = (
    "A table with the columns time (us) and amplitude, or the CSV file of an oscilloscope. Its "
    "time counts from the pulse. The scan stands in for the gauge until you save it or choose "
    "another bolt. A file has no temperature, so give that with c on the work screen."
)


def scan_file_key(page: WorkPage) -> Key:
    return file_key(page, "A-scan", _ABOUT)
