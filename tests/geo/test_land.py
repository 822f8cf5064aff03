import shapely

import biosc
from biosc.geo.land import province_at


def test_each_capital_shades_its_own_province_even_on_a_border():
    sites = biosc.open_study("argentina-ethanol").sites
    found = {id: province_at(site["lat"], site["lon"], site["name"]) for id, site in sites.items()}
    assert len({province.wkb for province in found.values()}) == 24
    # Viedma is across a river from Buenos Aires; Valcheta is well inside Río Negro.
    assert found["RN"].contains(shapely.Point(-66.15, -40.68))
