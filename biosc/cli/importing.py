"""The command that brings a planner's own file into a study."""

from pathlib import Path
from typing import Annotated

import typer

from biosc.cli.common import assignments
from biosc.cli.dashboard import cli
from biosc.cli.messages import line, tell
from biosc.errors import InputError
from biosc.i18n import _, ngettext, number, use_currency
from biosc.importing.commands import import_sheets, remarks
from biosc.importing.wording import sheet_lines
from biosc.planning import catalogue
from biosc.words.plans import placeholders_text

_MOST_CHANGES = 200


@cli.command("import")
def import_(
    study: Annotated[Path, typer.Argument(metavar="STUDY", help=_("A folder, a .zip or an .xlsx."))],
    file: Annotated[Path, typer.Argument(metavar="FILE")],
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help=_("Read only this sheet."))] = None,
    kind: Annotated[
        str | None, typer.Option("--kind", metavar="KIND", help=_("The kind of the new sites that state none."))
    ] = None,
    table: Annotated[
        str | None, typer.Option("--table", metavar="TABLE", help=_("The table that the figures are for."))
    ] = None,
    column: Annotated[
        list[str] | None, typer.Option(metavar="TARGET=HEADING", help=_("What a column means. May be repeated."))
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help=_("Show what would change, and change nothing."))] = False,
) -> None:
    if not study.exists() and not dry_run:
        raise InputError(_("{name} is not a study's folder or file. `biosc new` makes one.").format(name=study))
    opened, notes = catalogue.find(study)
    use_currency(opened.currency)
    sheets, outcome = import_sheets(opened, file, sheet, kind, table, assignments(column))
    report = outcome.report
    for problem in notes + remarks(sheets, report):
        tell(line(problem))
    if not dry_run:
        catalogue.save(outcome.study, study)
    for one in sheets:
        print("\n".join(sheet_lines(outcome.study, one)))
    print("\n".join([*report.summary(), *map(str, report.changes[:_MOST_CHANGES])]))
    if more := len(report.changes[_MOST_CHANGES:]):
        print(ngettext("And {count} more change.", "And {count} more changes.", more).format(count=number(more)))
    if made_up := placeholders_text(outcome.study):
        print(f"{made_up}.")
    if dry_run:
        print(_("Nothing was changed."))
