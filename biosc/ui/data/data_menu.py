"""The Data page's entries, in groups that follow from the tables' declarations."""

from biosc.i18n import _
from biosc.study.schema import Schema, Table

_OF_THE_STUDY = ("design", "emissions", "marks")


def menu_groups(schema: Schema) -> dict[str, dict[str, str]]:
    """For each heading, its entries' labels by name."""
    sites, things, transport, study = (
        _("Sites and their values"),
        _("Materials and technologies"),
        _("Transport"),
        _("The study"),
    )
    groups: dict[str, dict[str, str]] = {sites: {}, things: {}, transport: {}}
    groups[study] = {"settings": _("Settings"), "scenarios": _("Scenarios")}
    for table in schema.tables:
        if table.name in _OF_THE_STUDY:
            heading = study
        elif table.name == "sites" or "site" in table.by_name:
            heading = sites
        elif _is_of_transport(schema, table):
            heading = transport
        else:
            heading = things
        groups[heading][table.name] = _(table.label)
    return {heading: entries for heading, entries in groups.items() if entries}


def _is_of_transport(schema: Schema, table: Table) -> bool:
    """It joins two sites, measures a road or a vehicle, or belongs to a table that does."""
    if table.name == "materials":
        # Even where it has a longest haul.
        return False
    if table.site_columns or any(column.unit in ("m", "km", "km/h") for column in table.columns):
        return True
    owners = [table.by_name[name].refers for name in table.key]
    return any(_is_of_transport(schema, schema.table(owner)) for owner in owners if owner)
