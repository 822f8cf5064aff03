"""A cogeneration study small enough to work by hand."""

from tests.support.studies import study_of, with_csv

TECHNOLOGIES = (
    "id,role,power_mw,steam_t_per_h,steam_per_t_bagasse,season_kwh_per_t_steam,offseason_kwh_per_t_steam,"
    "own_use_kwh_per_t,auxiliary_share,investment_usd_per_kw,fixed_share,usd_per_mwh"
    " | old,tributary,,,2,60,0,20,0,0,0,0 | new,bio_power,10,100,2,100,250,20,0.1,1000,0.02,5"
)


def hand_case(**settings):
    """Worked in docs/models/cogeneration.md. Each mill grinds 100,000 t of cane, with 7,000 t of surplus bagasse."""
    sites = {"FA": "field", "FB": "field", "A": "mill", "B": "mill"}
    km = {("FA", "A"): 5, ("FB", "B"): 5, ("FA", "B"): 45, ("FB", "A"): 45, ("A", "B"): 40}
    base = {"discount_rate": 0, "life_years": 20, "fuel_usd_per_t": 400}
    return with_csv(
        study_of("cogeneration", sites, km, **base | settings),
        materials="id,type,moisture_wet,density_t_per_m3 | cane,cane,0.7,0.4 | bagasse,bagasse,0.5,0.2 "
        "| straw,straw,0.2,0.1 | piled,fuel,0.5,0.2 | bales,fuel,0.2,0.2",
        supply="site,material,tonnes,usd_per_t | FA,cane,100000,0 | FB,cane,100000,0 | FB,straw,5000,10",
        mills="site,cane_capacity_t,installed_mw,steam_per_t_cane | A,100000,5,0.4 | B,100000,5,0.4",
        technologies=TECHNOLOGIES,
        depots="id,capacity_t,loss,investment_usd,usd_per_t | yard,20000,0.1,100000,2",
        conversions="depot,input,output | yard,bagasse,piled | yard,straw,bales",
        bands="from_km,fixed_usd_per_t,usd_per_t_km | 0,0,0.2",
        fleet="id,count,payload_t,loading_hours,price_usd | t,5,20,0.75,100000",
    )
