"""A planner's own file, into a study."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from biosc.api.studies import FilePath, open_study, warn
from biosc.importing.commands import import_sheets, remarks
from biosc.study.study import Study


def import_file(
    study: Study | FilePath,
    file: FilePath,
    *,
    sheet: str | None = None,
    kind: str | None = None,
    table: str | None = None,
    columns: Mapping[str, str | Sequence[str]] | None = None,
) -> Study:
    """Add the sites and quantities of a spreadsheet or a GIS file to a study, or update those that it has.

    Args:
        study: A study, or the path of one. Its files are not changed.
        file: The file to read.
        sheet: Read only this sheet or layer.
        kind: The kind of the new sites whose row states none, such as `sawmill`.
        table: The one table that the figures are for, such as `supply` or `distances`.
        columns: Headings by what they mean, where biosc's guess is wrong: `{"supply.tonnes": "Stock"}`.

    Returns:
        The new study. Each row left out, column not used and assumption made gives a `BioscWarning`.

    Raises:
        InputError: If nothing can be imported, or a conversion needs a figure such as `{"density": "0.3"}`.

    Example:
        >>> study = biosc.import_file(biosc.blank_study("prices"), "sawmills.xlsx")
    """
    opened = open_study(study)
    sheets, outcome = import_sheets(opened, Path(file), sheet, kind, table, columns or {})
    warn(remarks(sheets, outcome.report))
    return outcome.study
