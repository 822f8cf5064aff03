"""The dashboard's pages. Start it with `biosc`."""

from biosc.i18n import _
from biosc.ui import shell

titles = {
    "studies": _("Studies"),
    "map": _("Map"),
    "prices": _("Prices"),
    "results": _("Results"),
    "compare": _("Compare"),
    "explore": _("Explore"),
    "screening": _("Screening"),
    "data": _("Data"),
    "import_sites": _("Import"),
    "placeholders": _("Placeholders"),
    "roads": _("Roads"),
    "export": _("Export"),
}
shell.run(titles, home="map")
