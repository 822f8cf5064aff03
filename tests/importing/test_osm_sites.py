import gzip

import pytest

import biosc
from biosc.errors import DownloadError, InputError
from biosc.importing import osm_sites
from biosc.importing.osm_sites import Box, category_of, new_to, search_extract, search_online, with_finds
from biosc.models.registry import MODELS
from biosc.progress import Monitor
from biosc.study.marks import marks_of
from biosc.study.placeholders import placeholders
from tests.support.overpass import elements, osm_xml, square

VIEW = Box(-58.2, -31.5, -58.0, -31.3)
WAYS = (
    ({"craft": "sawmill", "name": "La Unión"}, square(-31.40, -58.10, 0.001)),
    ({"landuse": "forest"}, square(-31.35, -58.15, 0.01)),
    ({"power": "plant", "plant:source": "solar"}, square(-31.45, -58.05, 0.001)),
    ({"craft": "sawmill", "name": "Out of view"}, square(-30.0, -58.1, 0.001)),
)


def ids(findings):
    return {category.label: [find.osm_id for find in found] for category, found in findings.finds.items()}


@pytest.fixture(scope="module")
def findings():
    return search_extract("near.osm.gz", gzip.compress(osm_xml(*WAYS)), VIEW, Monitor())


@pytest.mark.parametrize(
    ("tags", "category"),
    [
        ({"industrial": "sawmill"}, osm_sites.SAWMILLS),
        ({"man_made": "works", "product": "ethanol; Cane_Sugar"}, osm_sites.SUGAR_MILLS),
        ({"man_made": "works", "product": "wood_pellets"}, osm_sites.PELLET_PLANTS),
        ({"man_made": "works", "product": "plywood"}, osm_sites.BOARD_PLANTS),
        ({"power": "plant", "plant:source": "gas;biomass"}, osm_sites.BIOMASS_PLANTS),
        ({"man_made": "works", "product": "cement"}, None),
        ({"man_made": "works"}, None),
        ({"power": "plant", "plant:source": "gas"}, None),
    ],
)
def test_tags_name_a_category(tags, category):
    assert category_of(tags) == category


def test_each_model_has_a_kind_for_what_supplies_it():
    supplied_by = {"prices": "sawmill", "plantation": "sawmill", "network": "sawmill", "bagasse": "tributary"}
    for name, model in MODELS.items():
        kind = osm_sites.SAWMILLS.kind_in(model.schema) or osm_sites.SUGAR_MILLS.kind_in(model.schema)
        assert kind.name == supplied_by.get(name, "mill")


def test_an_extract_gives_what_is_in_view(findings):
    assert ids(findings) == {"Sawmills": ["way/1"], "Forest stands": ["way/2"]}


def test_picked_finds_join_with_their_credit_and_placeholders_and_are_not_offered_again(findings):
    (sawmill,), (forest,) = findings.finds.values()
    picked = [(sawmill, "sawmill"), (forest, "stand")]
    study = with_finds(biosc.blank_study("prices"), picked, MODELS["prices"].starting_rows)
    mill, stand = study.sites["W1"], study.sites["S1"]
    assert (mill["name"], mill["lat"], mill["lon"], mill["area_ha"]) == ("La Unión", -31.3995, -58.0995, None)
    # A hundredth of a degree is 1,109 m by 951 m there.
    assert stand["area_ha"] == pytest.approx(105.5, rel=0.005)
    assert "OpenStreetMap contributors (ODbL), way/1" in marks_of(study, "sites")[mill["row"], "lat"].note
    assert ("supply", "tonnes") in {(one.table, one.column) for one in placeholders(study)}
    assert new_to(study, findings).finds == {}


def test_a_wide_view_asks_the_server_once_and_for_no_forests(overpass):
    sugar_mill = {"type": "node", "id": 99, "lat": -31, "lon": -58, "tags": {"man_made": "works", "product": "sugar"}}
    overpass.reply = {"elements": [*elements(*WAYS), sugar_mill]}
    wide = search_online(Box(-59, -32, -57.5, -30.5), Monitor())
    assert ids(wide) == {"Sawmills": ["way/1"], "Sugar mills": ["node/99"]}
    assert "Zoom in" in wide.notes[0]
    (query,) = overpass.queries
    assert "['craft'='sawmill']" in query
    assert "forest" not in query


def test_a_whole_country_is_refused_before_any_request(overpass):
    with pytest.raises(InputError, match="at most 250,000 km²"):
        search_online(Box(-70, -40, -55, -25), Monitor())
    assert overpass.queries == []


def test_an_empty_reply_is_no_failure_but_an_error_is(overpass):
    overpass.script = [500]
    with pytest.raises(DownloadError, match="error 500"):
        search_online(VIEW, Monitor())
    assert search_online(VIEW, Monitor()).finds == {}


def test_a_file_that_is_no_extract_is_named():
    with pytest.raises(InputError, match=r"sites\.osm is not an OpenStreetMap file"):
        search_extract("sites.osm", b"name,lat,lon", VIEW, Monitor())


@pytest.mark.slow
def test_north_bayreuth_has_its_sawmill_and_forests(outside):
    content = (outside / "osm" / "north-bayreuth.osm.gz").read_bytes()
    found = search_extract("north-bayreuth.osm.gz", content, Box(11.4, 49.9, 11.7, 50.1), Monitor())
    assert ("way/104011901", "Holz Lehnert oHG") in [(one.osm_id, one.name) for one in found.finds[osm_sites.SAWMILLS]]
    assert found.finds[osm_sites.FORESTS][0].area_ha > 10
