"""The online maps that can stand in for the offline one."""

import os
import re
from dataclasses import dataclass, field
from urllib.parse import quote

from biosc.errors import InputError
from biosc.i18n import _
from biosc.study.schema import Cells

OSM_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
OSM_CREDIT = {"text": "© OpenStreetMap contributors (ODbL)", "link": "https://www.openstreetmap.org/copyright"}
_ESRI_TILES = "https://ibasemaps-api.arcgis.com/arcgis/rest/services/World_Imagery/MapServer/tile/{z}/{y}/{x}?token="
# Esri asks for both: its own name, and the sources of the imagery.
_ESRI_CREDITS = [
    {"text": "Powered by Esri", "link": "https://www.esri.com"},
    {"text": "Esri, Vantor, Earthstar Geographics, and the GIS User Community"},
]
# What Leaflet fills in. It fails on any other field.
_FIELDS = {"z", "x", "y", "-y", "s", "r"}


@dataclass(frozen=True)
class Tiles:
    """One person's choice. Where they have made none, that of whoever started the server."""

    address: str = field(default_factory=lambda: os.environ.get("BIOSC_TILES_URL", ""))
    credit: str = field(default_factory=lambda: os.environ.get("BIOSC_TILES_CREDIT", ""))
    esri_key: str = field(default_factory=lambda: os.environ.get("BIOSC_ESRI_KEY", ""))

    def check(self) -> None:
        if not self.address:
            return
        fields = set(re.findall(r"\{([^{}]*)\}", self.address))
        is_complete = {"z", "x"} <= fields <= _FIELDS and fields & {"y", "-y"}
        if not (is_complete and re.fullmatch(r"https?://\S+", self.address)):
            raise InputError(_("A tile address looks like this: {example}").format(example=OSM_TILES))
        if not self.credit and self.address != OSM_TILES:
            raise InputError(_("Type the credit that the provider of these tiles asks for."))

    def sources(self) -> Cells:
        """As assets/tiles.js takes them. There is no imagery without a key."""
        credit = {"text": self.credit} if self.address and self.credit else OSM_CREDIT
        streets = {"address": self.address or OSM_TILES, "credits": [credit]}
        imagery = {"address": _ESRI_TILES + quote(self.esri_key, safe=""), "credits": _ESRI_CREDITS}
        return {"streets": streets, "satellite": imagery if self.esri_key else None}
