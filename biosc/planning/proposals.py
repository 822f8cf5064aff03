"""Candidate sites for a study that has supply but no list of places: on the roads, near the biomass."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely

from biosc.distance.sources import STRAIGHT, study_road_map
from biosc.errors import InputError, Problem, raise_errors
from biosc.files.disk import read_bytes
from biosc.i18n import _, listed, number
from biosc.models.common.base import Siting
from biosc.models.registry import MODELS
from biosc.places.centres import centres
from biosc.places.land import at_sea
from biosc.places.measure import plane_scale, to_plane
from biosc.places.towns import nearest_towns
from biosc.progress import Monitor
from biosc.study.common import MAX_SITES
from biosc.study.editing import add_sites, free_ids
from biosc.study.marks import Mark, mark_rows, with_marks
from biosc.study.reference_layers import Features, read_features, title_of
from biosc.study.study import Study
from biosc.study.unplaced import require_positions
from biosc.study.validation import validate

MOST_PROPOSALS = 300
# The roads are tried where they pass each supplier, and each point of a grid with this many on a side.
_GRID_SIDE = 70
# The grid reaches this share of its size past the suppliers, and at least so many degrees.
_GRID_MARGIN, _LEAST_MARGIN_DEGREES = 0.1, 0.1
_NAMED_WITHIN_KM = 30
_DECIMALS = 5


@dataclass(frozen=True)
class Proposal:
    """A place for a candidate. It is the nearest of its kind to `tonnes` of supply a year."""

    lat: float
    lon: float
    town: str
    tonnes: float


@dataclass(frozen=True)
class Proposed:
    """The largest first, with what the user should know of them."""

    kind: str
    places: list[Proposal]
    notes: list[Problem]


def siting_of(study: Study) -> Siting:
    """Raises `InputError` for a model that does not choose among sites."""
    if not (siting := MODELS[study.model].siting):
        able = [name for name, model in MODELS.items() if model.siting]
        raise InputError(_("This model does not choose among sites. These do: {models}.").format(models=listed(able)))
    return siting


def layers_named(study: Study, names: Iterable[str]) -> dict[str, Features]:
    """Each is the title of one of the study's reference layers, or else the path of a GIS file."""
    own = {title_of(file).casefold(): (file, content) for file, content in study.reference_layers.items()}
    return {name: read_features(*own.get(name.casefold()) or (name, read_bytes(Path(name)))) for name in names}


def propose(
    study: Study, kind: str, count: int, excluded: Mapping[str, Features], margin_km: float, monitor: Monitor
) -> Proposed:
    """Up to `count` places for sites of a kind, which fill the gaps between those that the study has.

    None lies in a shape of the `excluded` layers, which go by their titles, or within `margin_km` of one.
    """
    require_positions(study)
    _refuse_bad_request(study, kind, count, margin_km)
    supply = {site: tonnes for site, tonnes in sorted(siting_of(study).supply_t(study).items()) if tonnes > 0}
    if not supply:
        raise InputError(_("Candidates are proposed from where the biomass is. Add or import the supply first."))
    sources, tonnes = _points(study, list(supply)), np.array(list(supply.values()))

    spots = _spots_on_the_roads(study, sources, monitor)
    notes = []
    if not siting_of(study).can_build(study, kind):
        text = _(
            "Nothing can be built at these sites yet. Add a technology of this type, and say that it may stand there."
        )
        notes.append(Problem(text, "warning"))
    for title, layer in excluded.items():
        spots = spots[~_is_near(spots, layer.shapes, margin_km)]
        if not margin_km and (shapely.get_dimensions(layer.shapes) < 2).any():
            text = _("The points and lines of “{layer}” exclude nothing without a margin.")
            notes.append(Problem(text.format(layer=title), "warning"))
    if not len(spots):
        raise InputError(_("No road near the supply lies outside the excluded areas."))

    chosen, gathered = centres(sources, tonnes, spots, count, _points(study, study.site_ids(kind)), monitor)
    if len(chosen) < count:
        text = _("Found {found} of {count}: no other place on the roads is nearer to any supplier.")
        notes.append(Problem(text.format(found=number(len(chosen)), count=number(count)), "warning"))
    towns = nearest_towns(spots[chosen], _NAMED_WITHIN_KM)
    places = map(Proposal, *spots[chosen].T.tolist(), towns, gathered.tolist())
    return Proposed(kind, sorted(places, key=lambda place: -place.tonnes), notes)


def _refuse_bad_request(study: Study, kind: str, count: int, margin_km: float) -> None:
    kinds = siting_of(study).kinds
    if kind not in kinds:
        raise InputError(_("“{text}” is not one of: {choices}.").format(text=kind, choices=", ".join(kinds)))
    most = min(MOST_PROPOSALS, MAX_SITES - len(study.tables["sites"]))
    if not 1 <= count <= most:
        raise InputError(_("Ask for between 1 and {most} candidates.").format(most=number(most)))
    if not 0 <= margin_km < np.inf:
        raise InputError(_("The margin must be a distance of zero or more."))
    raise_errors(validate(study))


def _points(study: Study, ids: list[str]) -> np.ndarray:
    return np.array([(study.sites[id]["lat"], study.sites[id]["lon"]) for id in ids], float).reshape(-1, 2)


def _spots_on_the_roads(study: Study, sources: np.ndarray, monitor: Monitor) -> np.ndarray:
    """Where distances are all straight lines there are no roads, and any dry land will do."""
    least, most = sources.min(axis=0), sources.max(axis=0)
    margin = max(_GRID_MARGIN * (most - least).max(), _LEAST_MARGIN_DEGREES)
    lats, lons = np.linspace(least - margin, most + margin, _GRID_SIDE).T
    grid = np.stack(np.meshgrid(lats.clip(-85, 85), lons.clip(-180, 180)), axis=-1).reshape(-1, 2)
    tried = np.vstack([sources, grid])
    if study.roads.sources == (STRAIGHT,):
        spots = tried[~at_sea(tried)]
    else:
        on_road, access_km, _method = study_road_map(study, monitor).snap(tried)
        spots = on_road[np.isfinite(access_km)]
    if not len(spots):
        raise InputError(_("No known road passes near the supply. Add roads on the Roads page."))
    return np.unique(spots.round(_DECIMALS), axis=0)


def _is_near(points: np.ndarray, shapes: np.ndarray, margin_km: float) -> np.ndarray:
    """Whether each (lat, lon) lies in one of some shapes in degrees, or within the margin of one."""
    # A long edge that is straight in degrees is bent in the plane.
    shapes = shapely.segmentize(shapes, 0.1)
    index = shapely.STRtree(shapely.transform(shapes, lambda lon_lat: to_plane(lon_lat[:, ::-1])))
    near = index.query(shapely.points(to_plane(points)), "dwithin", margin_km * plane_scale(points[:, 0]))[0]
    return np.isin(np.arange(len(points)), near)


def with_proposed(study: Study, proposed: Proposed, only_there: bool = False) -> Study:
    """The study with a site at each place, its position marked as assumed.

    With `only_there`, what could be built at every site can then be built only at the sites of this kind.
    """
    if not proposed.places:
        return study
    ids, label = free_ids(study)[proposed.kind], _(study.schema.kind(proposed.kind).label)
    sites = []
    for place, id in zip(proposed.places, ids, strict=False):
        name = f"{place.town} ({id})" if place.town else f"{label} {id}"
        sites.append({"id": id, "name": name, "kind": proposed.kind, "lat": place.lat, "lon": place.lon})
    mark = Mark("assumed", _("Proposed by biosc, from the supply and the roads. Nobody has checked the land."))
    added = add_sites(study, sites, MODELS[study.model].starting_rows)
    if only_there:
        added = siting_of(study).confined(added, proposed.kind)
    return with_marks(added, mark_rows(study.schema.table("sites"), sites, mark))
