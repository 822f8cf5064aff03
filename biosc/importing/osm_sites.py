"""The sawmills, sugar mills, biomass plants and forest stands that OpenStreetMap knows, as sites for a study."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import shapely

from biosc.errors import InputError
from biosc.i18n import N_, _, number
from biosc.places.measure import straight_km
from biosc.places.points import anchors, area_ha, outline_values
from biosc.progress import Monitor
from biosc.roads import overpass
from biosc.study.common import MAX_SITES
from biosc.study.editing import StartingRows, add_sites, free_ids
from biosc.study.marks import Mark, mark_rows, with_marks
from biosc.study.schema import Cells, Kind, Schema
from biosc.study.study import Study
from biosc.workers.pool import run_alone

# The largest views that are searched. Forests are drawn corner by corner, and so weigh far more than works do.
MOST_KM2 = 250_000
MOST_FOREST_KM2 = 2_500
MOST_OF_A_CATEGORY = 1_000
# A find this close to a site of the study is taken to be that site.
_SAME_PLACE_KM = 0.03

Tags = Mapping[str, str]
_WORKS_TAGS = {"craft": "sawmill", "industrial": "sawmill", "man_made": "works", "power": "plant"}
_FOREST_TAGS = {"landuse": "forest"}


class Box(NamedTuple):
    """In degrees, in OSMnx's order."""

    west: float
    south: float
    east: float
    north: float

    @property
    def km2(self) -> float:
        middle = (self.south + self.north) / 2
        # A degree at a time, since the shortest way round may not be the box's own.
        width = straight_km((middle, 0), (middle, 1))[0] * (self.east - self.west)
        height = straight_km((self.south, 0), (self.north, 0))[0]
        return float(width * height)


@dataclass(frozen=True)
class Category:
    label: str
    # The names or aliases of the kinds of site that suit it, the best first.
    kinds: tuple[str, ...]

    def kind_in(self, schema: Schema) -> Kind | None:
        suited = (kind for word in self.kinds for kind in schema.kinds if word in (kind.name, *kind.aliases))
        return next(suited, None)


SAWMILLS = Category(N_("Sawmills"), ("sawmill",))
BOARD_PLANTS = Category(N_("Board plants"), ("board_plant",))
PELLET_PLANTS = Category(N_("Pellet plants"), ("pellet_plant", "plant_site", "plant"))
SUGAR_MILLS = Category(N_("Sugar mills"), ("sugar_mill", "sugar mill"))
BIOMASS_PLANTS = Category(N_("Biomass plants"), ("power_plant", "bio_power", "plant"))
FORESTS = Category(N_("Forest stands"), ("forest stand",))
CATEGORIES = (SAWMILLS, BOARD_PLANTS, PELLET_PLANTS, SUGAR_MILLS, BIOMASS_PLANTS, FORESTS)

# The words of a works' `product`. The first category that has one of them is the works'.
_PRODUCTS = {
    SUGAR_MILLS: {"sugar", "azúcar", "azucar"},
    PELLET_PLANTS: {"pellet", "pellets"},
    BOARD_PLANTS: {"plywood", "particleboard", "chipboard", "fibreboard", "fiberboard", "mdf", "osb", "tableros"},
    SAWMILLS: {"lumber", "timber", "wood", "madera"},
}
_BIOMASS_SOURCES = {"biomass", "biofuel", "biogas", "bagasse", "wood"}


@dataclass(frozen=True)
class Find:
    # Such as `way/104011901`.
    osm_id: str
    category: Category
    name: str
    lat: float
    lon: float
    shape: shapely.Geometry
    area_ha: float


@dataclass(frozen=True)
class Findings:
    """Each category's finds, the largest first, and what the search left out."""

    finds: dict[Category, list[Find]]
    notes: list[str]


class Feature(NamedTuple):
    """An element of OpenStreetMap, as OSMnx gives it."""

    osm_id: str
    tags: Tags
    shape: shapely.Geometry


def category_of(tags: Tags) -> Category | None:
    if "sawmill" in (tags.get("craft"), tags.get("industrial")):
        return SAWMILLS
    if tags.get("man_made") == "works":
        made = _words(tags.get("product", ""))
        for category, products in _PRODUCTS.items():
            if made & products:
                return category
    if tags.get("power") == "plant" and _words(tags.get("plant:source", "")) & _BIOMASS_SOURCES:
        return BIOMASS_PLANTS
    if tags.get("landuse") == "forest":
        return FORESTS
    return None


def _words(value: str) -> set[str]:
    """Of a value such as `cane_sugar;ethanol`."""
    return set(re.split(r"[\W_]+", value.casefold()))


def search_online(view: Box, monitor: Monitor) -> Findings:
    if view.km2 > MOST_KM2:
        text = _("The map shows {km2} km², and a search covers at most {most} km². Zoom in, and ask again.")
        raise InputError(text.format(km2=number(view.km2), most=number(MOST_KM2)))
    return _findings(overpass.ask(_features_online, view, _tags_for(view), monitor=monitor), view)


def search_extract(name: str, content: bytes, view: Box | None, monitor: Monitor) -> Findings:
    """With no `view`, the whole file."""
    return _findings(run_alone(_features_in_extract, name, content, view, _tags_for(view), monitor=monitor), view)


def _features_online(view: Box, tags: Tags) -> list[Feature]:
    # Imported here, in the worker, to keep OSMnx and its settings out of the caller's process.
    from biosc.importing.osm_features import features_online

    return features_online(view, tags)


def _features_in_extract(name: str, content: bytes, view: Box | None, tags: Tags, monitor: Monitor) -> list[Feature]:
    from biosc.importing.osm_features import features_in_extract

    return features_in_extract(name, content, view, tags)


def _tags_for(view: Box | None) -> Tags:
    return _WORKS_TAGS | _FOREST_TAGS if _suits_forests(view) else _WORKS_TAGS


def _suits_forests(view: Box | None) -> bool:
    return view is not None and view.km2 <= MOST_FOREST_KM2


def _findings(features: Sequence[Feature], view: Box | None) -> Findings:
    notes = []
    if not _suits_forests(view):
        text = _("Forest stands are looked for only in a view of up to {most} km². Zoom in, and ask again.")
        notes.append(text.format(most=number(MOST_FOREST_KM2)))
    every_find = sorted(_finds(features), key=lambda find: -find.area_ha)
    finds = {}
    for category in CATEGORIES:
        found = [find for find in every_find if find.category == category]
        if len(found) > MOST_OF_A_CATEGORY:
            text = _("{category}: only the largest {most} of {count} are shown.")
            notes.append(
                text.format(category=_(category.label), most=number(MOST_OF_A_CATEGORY), count=number(len(found)))
            )
        if found:
            finds[category] = found[:MOST_OF_A_CATEGORY]
    return Findings(finds, notes)


def _finds(features: Sequence[Feature]) -> list[Find]:
    finds = []
    for osm_id, tags, shape in features:
        if category := category_of(tags):
            name = " ".join((tags.get("name") or tags.get("operator") or "").split())
            lat, lon = anchors(np.array([shape]))[0].round(5).tolist()
            hectares = area_ha(shape) if shape.area else 0
            finds.append(Find(osm_id, category, name, lat, lon, shape, hectares))
    return finds


def new_to(study: Study, findings: Findings) -> Findings:
    """The findings but for those where the study has a site already."""
    places = study.tables["sites"][["lat", "lon"]].dropna().to_numpy(float)

    def is_new(find: Find) -> bool:
        nearby = places[np.abs(places[:, 0] - find.lat) < 0.001]
        return not (straight_km((find.lat, find.lon), nearby) < _SAME_PLACE_KM).any()

    finds = {category: list(filter(is_new, found)) for category, found in findings.finds.items()}
    return replace(findings, finds={category: found for category, found in finds.items() if found})


def with_finds(study: Study, picked: Sequence[tuple[Find, str]], starting_rows: StartingRows) -> Study:
    """Add each find as a site of the kind beside it. Its position is marked with its source."""
    if len(study.tables["sites"]) + len(picked) > MAX_SITES:
        raise InputError(_("A study holds at most {limit} sites. Pick fewer.").format(limit=number(MAX_SITES)))
    ids, declared = free_ids(study), study.schema.table("sites")
    sites, marks = [], []
    for find, kind_name in picked:
        kind, id = study.schema.kind(kind_name), next(ids[kind_name])
        site: Cells = {"id": id, "name": find.name or f"{_(kind.label)} {id}", "kind": kind.name}
        if kind.is_land and find.shape.area:
            site |= outline_values(find.shape)
        site |= {"lat": find.lat, "lon": find.lon}
        sites.append(site)
        credit = _("© OpenStreetMap contributors (ODbL), {element}.").format(element=find.osm_id)
        marks += mark_rows(declared, [site], Mark("sourced", credit))
    return with_marks(add_sites(study, sites, starting_rows), marks)
