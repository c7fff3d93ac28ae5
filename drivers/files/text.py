"""Reading a file's text, whatever encoding it was saved in."""

import codecs
import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

from boltwright.core.bounds import LARGEST_FILE
from boltwright.core.errors import InputError
from boltwright.core.text import quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Letters beyond ASCII that the languages of each Latin code page use together.
_ALPHABETS = {
    "cp1252": "äöüßé àâæçéèêëîïôœùûüÿ áéíóúüñ áàâãçéêíóôõú àèéìòù åäöæøé áðéíóúýþæö",
    "cp1250": "ąćęłńóśźż áčďéěíňóřšťúůýžäĺľôŕ áéíóöőúüű ăâîşţ čćđšž",
    "cp1254": "çğıi̇öşü",
}
_OTHER_SCRIPTS = ["cp1251", "cp932", "gb18030", "cp950", "cp1253"]
_UNIT_SIGNS = re.compile("[°µ·±×]|(?<=mm|in)²")
_STRAY = re.compile("[\udc80-\udcff]")
_RUSSIAN_WORD = re.compile("[А-ЯЁІЇЄ]?[а-яёіїє]*|[А-ЯЁІЇЄ]+|№")
_SAMPLE_BYTES = 200_000


class DecodedText(NamedTuple):
    text: str
    # The code page, where the file does not say and it had to be judged from the letters.
    guessed: str | None = None


def read_bytes(path: Path, largest: int = LARGEST_FILE) -> bytes:
    try:
        with path.open("rb") as file:
            # Asking for the limit reserves that much memory, which only a pipe makes necessary.
            most = -1 if path.is_file() else largest + 1
            data = b"" if path.stat().st_size > largest else file.read(most)
            too_large = path.stat().st_size > largest or len(data) > largest
    except FileNotFoundError:
        raise InputError(f"There is no file {path}.") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read: {getattr(error, 'strerror', error)}.") from None
    if too_large:
        size = f"{largest // 10**6} MB" if largest >= 10**6 else f"{largest // 1024} kB"
        raise InputError(f"{path} is larger than the limit of {size}.")
    return data


def read_text(path: Path, largest: int = LARGEST_FILE) -> DecodedText:
    return decode_text(read_bytes(path, largest), path)


def decode_text(data: bytes, path: Path, encoding: str | None = None) -> DecodedText:
    """Returns the text, with every kind of line end as LF. A byte-order mark beats `encoding`."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    chosen = marked or encoding or _unmarked_unicode(data)
    guessed = None
    if chosen is None and (mended := _utf8_with_strays(data)) is not None:
        data, chosen = mended.encode(), "utf-8"
    if chosen is None:
        lines = dict.fromkeys(line for line in data.splitlines() if not line.isascii())
        sample = b"\n".join(lines)[:_SAMPLE_BYTES]
        chosen = _likeliest_code_page(sample)
        # With nothing but the signs of units beyond ASCII, the choice makes no difference.
        guessed = None if _without_signs(sample, "cp1252").isascii() else chosen
    try:
        text = data.decode(chosen).rstrip("\x00\x1a")
    except LookupError:
        raise InputError(f"{quoted(chosen)} is not a known encoding.", "encoding") from None
    except UnicodeError:
        raise InputError(f"{path} is not valid {chosen} text.", "encoding") from None
    if "\x00" in text:
        raise InputError(f"{path} is not a text file.")
    return DecodedText(text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n"), guessed)


def _unmarked_unicode(data: bytes) -> str | None:
    head = data[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _utf8_with_strays(data: bytes) -> str | None:
    """Returns the text if it is UTF-8 but for a few bytes, as when an old editor added a µ."""
    text = data.decode("utf-8", "surrogateescape")
    strays = len(_STRAY.findall(text))
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    if beyond_ascii - strays < 2 * strays:
        return None
    return _STRAY.sub(lambda m: bytes([ord(m[0]) - 0xDC00]).decode("cp1252", "replace"), text)


def _without_signs(sample: bytes, page: str) -> str:
    return _UNIT_SIGNS.sub("", sample.decode(page, "replace"))


def _likeliest_code_page(sample: bytes) -> str:
    for page, alphabets in _ALPHABETS.items():
        text = _without_signs(sample, page)
        words = re.findall(r"[^\x00-@\[-`{-\x7f]+", text.lower())
        foreign = [{c for c in word if _is_foreign_letter(c)} for word in words]
        languages = [set(letters) for letters in alphabets.split()]
        spelled = all(any(used <= letters for letters in languages) for used in foreign)
        # Korean or Cyrillic bytes read as unbroken runs of accented letters.
        if spelled and not re.search(r"[^\x00-\x7f]{5}", text):
            return page
    words = re.findall(r"[^\x00-\x7f]+", _without_signs(sample, "cp1251"))
    if all(_RUSSIAN_WORD.fullmatch(word) for word in words):
        return "cp1251"
    # Statistics tell scripts apart well, but not the Latin pages on a few names.
    from charset_normalizer import from_bytes

    # Chinese bytes are valid as Korean too, but come out with letters that Korean seldom uses.
    korean = not re.search("[\u4e00-\u9fff\ufffd]", sample.decode("euc_kr", "replace"))
    pages = ["cp949", *_OTHER_SCRIPTS] if korean else _OTHER_SCRIPTS
    best = from_bytes(sample, cp_isolation=pages).best()
    return best.encoding if best else "cp1252"


def _is_foreign_letter(char: str) -> bool:
    """Returns whether a character beyond ASCII can tell the Latin code pages apart.

    Dashes, quotes and the euro sign cannot: they lie at the same bytes in every one.
    """
    shared = char == "€" or unicodedata.category(char) in ("Pd", "Pi", "Pf", "Zs")
    return not char.isascii() and not shared
