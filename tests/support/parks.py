"""A plantation study small enough to work by hand."""

from tests.support.studies import study_of, with_csv

MATERIALS = "id,type,moisture_wet,haul_usd_per_t_km | chips,biomass,0.5,0.1 | pellets,pellets,0.1,0.1"
ENERGY = "site,heat_usd_per_mwh,most_heat_mwh,power_usd_per_mwh,bought_heat_usd_per_mwh,bought_power_usd_per_mwh"
PLANT = (
    "id,product,capacity,power_efficiency,heat_efficiency,min_use,moisture_limit,power_mwh_per_t,"
    "investment_usd,fixed_usd,variable_usd"
)
REGIME = (
    "id,material,rotation_years,cuts,dry_t_per_ha,loss_per_cut,planting_usd_per_ha,upkeep_usd_per_ha,harvest_usd_per_t"
)


def one_park(years=3, **tables):
    """A sawmill, a stand and a market, each 10 km from the park P."""
    sites = {"W": "sawmill", "R": "stand", "M": "market", "P": "plant_site"}
    base = {
        "materials": MATERIALS,
        "supply": "site,material,tonnes,usd_per_t | W,chips,1000,5",
        "energy": f"{ENERGY} | P,50,1e5,100,50,100",
        "technologies": f"{PLANT} | boiler,heat,1,0,0.9,0,,0,100000,10000,2",
    }
    study = study_of("plantation", sites, {("W", "P"): 10, ("R", "P"): 10, ("P", "M"): 10}, years=years)
    return with_csv(study.with_site("R", area_ha=20), **base | tables)
