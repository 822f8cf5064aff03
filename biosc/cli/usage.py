"""Help pages and usage errors in the user's language. Typer writes its own words in English only."""

import re
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup

from biosc.cli.commands import SUMMARIES
from biosc.cli.messages import line
from biosc.errors import Problem
from biosc.i18n import N_, _

# As Typer words them. An error is one phrase, whose `rest` is another.
_ERRORS = (
    N_("No such command {name}. Did you mean {names}?"),
    N_("No such command {name}."),
    N_("No such option: {name} (Possible options: {names})"),
    N_("No such option: {name}"),
    N_("Missing argument {name}."),
    N_("Option {name} requires an argument."),
    N_("Option {name} does not take a value."),
    N_("Got unexpected extra argument(s) ({names})"),
    N_("Invalid value for {name}: {rest}"),
    N_("Input should be a valid number, unable to parse string as a number"),
    N_("Input should be a valid integer, unable to parse string as an integer"),
    N_("Input should be greater than or equal to {limit}"),
    N_("Input should be less than or equal to {limit}"),
    N_("Value error, {name} is not one of {names}."),
)
_HELP_WORDS = (
    N_("Usage:"),
    N_("Arguments:"),
    N_("Options:"),
    N_("Commands:"),
    N_("Show this message and exit."),
    N_("[default:"),
    N_("[required]"),
)


def usage_error(error: typer.TyperException) -> str:
    text = line(Problem(_translated_error(error.format_message())))
    if not (context := getattr(error, "ctx", None)):
        return text
    hint = _("`{command} --help` says more.").format(command=context.command_path)
    return "\n".join([_translated_help(context.get_usage()), text, hint])


def _translated_error(text: str) -> str:
    for phrase in _ERRORS:
        if found := re.fullmatch(re.sub(r"\\{(\w+)\\}", r"(?P<\1>.+?)", re.escape(phrase)), text):
            fields = found.groupdict()
            return _(phrase).format(**fields | {"rest": _translated_error(fields.get("rest", ""))})
    return text


def _translated_help(text: str) -> str:
    for words in _HELP_WORDS:
        # A line may break between any two words.
        text = re.sub(r"\s+".join(map(re.escape, words.split())), _(words), text)
    return text


class _Command(TyperCommand):
    def get_help(self, ctx: Any) -> str:
        return _translated_help(super().get_help(ctx))


class _Group(TyperGroup):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        # A command that is not loaded is still listed, and offered for a misspelt one.
        self.commands = {name: _Command(name) for name in SUMMARIES} | dict(self.commands)
        for name, summary in SUMMARIES.items():
            self.commands[name].help = _(summary)

    def get_help(self, ctx: Any) -> str:
        return _translated_help(super().get_help(ctx))


class CommandLine(typer.Typer):
    def __init__(self) -> None:
        super().__init__(cls=_Group, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)

    def command(self, *arguments: Any, **options: Any) -> Any:
        return super().command(*arguments, cls=_Command, **options)
