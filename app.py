"""The dashboard's pages, in the order of the work. Start it with `biosc`."""

from biosc.i18n import _
from biosc.ui import shell

steps = {
    _("Your data"): {
        "studies": _("Studies"),
        "import_sites": _("Import"),
        "data": _("Data"),
        "placeholders": _("Placeholders"),
        "roads": _("Roads"),
    },
    _("The plan"): {"map": _("Map"), "prices": _("Prices"), "results": _("Results"), "screening": _("Screening")},
    _("What if"): {"compare": _("Compare"), "explore": _("Explore")},
    _("Share it"): {"export": _("Export")},
}
shell.run(steps, home="map")
