"""The manual's pages, as the dashboard shows them. A topic is a page's path under docs/, without its ending."""

import posixpath
import re
from functools import cache
from pathlib import Path

from biosc.files.sheet_writing import Workbook
from biosc.i18n import current_language
from biosc.paths import MANUAL

INDEX = "README"
PRACTICE = "guide/my-spreadsheet"
_GUIDE = "guide/"
_PICTURE = re.compile(r"^!\[(.*)\]\((.+)\)$", re.MULTILINE)
_RELATIVE_LINK = re.compile(r"(?<!!)\[([^\]]+)\]\((?!https?:|#)([^)#]+)(#[^)]*)?\)")


@cache
def _files() -> dict[str, Path]:
    return {path.relative_to(MANUAL).with_suffix("").as_posix(): path for path in MANUAL.rglob("*.md")}


def is_topic(topic: str) -> bool:
    return topic in _files()


def _file_of(topic: str) -> Path:
    """A chapter of the guide comes in the reader's language."""
    return _files().get(topic.replace(_GUIDE, f"{current_language()}/"), _files()[topic])


def chapters() -> dict[str, str]:
    """The guide's titles by topic, in the order of its own list."""
    listed = re.findall(r"^\d+\. \[(.+?)\]\((.+?)\.md\)", _file_of(_GUIDE + INDEX).read_text("utf-8"), re.MULTILINE)
    return {_GUIDE + name: title for title, name in listed}


def parts_of(topic: str) -> list[str | tuple[Path, str]]:
    """A page as stretches of Markdown, and between them its pictures with their captions."""
    file = _file_of(topic)

    def relinked(link: re.Match[str]) -> str:
        text, target, anchor = link.groups("")
        other = posixpath.normpath(posixpath.join(posixpath.dirname(topic), target)).removesuffix(".md")
        return f"[{text}](help?topic={other}{anchor})" if is_topic(other) else text

    first, *rest = _PICTURE.split(_RELATIVE_LINK.sub(relinked, file.read_text("utf-8")))
    parts: list[str | tuple[Path, str]] = [first]
    for caption, picture, text in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
        parts += [(file.parent / picture, caption), text]
    return parts


def practice_workbook() -> bytes:
    """The tables that the guide prints, each as a sheet under its heading."""
    book = Workbook(shorten=str)
    for title, table in re.findall(r"^### (.+)\n\n((?:\|.*\n)+)", _file_of(PRACTICE).read_text("utf-8"), re.MULTILINE):
        header, _rule, *rows = ([cell.strip() for cell in line.strip("|").split("|")] for line in table.splitlines())
        book.add_sheet(title, header, ([int(cell) if cell.isdecimal() else cell for cell in row] for row in rows))
    return book.content()
