"""The HTML report: one file that needs nothing else, on screen or on paper."""

from base64 import b64encode
from pathlib import Path

import jinja2

from boltwright.core.progress import Meter
from boltwright.reports.layout import drawing
from boltwright.reports.layout.document import blocks
from boltwright.reports.model import Report


def render(report: Report, meter: Meter) -> bytes:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = environment.get_template("report.html.jinja").render(
        report=report,
        blocks=blocks(report, every_reading=True, meter=meter),
        logo=b64encode(report.letterhead.logo).decode(),
        picture=drawing.picture,
        kind=lambda thing: type(thing).__name__,
    )
    return page.encode()
