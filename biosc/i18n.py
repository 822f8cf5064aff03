"""Translation of all text that users read, in the language of the present thread."""

import gettext
import unicodedata
from contextvars import ContextVar
from functools import cache
from pathlib import Path

from babel.numbers import format_decimal

language: ContextVar[str] = ContextVar("language", default="en")


@cache
def _catalogue(code: str) -> gettext.NullTranslations:
    return gettext.translation("biosc", Path(__file__).parent / "locale", [code], fallback=True)


def _(text: str) -> str:
    # gettext answers the empty string with the catalogue's header.
    return _catalogue(language.get()).gettext(text) if text else text


def ngettext(singular: str, plural: str, count: int) -> str:
    return _catalogue(language.get()).ngettext(singular, plural, count)


def N_(text: str) -> str:
    """Mark a declared text for translation; `_` translates it when it is shown."""
    return text


def number(value: float, decimals: int = 0) -> str:
    pattern = "#,##0" + ("." + "0" * decimals if decimals else "")
    return format_decimal(round(value, decimals) + 0.0, pattern, locale=language.get())


def listed(names: list[str], most: int = 8) -> str:
    """Names for a message, cut short where there are many."""
    if len(names) <= most:
        return ", ".join(names)
    return _("{names} and {count} more").format(names=", ".join(names[:most]), count=len(names) - most)


def fold(text: str) -> str:
    """Text without case, accents, spaces or punctuation, for matching what people type."""
    return "".join(c for c in unicodedata.normalize("NFKD", text).casefold() if c.isalnum())
