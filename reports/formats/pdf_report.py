"""The PDF report."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from reportlab.graphics.shapes import Circle, Drawing, Line, Polygon, String
from reportlab.lib import pagesizes
from reportlab.lib.colors import HexColor, white
from reportlab.lib.enums import TA_LEFT, TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.platypus import (
    CondPageBreak,
    Flowable,
    Image,
    LongTable,
    PageBreak,
    Paragraph,
    SimpleDocTemplate,
)

from boltwright.core.progress import Meter, part
from boltwright.reports.formats import pdf_text
from boltwright.reports.formats.pdf_text import BOLD, REGULAR
from boltwright.reports.layout import document, drawing
from boltwright.reports.layout.chart import BoltMap, LoadChart
from boltwright.reports.layout.document import Block, Facts, Grid, GridRow, Signatures, Title, Words
from boltwright.reports.layout.drawing import BAD, GOOD, QUIET, WIDTH
from boltwright.reports.model import Report

_SIZE, _PADDING, _MARGIN = 8, 3, 46
_TITLE_SIZES = {1: 22, 2: 15, 3: 10.5}
_BANNERS = {"ok": GOOD, "bad": BAD, "simulated": "#7a4b00"}
_INKS = {"bad": BAD, "void": QUIET, "quiet": QUIET}
_BLACK = "#000000"
_RULE = HexColor("#d0d0d0")
# The most letters in a cell for each point of its width. They fill about a dozen lines.
_LETTERS_PER_POINT = 3


def render(report: Report, meter: Meter) -> bytes:
    pdf_text.embedded_letters()
    head = report.letterhead
    output = io.BytesIO()
    paper = pagesizes.LETTER if head.paper == "letter" else pagesizes.A4
    story: list[Flowable] = []
    if head.logo:
        story.append(Image(io.BytesIO(head.logo), 160, 44, kind="proportional", hAlign="LEFT"))
    if head.company:
        story += _paragraphs(head.company, 12, QUIET, BOLD, spaceBefore=4)
    for block in document.blocks(report, every_reading=False, meter=part(meter, 0, 0.3)):
        story += _drawn(block)
    length = len(story)
    side = (paper[0] - WIDTH) / 2

    def footer(canvas: Any, template: Any) -> None:
        # reportlab takes each part off the story as it is placed.
        meter(1 - 0.7 * len(story) / length)
        words = f"{report.job.name[:60]} · {report.made_at:%Y-%m-%d %H:%M} · page {template.page}"
        line = _paragraph(f"SIMULATED · {words}" if report.simulated else words, 7, QUIET)
        line.wrapOn(canvas, WIDTH, 20)
        line.drawOn(canvas, side, 22)

    margins: dict[str, Any] = {"topMargin": _MARGIN, "bottomMargin": _MARGIN}
    # The frame keeps 6 points of padding.
    margins |= {"leftMargin": side - 6, "rightMargin": side - 6}
    pages = SimpleDocTemplate(output, pagesize=paper, title=report.job.name, **margins)
    pages.build(story, footer, footer)
    return output.getvalue()


def _paragraph(
    text: str, size: float, ink: str = _BLACK, font: str = REGULAR, **more: Any
) -> Paragraph:
    style = ParagraphStyle(
        "", fontName=font, fontSize=size, leading=1.3 * size, textColor=HexColor(ink), **more
    )
    return Paragraph(pdf_text.markup(text), style)


def _paragraphs(
    text: str, size: float, ink: str = _BLACK, font: str = REGULAR, **more: Any
) -> list[Paragraph]:
    return [_paragraph(piece, size, ink, font, **more) for piece in pdf_text.pieces(text)]


def _drawn(block: Block) -> Iterator[Flowable]:
    match block:
        case Title(text, level):
            if level == 2:
                yield PageBreak()
            # Keeping a title with a table of many pages would push both to a new page.
            yield CondPageBreak(70)
            yield from _paragraphs(
                text, _TITLE_SIZES[level], font=BOLD, spaceBefore=10, spaceAfter=4
            )
        case Words(text, tone) if tone in _BANNERS:
            ink = _BANNERS[tone]
            cells = _paragraphs(text, 12 if tone != "simulated" else 9, ink, BOLD)
            box: list[Any] = [("BOX", (0, 0), (-1, -1), 1.2, HexColor(ink))]
            box += [(side, (0, 0), (-1, -1), 8) for side in ("TOPPADDING", "BOTTOMPADDING")]
            lines = [[cell] for cell in cells]
            yield LongTable(lines, [WIDTH], style=box, splitInRow=1, spaceBefore=6, spaceAfter=6)
        case Words(text, tone):
            yield from _paragraphs(text, 8.5, _INKS.get(tone, _BLACK), spaceBefore=2)
        case Facts(pairs):
            yield from _facts(pairs)
        case Grid():
            yield from _grid(block)
        case Signatures(title, roles):
            yield CondPageBreak(115)
            yield from _drawn(Title(title))
            rows = [[role, "Name", "Date", "Signature"] for role in roles]
            style = [*_plain_style(), ("LINEBELOW", (1, 0), (-1, -1), 0.5, HexColor(QUIET))]
            style += [("VALIGN", (0, 0), (-1, -1), "BOTTOM"), ("NOSPLIT", (0, 0), (-1, -1))]
            style.append(("TEXTCOLOR", (1, 0), (-1, -1), HexColor(QUIET)))
            yield LongTable(rows, [70, 160, 90, 180], 24, style)
        case _:
            yield _figure(block)


def _plain_style() -> list[Any]:
    whole = (0, 0), (-1, -1)
    return [
        ("FONT", *whole, REGULAR, _SIZE, 1.3 * _SIZE),
        ("VALIGN", *whole, "TOP"),
        *((side, *whole, _PADDING) for side in ("LEFTPADDING", "RIGHTPADDING")),
        *((side, *whole, 1.5) for side in ("TOPPADDING", "BOTTOMPADDING")),
    ]


def _fits(text: str, width: float) -> bool:
    plain = pdf_text.embedded_letters().issuperset(text)
    return plain and stringWidth(text, REGULAR, _SIZE) <= width - 2 * _PADDING


def _cell(text: str, width: float, ink: str = _BLACK, right: bool = False) -> str | Paragraph:
    """Returns a plain string where that fits, since paragraphs are slow."""
    alignment = TA_RIGHT if right else TA_LEFT
    return text if _fits(text, width) else _paragraph(text, _SIZE, ink, alignment=alignment)


def _facts(pairs: Sequence[tuple[str, str]]) -> Iterator[Flowable]:
    """Yields the short facts in two columns, and the long ones across the page."""
    short = [pair for pair in pairs if _fits(pair[1], 165)]
    half = (len(short) + 1) // 2
    rows = [[*a, *b] for a, b in zip_longest(short[:half], short[half:], fillvalue=("", ""))]
    style = [*_plain_style(), *(("TEXTCOLOR", (n, 0), (n, -1), HexColor(QUIET)) for n in (0, 2))]
    if rows:
        yield LongTable(rows, [85, 165, 85, 165], style=style)
    long = [
        [name if number == 0 else "", _cell(piece, 415)]
        for name, text in pairs
        if (name, text) not in short
        for number, piece in enumerate(pdf_text.pieces(text))
    ]
    if long:
        yield LongTable(long, [85, 415], style=style[:-1], splitInRow=1)


def _grid(grid: Grid) -> Iterator[Flowable]:
    """Yields a grid as tables. A text too long for its column goes below its row, page-wide."""
    whole = sum(grid.columns.values())
    widths = [WIDTH * share / whole for share in grid.columns.values()]
    rows: list[GridRow] = []
    for row in grid.rows:
        cells = dict(zip(grid.columns, row.cells, strict=True))
        long = {
            title: text
            for (title, text), width in zip(cells.items(), widths, strict=True)
            if pdf_text.printed_length(text) > _LETTERS_PER_POINT * width
        }
        rows.append(GridRow(["See below." if t in long else cells[t] for t in cells], row.tone))
        if long:
            yield _table(replace(grid, rows=rows), widths)
            rows = []
        for title, text in long.items():
            ink = _INKS.get(row.tone, _BLACK)
            yield from _paragraphs(f"{title}: {text}", _SIZE, ink, spaceBefore=2, spaceAfter=2)
    if rows:
        yield _table(replace(grid, rows=rows), widths)


def _table(grid: Grid, widths: list[float]) -> Flowable:
    aligned_right = [title in grid.right_aligned for title in grid.columns]
    style = [*_plain_style(), ("FONT", (0, 0), (-1, 0), BOLD, _SIZE)]
    style += [("LINEBELOW", (0, 0), (-1, -1), 0.3, _RULE)]
    for n, right in enumerate(aligned_right):
        if right:
            style += [("ALIGN", (n, 0), (n, -1), "RIGHT"), ("RIGHTPADDING", (n, 0), (n, -1), 8)]
    rows: list[list[Any]] = [list(grid.columns)]
    for number, row in enumerate(grid.rows, 1):
        ink = _INKS.get(row.tone, _BLACK)
        cells = zip(row.cells, widths, aligned_right, strict=True)
        rows.append([_cell(text, width, ink, right) for text, width, right in cells])
        if row.tone:
            style.append(("TEXTCOLOR", (0, number), (-1, number), HexColor(ink)))
    return LongTable(rows, widths, style=style, repeatRows=1)


def _figure(figure: BoltMap | LoadChart) -> Drawing:
    height, shapes = drawing.picture(figure)
    found = Drawing(WIDTH, height)
    for shape in shapes:
        if isinstance(shape, drawing.Label):
            parts = pdf_text.runs(shape.text)
            font = max(run.font for run in parts) or REGULAR
            text = "".join(run.text for run in parts)
            style: dict[str, Any] = {"fontName": font, "fontSize": 7, "textAnchor": shape.anchor}
            found.add(String(shape.x, height - shape.y, text, **style))
            continue
        ink = HexColor(shape.colour)
        style = {"strokeColor": ink, "strokeWidth": 0.6}
        if isinstance(shape, drawing.Dot):
            fill = ink if shape.filled else white
            found.add(Circle(shape.x, height - shape.y, shape.radius, fillColor=fill, **style))
            continue
        points = [height - value if n % 2 else value for n, value in enumerate(shape.points)]
        is_line = len(points) == 4
        found.add(Line(*points, **style) if is_line else Polygon(points, fillColor=ink, **style))
    return found
