"""The command that adds candidate sites to a study."""

from pathlib import Path
from typing import Annotated

import typer

from biosc import api
from biosc.cli.common import number_option, progress_monitor
from biosc.cli.dashboard import cli
from biosc.errors import InputError
from biosc.files.cells import to_csv
from biosc.i18n import _
from biosc.planning import catalogue


@cli.command()
def propose(
    study: Annotated[Path, typer.Argument(metavar="STUDY", help=_("A folder, a .zip or an .xlsx."))],
    count: Annotated[int, typer.Option(metavar="N", help=_("How many"))] = 10,
    kind: Annotated[str | None, typer.Option("--kind", metavar="KIND", help=_("Such as depot or plant."))] = None,
    exclude: Annotated[
        list[str] | None,
        typer.Option(metavar="LAYER", help=_("A GIS file, or a layer of the study, to keep out of. May be repeated.")),
    ] = None,
    margin_km: Annotated[float, number_option(_("How far to keep from those areas."), least=0)] = 0,
    only_there: Annotated[bool, typer.Option("--only-there", help=_("Build only at sites of this kind"))] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help=_("Show what would change, and change nothing."))] = False,
) -> None:
    if not study.exists() and not dry_run:
        raise InputError(_("{name} is not a study's folder or file. `biosc new` makes one.").format(name=study))
    opened = api.open_study(study)
    wider = api.propose(
        opened,
        count,
        kind=kind,
        exclude=exclude or (),
        margin_km=margin_km,
        only_there=only_there,
        monitor=progress_monitor(),
    )
    if not dry_run:
        catalogue.save(wider, study)
    added = wider.table("sites").iloc[len(opened.tables["sites"]) :]
    print(to_csv(added[["id", "name", "kind", "lat", "lon"]]), end="")
