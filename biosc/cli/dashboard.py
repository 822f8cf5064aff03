"""The options before any command, and the command that starts the dashboard. It loads no model."""

from enum import StrEnum
from importlib.metadata import version
from typing import Annotated

import typer

from biosc.cli.usage import CommandLine
from biosc.i18n import LANGUAGES, _
from biosc.launch import run_dashboard

cli = CommandLine()
Language = StrEnum("Language", list(LANGUAGES))  # type: ignore[misc]


@cli.callback(invoke_without_command=True, help=_("Plan biomass supply chains. With no command, starts the dashboard."))
def _root(
    context: typer.Context,
    show_version: Annotated[bool, typer.Option("--version", help=_("Print the version."))] = False,
    lang: Annotated[
        Language | None, typer.Option(help=_("The language of messages and exports. BIOSC_LANG does the same."))
    ] = None,
) -> None:
    if show_version:
        print(version("biosc"))
        raise typer.Exit
    if not context.invoked_subcommand:
        run_dashboard(None, "127.0.0.1", True)


@cli.command()
def app(
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help=_("By default the first free one from 8501."))
    ] = None,
    host: Annotated[str, typer.Option(help=_("0.0.0.0 lets other machines in."))] = "127.0.0.1",
    no_browser: Annotated[bool, typer.Option("--no-browser", help=_("Do not open a browser."))] = False,
    room: Annotated[
        bool, typer.Option("--room", help=_("A room's limits even on 127.0.0.1, as behind a proxy."))
    ] = False,
) -> None:
    run_dashboard(port, host, not no_browser, room)
