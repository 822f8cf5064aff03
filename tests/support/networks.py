"""Network studies small enough to work by hand."""

from tests.support.studies import study_of, supply_times, with_csv, with_futures

TRUCK = "id,payload_t,kmh,km_per_l,fuel_usd_per_l,wage_usd_per_h,loading_hours,upkeep_usd_per_km"
PLANT = "id,product,min_capacity,max_capacity,fixed_usd,usd_per_capacity,usd_per_t"
PLAIN = {"years": 1, "discount_rate": 0, "tax_rate": 0, "salvage_share": 0, "storage_days": 0}


def small(**settings):
    """A farm F and a market M, 100 km apart. A trip costs 50 in fuel, 60 in wages and 20 in upkeep: 6.5 USD/t."""
    sites, km = {"F": "mill", "M": "market"}, {("F", "M"): 100, ("M", "F"): 100}
    terms = {"years": 2, "discount_rate": 0.1, "tax_rate": 0.3, "salvage_share": 0.2} | settings
    return with_csv(
        study_of("network", sites, km, **terms),
        materials="id,disposal_usd_per_t | crop, | fuel, | waste,1",
        technologies=f"{PLANT} | still,fuel,0,5000,10000,20,10",
        recipes="technology,material,per_t | still,crop,-2 | still,waste,0.5",
        options="site,technology | F,still",
        supply="site,material,tonnes,usd_per_t | F,crop,4000,15",
        demand="site,material,tonnes,usd_per_t | M,fuel,1000,100",
        trucks=f"{TRUCK} | lorry,20,50,4,1,10,2,0.1",
        loads="truck,material | lorry,fuel",
    )


def two_routes():
    """The second route needs a further tonne of a crop that is not scarce, so it is 15 USD/t short."""
    return with_csv(
        small(screen_for="poor"),
        technologies=f"{PLANT} | still,fuel,0,5000,10000,20,10 | pot,fuel,0,5000,10,0,10",
        recipes="technology,material,per_t | still,crop,-2 | pot,crop,-3",
        options="site,technology | F,still | F,pot",
        harvests="id,material | poor,crop",
    )


def still(**demand):
    """A tonne of fuel earns 53 and a tonne of capacity costs 20. A poor year feeds 400 t, and any other 1,000 t."""
    study = small(**PLAIN)
    study = study.with_table("demand", study.table("demand").assign(**demand))
    return with_futures(study, poor=supply_times(0.2), none=supply_times(0))
