"""The columns that name and place sites, which many tables share."""

from typing import Any

from biosc.i18n import N_
from biosc.study.schema import Column

ID = Column("id", N_("Id"), "text", help=N_("A short name, by which other tables refer to it."), aliases=("código",))
NAME = Column("name", N_("Name"), "text", help=N_("Shown on maps."), optional=True, aliases=("nombre",))
LAT = Column(
    "lat",
    N_("Latitude"),
    unit="°",
    help=N_("WGS 84; south is negative."),
    minimum=-90,
    maximum=90,
    aliases=("latitud",),
)
LON = Column(
    "lon",
    N_("Longitude"),
    unit="°",
    help=N_("WGS 84; west is negative."),
    minimum=-180,
    maximum=180,
    aliases=("longitud", "long", "lng"),
)
_SITE_HELP = {
    "site": N_("Its id in the table of sites."),
    "from": N_("The id of the site where the route starts."),
    "to": N_("The id of the site where the route ends."),
}


def site_column(*kinds: str, name: str = "site", label: str = N_("Site"), **more: Any) -> Column:
    """A column of the ids of sites, of these kinds or of any."""
    aliases = {"site": ("sitio",), "from": ("desde", "origen", "origin"), "to": ("hasta", "destino", "destination")}
    details: dict[str, Any] = {"aliases": aliases.get(name, ()), "help": _SITE_HELP.get(name, "")} | more
    return Column(name, label, "text", refers="sites", kinds=kinds, **details)


FROM = site_column(name="from", label=N_("From"))
TO = site_column(name="to", label=N_("To"))
