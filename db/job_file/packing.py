"""The file that carries a job between laptops.

It is gzip. Inside is a line of JSON, then each record as a 4-byte length and MessagePack.
"""

import gzip
import io
import json
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypedDict

import msgspec

from boltwright.core.bounds import LARGEST_FILE
from boltwright.core.errors import InputError
from boltwright.core.history.ordering import Span
from boltwright.core.text import quoted
from boltwright.db.connection import StoredRow
from boltwright.db.ledger import KINDS, column_types, digest_of

FORMAT = "boltwright-job"
VERSION = 2
_MOST_MB = LARGEST_FILE // 10**6
_LONGEST_HEADER = 4096
_MOST_SPANS = 40
_FRAME = msgspec.msgpack.Decoder(tuple[str, msgspec.Raw])
_COLUMNS = msgspec.msgpack.Decoder(dict[str, Any])
_make_type: Any = TypedDict
_ROWS = {
    kind: msgspec.msgpack.Decoder(_make_type(kind, column_types(kind), total=False))
    for kind in KINDS
}


class DamagedError(Exception):
    """The file is damaged. The text completes the sentence "The file is damaged: ..."."""


class NewerError(Exception):
    """A whole record holds something unknown. The text names it, as in "the field 'x'"."""


@dataclass(frozen=True, slots=True)
class Header:
    job_id: str
    records: int
    # Each span comes with the id of its group. The first release ignores them.
    spans: tuple[tuple[str, Span], ...] = ()


def pack(header: Header, records: Iterable[tuple[str, StoredRow]]) -> bytes:
    """Returns the file's bytes. Raises InputError for an altered record or too large a job."""
    content = io.BytesIO()
    line = {"format": FORMAT, "version": VERSION, "job": header.job_id, "records": header.records}
    if header.spans:
        line["seen_ahead"] = msgspec.to_builtins(header.spans[-_MOST_SPANS:])
    with gzip.GzipFile(fileobj=content, mode="wb", compresslevel=3, mtime=0) as packed:
        size = packed.write(json.dumps(line).encode() + b"\n")
        for kind, row in records:
            if digest_of(kind, row) != row["digest"]:
                raise InputError(
                    f"The record {row['id']} was altered after it was saved, so the job is not "
                    "exported. Run verify."
                )
            filled = {name: value for name, value in row.items() if value is not None}
            frame = msgspec.msgpack.encode((kind, filled))
            size += packed.write(len(frame).to_bytes(4, "big") + frame)
            if size > LARGEST_FILE:
                raise InputError(
                    f"The job is larger than the {_MOST_MB} MB that an export may hold. A backup "
                    "carries it to another laptop, but cannot be merged."
                )
    return content.getvalue()


def _check_names(kind: str, row: StoredRow) -> None:
    """Raises NewerError if the kind or a column is unknown.

    Damage can make an unknown name too. Then the digest is wrong, and it raises DamagedError.
    """
    if kind not in KINDS:
        unknown = f"the kind of record {quoted(kind)}"
    elif others := row.keys() - column_types(kind).keys():
        unknown = f"the column {quoted(min(others))}"
    else:
        return
    if digest_of(kind, row) != row.get("digest"):
        raise DamagedError("a record was altered")
    raise NewerError(unknown)


class JobFile:
    """Keeps the file packed, and unpacks a record at a time."""

    def __init__(self, data: bytes, path: Path) -> None:
        self._data = data
        self.path = path
        if data.startswith(b"SQLite format 3"):
            raise InputError(f"{path} is a database. Export the job from it, and merge that file.")
        try:
            with self._open() as stream:
                first = stream.readline(_LONGEST_HEADER)
                line = json.loads(first)
                if line["format"] != FORMAT:
                    raise KeyError(FORMAT)
                self._check_version(line["version"])
                spans = msgspec.convert(line.get("seen_ahead", ()), tuple[tuple[str, Span], ...])
                self.header = Header(str(line["job"]), int(line["records"]), spans)
                self._check_size(stream, len(first))
        except (OSError, EOFError, zlib.error):
            if data.startswith(b"\x1f\x8b"):
                raise self.damaged("it is cut short or its checksum is wrong") from None
            raise self._foreign() from None
        except (ValueError, LookupError, TypeError, OverflowError, RecursionError):
            raise self._foreign() from None

    def records(self) -> Iterator[tuple[str, StoredRow]]:
        """Yields the kind and the row of each record. Empty columns are left out."""
        with self._open() as stream:
            stream.readline(_LONGEST_HEADER)
            for _ in range(self.header.records):
                length = int.from_bytes(stream.read(4), "big")
                try:
                    kind, packed = _FRAME.decode(stream.read(min(length, LARGEST_FILE)))
                    _check_names(kind, _COLUMNS.decode(packed))
                    row = _ROWS[kind].decode(packed)
                except (msgspec.MsgspecError, UnicodeError, TypeError, RecursionError):
                    raise DamagedError("a record is missing or cannot be read") from None
                yield kind, row
            if stream.read(1):
                raise DamagedError("it has more records than it says")

    def damaged(self, how: object) -> InputError:
        return InputError(
            f"{self.path} is damaged: {how}. Nothing was merged. Export and copy the job again."
        )

    def newer(self, unknown: object) -> InputError:
        return InputError(
            f"{self.path} was exported by a newer Boltwright: this one does not know {unknown}. "
            "Nothing was merged. Upgrade Boltwright to merge it."
        )

    def _open(self) -> gzip.GzipFile:
        return gzip.GzipFile(fileobj=io.BytesIO(self._data))

    def _foreign(self) -> InputError:
        return InputError(f"{self.path} is not a job exported by Boltwright, or it is damaged.")

    def _check_version(self, version: int) -> None:
        if version > VERSION:
            raise InputError(
                f"{self.path} was exported by a newer Boltwright (format {version}; this one reads "
                f"up to {VERSION}). Upgrade Boltwright to merge it."
            )

    def _check_size(self, stream: gzip.GzipFile, size: int) -> None:
        """Raises InputError if the file unpacks to too much. This checks gzip's checksum too."""
        while chunk := stream.read(1 << 20):
            if (size := size + len(chunk)) > LARGEST_FILE:
                raise InputError(f"{self.path} unpacks to more than the limit of {_MOST_MB} MB.")
