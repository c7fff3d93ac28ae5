"""Going through the XML of a workbook a piece at a time, so that it can be stopped."""

from xml.parsers.expat import XMLParserType
from zipfile import ZipFile

from boltwright.core.progress import Meter

_PIECE_BYTES = 1_000_000


def walk(parser: XMLParserType, archive: ZipFile, name: str, meter: Meter) -> None:
    size = max(archive.getinfo(name).file_size, 1)
    with archive.open(name) as xml:
        while piece := xml.read(_PIECE_BYTES):
            parser.Parse(piece)
            meter(xml.tell() / size)
    parser.Parse(b"", True)
