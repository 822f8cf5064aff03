import numpy as np
import pytest

from biosc.roads.roadmap import RoadMap
from biosc.roads.trucks import Profile

BUENOS_AIRES = (-34.604, -58.382)
# The ten mills and Table 2-3 of Piedra Jiménez's thesis, with 95 km for the pair that it gives twice.
MILLS = [
    (22.593, -79.855),
    (22.784, -80.276),
    (22.378, -80.194),
    (22.383, -79.496),
    (22.743, -80.086),
    (22.674, -79.871),
    (22.673, -80.202),
    (22.434, -79.682),
    (22.598, -80.314),
    (22.857, -80.357),
]
THESIS_KM = (
    "57 56 52 33 11 63 27 55 68  72 109 25 54 40 84 37 20  83 55 64 49 60 40 75  "
    "85 63 111 25 103 120  62 54 60 46 36  62 37 53 63  87 15 43  78 95  40"
)


def route(start, end):
    return RoadMap(Profile()).routes(np.array([start, end]), np.array([[0, 1]])).iloc[0]


@pytest.mark.parametrize(
    ("start", "end", "km"),
    [
        (BUENOS_AIRES, (-31.417, -64.183), 700),
        ((-31.416, -58.088), (-32.485, -58.232), 141),
        (BUENOS_AIRES, (-26.824, -65.223), 1240),
    ],
)
def test_known_road_distances(start, end, km):
    found = route(start, end)
    assert (found["method"], found["km"]) == ("main", pytest.approx(km, rel=0.05))


def test_other_continents_have_roads_too():
    # Madrid and Barcelona are 505 km apart.
    found = route((40.417, -3.704), (41.387, 2.17))
    assert found["method"] == "main"
    assert 505 < found["km"] < 1.3 * 505


def test_villa_clara_against_the_thesis():
    found = RoadMap(Profile()).routes(np.array(MILLS), np.transpose(np.triu_indices(10, 1)))
    errors = np.abs(found["km"] / np.array(THESIS_KM.split(), float) - 1)
    assert len(errors.dropna()) == 45
    assert errors.median() <= 0.12
    assert errors.max() <= 0.70
    assert set(found["method"]) == {"main", "estimate"}


@pytest.mark.parametrize(
    "across",
    [(BUENOS_AIRES, (-34.46, -57.84)), ((-29.144, -59.265), (-29.15, -59.65)), ((-31.8, -58.2), (-31.8, -57.9))],
)
def test_a_detour_round_water_is_real_and_is_not_estimated_away(across):
    found = route(*across)
    assert found["method"] == "main"
    assert found["km"] > 100


@pytest.mark.parametrize(
    "unreachable", [(-54.8, -68.3), (-36.5, -55.9), (-40, -30)], ids=["Ushuaia", "offshore", "mid-ocean"]
)
def test_no_road_leads_over_the_sea(unreachable):
    assert route(BUENOS_AIRES, unreachable)["method"] == "none"
