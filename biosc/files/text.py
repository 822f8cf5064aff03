"""Bytes to text, whatever the encoding."""

import codecs
import re
import unicodedata

from charset_normalizer import from_bytes

from biosc.errors import InputError, Problem
from biosc.i18n import _

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What Excel offers in the Americas and Western Europe: CSV, CSV (Macintosh) and CSV (MS-DOS).
_WESTERN = ("cp1252", "mac_roman", "cp850")
_USUAL = set("áéíóúüñçãõâêôàäößÁÉÍÓÚÜÑÇÃÕÂÊÔÄÖ°º")
_SAMPLE = 200_000


def decode(name: str, content: bytes) -> tuple[str, list[Problem]]:
    """The text of a file, and a warning where its encoding had to be guessed."""
    encoding = _marked_encoding(content)
    notes = []
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or _is_damaged_utf8(content):
            message = _("{name} mixes encodings or is damaged, near line {line}. Save it again as UTF-8.")
            line = content.count(b"\n", 0, error.start) + 1
            raise InputError(message.format(name=name, line=line)) from error
        encoding = _guess_code_page(content[:_SAMPLE])
        text = content.decode(encoding, errors="replace")
        message = _("{name} is not UTF-8 and was read as {encoding}. Check that its accents look right.")
        notes.append(Problem(message.format(name=name, encoding=encoding), "warning"))
    text = text.rstrip("\x00\x1a").replace("\ufeff", "")
    if "\x00" in text:
        raise InputError(_("{name} is not a text file.").format(name=name))
    return unicodedata.normalize("NFC", text), notes


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:200]
    if start[1::2].count(0) > len(start) / 3:
        return "utf-16-le"
    if start[::2].count(0) > len(start) / 3:
        return "utf-16-be"
    return None


def _is_damaged_utf8(content: bytes) -> bool:
    return any(c in _USUAL for c in set(content[:_SAMPLE].decode("utf-8", errors="ignore")))


def _guess_code_page(sample: bytes) -> str:
    """Statistical detectors go astray on a few names, so first try the letters our users write."""

    def likeness(encoding: str) -> float:
        text = sample.decode(encoding, errors="replace")
        letters = [c for c in text if not c.isascii()]
        capitals_within_words = len(re.findall(r"[a-z][À-Þ]", text))
        return (sum(c in _USUAL for c in letters) - capitals_within_words) / max(len(letters), 1)

    best = max(_WESTERN, key=likeness)
    if likeness(best) >= 0.5 or not re.search(rb"[\x80-\xff]{3}", sample):
        return best
    guess = from_bytes(sample).best()
    return guess.encoding if guess else best
