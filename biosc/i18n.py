"""Translation of all text that users read, in the language and the currency of the present thread."""

import gettext
import io
import math
import os
import string
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar

from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from babel.numbers import format_decimal, get_decimal_symbol, get_group_symbol

LANGUAGES = {"en": "English", "es": "Español"}
# Texts and units are written in this currency, and shown in the study's.
USUAL_CURRENCY = "USD"
CATALOGUES = Path(__file__).parent / "locale"

Result = TypeVar("Result")
_chosen: ContextVar[str] = ContextVar("language", default="")
# Asked in turn where a thread has chosen none. The dashboard adds one that knows whose page is being drawn.
language_finders: list[Callable[[], str | None]] = [lambda: os.environ.get("BIOSC_LANG")]
_currency: ContextVar[str] = ContextVar("currency", default="")
currency_finders: list[Callable[[], str | None]] = []


def supported(tag: str | None) -> str | None:
    """The language of a tag such as `es-AR`, if biosc has it."""
    code = (tag or "")[:2].lower()
    return code if code in LANGUAGES else None


def current_language() -> str:
    return _chosen.get() or next(filter(None, (supported(find()) for find in language_finders)), "en")


def use_language(code: str) -> None:
    _chosen.set(code)


def current_currency() -> str:
    return _currency.get() or next(filter(None, (find() for find in currency_finders)), USUAL_CURRENCY)


def use_currency(code: str) -> None:
    _currency.set(code)


@contextmanager
def in_currency(code: str) -> Iterator[None]:
    before = _currency.set(code)
    try:
        yield
    finally:
        _currency.reset(before)


def current_wording() -> tuple[str, str]:
    """The language and the currency, for another process to `use_wording`."""
    return current_language(), current_currency()


def use_wording(wording: tuple[str, str]) -> None:
    language, currency = wording
    use_language(language)
    use_currency(currency)


def in_this_language(function: Callable[..., Result], code: str = "") -> Callable[..., Result]:
    """The function, to be called once on any thread, in the present language or the one given."""
    context = copy_context()
    context.run(use_wording, (code or current_language(), current_currency()))
    return partial(context.run, function)


@cache
def _catalogue(code: str) -> gettext.NullTranslations:
    """Compiled on first use, so that the project holds no binary twin of the `.po` file."""
    if not (path := CATALOGUES / f"{code}.po").is_file():
        return gettext.NullTranslations()
    compiled = io.BytesIO()
    with path.open("rb") as source:
        write_mo(compiled, read_po(source))
    return gettext.GNUTranslations(io.BytesIO(compiled.getvalue()))


class _LocalNumbers(string.Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        text = format(value, format_spec)
        return text.replace(".", decimal_mark()) if isinstance(value, float) else text


class _Pattern(str):
    """A translated text whose fields write decimals as its language does."""

    def format(self, /, *values: Any, **named: Any) -> str:
        return _LocalNumbers().vformat(str(self), values, named)


def _in_present_currency(text: str) -> str:
    return text.replace(USUAL_CURRENCY, current_currency()) if USUAL_CURRENCY in text else text


def _(text: str) -> str:
    # gettext answers the empty string with the catalogue's header.
    found = _in_present_currency(_catalogue(current_language()).gettext(text)) if text else text
    return _Pattern(found) if "{" in found else found


@cache
def in_every_language(text: str) -> tuple[str, ...]:
    """A text of biosc's own and its translations, for recognising it in users' files."""
    return tuple(dict.fromkeys(_catalogue(code).gettext(text) if text else text for code in LANGUAGES))


def ngettext(singular: str, plural: str, count: int) -> str:
    return _Pattern(_in_present_currency(_catalogue(current_language()).ngettext(singular, plural, count)))


def decimal_mark() -> str:
    return get_decimal_symbol(current_language())


def N_(text: str) -> str:
    """Mark a declared text for translation; `_` translates it when it is shown."""
    return text


def number(value: float, decimals: int = 0) -> str:
    if not math.isfinite(value):
        return format_decimal(value, locale=current_language())
    # A large map writes thousands, and Babel's own formatting takes ten times as long.
    return f"{round(value, decimals) + 0.0:,.{decimals}f}".translate(_marks(current_language()))


@cache
def _marks(language: str) -> dict[int, str]:
    return {ord("."): get_decimal_symbol(language), ord(","): get_group_symbol(language)}


def short_number(value: float) -> str:
    """To three digits, since no input is known to more: `1.93 bn`, `12.5 M`, `2,460`."""
    rounded = float(f"{value:.3g}")
    for size, pattern in ((1e9, _("{figure} bn")), (1e6, _("{figure} M"))):
        if abs(rounded) >= size:
            whole_digits = len(str(int(abs(rounded) / size)))
            return pattern.format(figure=number(rounded / size, max(3 - whole_digits, 0)))
    return number(rounded)


def money(value: float, decimals: int = 0) -> str:
    return f"{number(value, decimals)} {current_currency()}"


def typed_number(value: Any) -> str:
    """With all its digits and no groups, as one would type it. Empty for a blank."""
    if value is None or value != value:
        return ""
    return f"{value:.12g}".replace(".", decimal_mark()) if isinstance(value, int | float) else str(value)


def listed(names: list[str], most: int = 8) -> str:
    """Names for a message, cut short where there are many."""
    shown = names[:most]
    # Commas would not part names such as “Sawmill, Ubajay”.
    text = ("; " if any(", " in name for name in shown) else ", ").join(shown)
    return text if len(names) <= most else _("{names} and {count} more").format(names=text, count=len(names) - most)


def fold(text: str) -> str:
    """Text without case, accents, spaces or punctuation, for matching what people type."""
    return "".join(c for c in unicodedata.normalize("NFKD", text).casefold() if c.isalnum())
