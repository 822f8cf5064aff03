"""OpenStreetMap's tags, as its wiki defines them."""

import math

import pytest

from biosc.roads import tags
from biosc.roads.paving import surface_named
from biosc.roads.tags import BACKWARD, FORWARD, Access


def tagged(text):
    return dict(tag.replace("~", " ").split("=") for tag in text.split())


def road(text, side=FORWARD):
    return tags.passage({"highway": "tertiary"} | tagged(text), side)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("highway=primary_link", "primary"),
        ("highway=footway", None),
        ("access=private", None),
        ("hgv=no", None),
        ("access=no hgv=yes", "tertiary"),
        ("motorcar=no", None),
        ("motorcar=no hgv=designated", "tertiary"),
        ("motor_vehicle=no motorcar=yes", None),
        ("motor_vehicle=agricultural;forestry", "track"),
        ("area=yes", None),
        ("highway=service service=emergency_access", None),
        ("smoothness=impassable", None),
        ("oneway=reversible", None),
        ("oneway=alternating", "tertiary"),
        ("route=ferry", "ferry"),
        ("route=ferry foot=yes", None),
        ("route=ferry foot=yes motorcar=yes", "ferry"),
        ("route=ferry motorcar=yes hgv=no", None),
    ],
)
def test_which_ways_a_truck_may_use(text, expected):
    assert getattr(road(text), "road_class", None) == expected


@pytest.mark.parametrize("value", ["destination", "delivery", "customers", "permit", "discouraged", "unsuitable"])
def test_roads_with_no_through_route(value):
    assert road(f"hgv={value}").no_through
    assert road(f"access={value}").no_through
    assert not road(f"access={value} hgv=yes").no_through


@pytest.mark.parametrize(
    ("text", "open_sides"),
    [
        ("hgv:forward=no", [BACKWARD]),
        ("vehicle:backward=no", [FORWARD]),
        ("access=no hgv:backward=yes", [BACKWARD]),
        ("oneway:motor_vehicle=-1", [BACKWARD]),
        ("oneway=yes oneway:hgv=no", [FORWARD, BACKWARD]),
    ],
)
def test_access_by_direction(text, open_sides):
    assert [side for side in (FORWARD, BACKWARD) if road(text, side)] == open_sides


@pytest.mark.parametrize(
    ("text", "max_t", "max_m"),
    [
        ("maxweight=7,5~t maxheight=3.8~m", 7.5, 3.8),
        ("maxweight=3500~kg maxheight=12'6\"", 3.5, 3.81),
        ("maxweight=10~st maxheight=4.5 maxheight:physical=4.2", 9.072, 4.2),
        ("maxweight=30 maxweightrating:hgv=12 maxheight:backward=3", 12, math.nan),
        ("maxweight=none maxheight=default", math.nan, math.nan),
    ],
)
def test_limits_in_their_units(text, max_t, max_m):
    assert (road(text).max_t, road(text).max_m) == pytest.approx((max_t, max_m), abs=0.001, nan_ok=True)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("barrier=gate", None),
        ("barrier=cattle_grid", None),
        ("barrier=bollard", Access.BARRED),
        ("barrier=bollard motor_vehicle=yes", None),
        ("barrier=gate locked=yes", Access.BARRED),
        ("barrier=lift_gate access=private", Access.BARRED),
        ("barrier=gate access=delivery", Access.NO_THROUGH),
    ],
)
def test_barriers(text, expected):
    assert getattr(tags.barrier(tagged(text)), "access", None) == expected


def test_surfaces():
    unpaved = ["fine_gravel", "asphalt;dirt", "Ripio", "Camino de Tierra", "sin pavimentar", "No pavimentado"]
    assert {surface_named(text) for text in unpaved} == {"unpaved"}
    assert {surface_named(text) for text in ("concrete:plates", "grass_paver", "Hormigón", "PAVIMENTO")} == {"paved"}
    found = [road(text).surface for text in ("", "highway=track", "highway=track tracktype=grade1")]
    assert found == ["untagged", "unpaved", "paved"]
