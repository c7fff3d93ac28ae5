"""The HTML report: one file that needs nothing else, on screen or on paper."""

from pathlib import Path

import jinja2

from boltwright.core.display import Measure
from boltwright.reports import trends, wording
from boltwright.reports.chart import load_chart
from boltwright.reports.model import Report, plan_facts


def render(report: Report) -> bytes:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = environment.get_template("report.html.jinja").render(
        report=report,
        units=report.units,
        say=wording,
        trends=trends,
        Measure=Measure,
        plan_facts=plan_facts,
        load_chart=load_chart,
    )
    return page.encode()
