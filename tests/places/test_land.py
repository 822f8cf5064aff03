import subprocess
import sys

import pytest
import shapely

import biosc
from biosc.places.land import base_layer, province_at

# Entre Ríos, the Atlantic and Villa Clara. GEOS is at risk on a polygon's first use, so each round has new polygons.
FIRST_QUESTIONS_AT_ONCE = """
import threading
from concurrent.futures import ThreadPoolExecutor
import numpy as np
from biosc.places import land

points, together = np.array([[-32, -59], [-35, -50], [22.4, -80]] * 20), threading.Barrier(8)

def ask(_):
    together.wait()
    return land.at_sea(points).tolist()

for _ in range(30):
    land._index.cache_clear()
    land._index("land")
    with ThreadPoolExecutor(8) as threads:
        assert list(threads.map(ask, range(8))) == [[False, True, False] * 20] * 8
"""


def test_each_capital_shades_its_own_province_even_on_a_border():
    sites = biosc.open_study("argentina-ethanol").sites
    found = {id: province_at(site["lat"], site["lon"], site["name"]) for id, site in sites.items()}
    assert len({province.wkb for province in found.values()}) == 24
    # Viedma is across a river from Buenos Aires; Valcheta is well inside Río Negro.
    assert found["RN"].contains(shapely.Point(-66.15, -40.68))


def test_browsers_that_ask_at_the_same_moment_do_not_crash_the_process():
    finished = subprocess.run([sys.executable, "-c", FIRST_QUESTIONS_AT_ONCE], capture_output=True, text=True)
    assert (finished.returncode, finished.stderr) == (0, "")


@pytest.mark.parametrize(
    ("lat", "lon", "river"),
    [(-25.28, -57.64, "Paraguay"), (-32.94, -60.63, "Paraná"), (-15.6, -56.1, "Cuiabá"), (-31.4, -58.0, "Uruguay")],
    ids=["Asunción", "Rosario", "Cuiabá", "Concordia"],
)
def test_towns_stand_on_their_own_rivers(lat, lon, river):
    rivers = base_layer("rivers")
    nearest = shapely.distance(rivers["geometry"], shapely.Point(lon, lat)).argmin()
    assert rivers["name"].iloc[nearest] == river
