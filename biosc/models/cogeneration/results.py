"""A solution read as tables and headline figures."""

from collections import defaultdict

from biosc.errors import Problem
from biosc.i18n import N_
from biosc.models.cogeneration.chain import Chain, is_a_build
from biosc.models.cogeneration.energy import energy_rows
from biosc.models.common.base import Answer, Chart, Distances, Kpi, cost_rows, result_tables
from biosc.models.common.columns import (
    COSTS,
    DUST_T,
    INVESTMENT,
    MATERIAL,
    SITE,
    TECHNOLOGY,
    amounts,
    builds_table,
    flows_table,
    price_column,
    prices_table,
    states_table,
)
from biosc.models.common.haulage.outputs import SEASON, TRIP_CHARTS, TripCount, TruckCount
from biosc.models.common.haulage.rules import read_haulage
from biosc.solver.margins import Worth
from biosc.solver.modelling import Model, amount
from biosc.study.rows import by_table, table_of
from biosc.study.schema import Column, Row, Table

_ROLES = (N_("tributary"), N_("bio-power plant"))


RESULTS = (
    flows_table(SEASON),
    builds_table(SEASON),
    Table(
        "operation",
        N_("Mills"),
        N_("Each mill's technology, steam and power."),
        (
            SITE,
            TECHNOLOGY,
            Column("depot", N_("Depot"), "text", refers="depots"),
            *amounts(
                "t",
                cane_t=N_("Cane milled"),
                boiler_t=N_("Bagasse burnt in season"),
                unused_t=N_("Bagasse unused"),
                season_steam_t=N_("Steam in season"),
                offseason_steam_t=N_("Steam out of season"),
            ),
            *amounts(
                "MWh",
                season_mwh=N_("Generated in season"),
                offseason_mwh=N_("Generated out of season"),
                grid_mwh=N_("To the grid"),
            ),
        ),
    ),
    Table(
        "treated",
        N_("Depots"),
        N_("What each depot takes in, puts out and loses."),
        (
            SITE,
            Column("input", N_("Input"), "text", refers="materials"),
            Column("output", N_("Output"), "text", refers="materials"),
            *amounts("t", input_t=N_("Taken in"), output_t=N_("Put out"), lost_t=N_("Lost in storage")),
        ),
    ),
    Table(
        "fuel",
        N_("Off-season fuel"),
        N_("What each bio-power plant burns out of season."),
        (SITE, MATERIAL, *amounts("t", burnt_t=N_("Burnt"), left_t=N_("Left over"))),
    ),
    Table(
        "energy",
        N_("From field to grid"),
        N_("The heating value of the dry matter, followed to its end."),
        (
            Column("source", N_("From"), "text"),
            Column("target", N_("To"), "text"),
            Column("gwh", N_("Energy"), unit="GWh"),
        ),
    ),
    table_of(TripCount),
    table_of(TruckCount),
    Table(
        "purchases",
        N_("Trucks to buy"),
        N_("Beyond the fleet at hand."),
        (
            Column("truck", N_("Truck"), "text", refers="fleet"),
            Column("count", N_("Trucks"), "integer"),
            INVESTMENT,
        ),
    ),
    prices_table(
        SEASON,
        price_column(
            N_("A further tonne"),
            N_("What a further tonne there would save, with the same plants, depots and assignment."),
        ),
    ),
    states_table(SEASON, _ROLES),
    COSTS,
)
KPIS = (
    Kpi(
        "net_cost_usd",
        N_("Net yearly cost"),
        "USD",
        N_("All costs less the value of the power. Below zero, the chain pays."),
        better="lower",
    ),
    Kpi("investment_musd", N_("Investment"), N_("M USD"), N_("In plants, depots and trucks."), 1),
    Kpi("plants", N_("Bio-power plants"), ""),
    Kpi("grid_gwh", N_("To the grid"), "GWh", N_("In and out of season."), 1, "higher"),
    Kpi("fuel_saved_t", N_("Fuel saved"), "t", N_("What the grid would burn for that power."), better="higher"),
    Kpi("trucks_bought", N_("Trucks to buy"), "", better="lower"),
)
CHARTS = (
    Chart(N_("From field to grid"), "energy", "sankey", "source", "gwh", "target", N_("No cane is milled.")),
    Chart(N_("Yearly costs"), "costs", "bars", "item", "usd"),
    Chart(N_("Power to the grid"), "operation", "bars", "site", "grid_mwh", "technology"),
    Chart(N_("Fuel made in depots"), "treated", "bars", "site", "output_t", "output", N_("No depot is used.")),
    Chart(
        N_("Fuel burnt out of season"),
        "fuel",
        "bars",
        "site",
        "burnt_t",
        "material",
        N_("Nothing is generated out of season."),
    ),
    *TRIP_CHARTS,
)


def read_plan(chain: Chain, distances: Distances, model: Model, worth: Worth, problems: list[Problem]) -> Answer:
    rows: dict[str, list[Row]] = defaultdict(list)
    shipped, trips, trucks = read_haulage(model, chain.trips, chain.fleet)
    rows |= by_table([*trips, *trucks])
    for haul, tonnes in shipped.items():
        route = {"from": haul[0], "to": haul[1], "material": haul[2], "period": 1}
        rows["flows"].append(
            route | {"tonnes": tonnes, "km": distances[haul[:2]], "cost": tonnes * chain.tariffs[haul]}
        )
    _read_mills(chain, model, rows)
    for (site, role, depot, input, output), per_t in chain.yields.items():
        if taken := amount(model.treated_t[site, role, depot, input, output]):
            lost = taken * per_t * chain.depots[site, depot]["loss"]
            rows["treated"].append(
                {
                    "site": site,
                    "input": input,
                    "output": output,
                    "input_t": taken,
                    "output_t": taken * per_t,
                    "lost_t": lost,
                }
            )
    for id, bought in model.bought.items():
        if count := round(bought.value):
            rows["purchases"].append(
                {"truck": id, "count": count, "investment_usd": count * (chain.fleet[id].price_usd or 0)}
            )
    rows["prices"] = [
        {"site": site, "material": material, "period": 1, "price": usd} for (site, material), usd in worth.items()
    ]
    rows["energy"] = energy_rows(chain, rows)
    costs = _costs(chain, rows)
    rows["costs"] = cost_rows(costs)
    grid = sum(mill["grid_mwh"] for mill in rows["operation"])
    kpis = {
        "net_cost_usd": sum(costs.values()),
        "haulage_usd": costs["haulage"],
        "investment_musd": sum(row["investment_usd"] for row in rows["builds"] + rows["purchases"]) / 1e6,
        "plants": sum(row["state"] == _ROLES[1] for row in rows["states"]),
        "grid_gwh": grid / 1000,
        "fuel_saved_t": grid * chain.settings["fuel_t_per_mwh"],
        "trucks": sum(row["trucks"] for row in rows["trucks"]),
        "trucks_bought": sum(row["count"] for row in rows["purchases"]),
    }
    return Answer(result_tables(RESULTS, rows), kpis, problems)


def _read_mills(chain: Chain, model: Model, rows: dict[str, list[Row]]) -> None:
    depot_at = {
        site: chain.depots[site, id] for (site, _role, id), built in model.has_depot.items() if built.value > 0.5
    }
    for key, plant in chain.plants.items():
        if model.has_plant[key].value < 0.5:
            continue
        site, depot = key[0], depot_at.get(key[0])
        burnt = {fuel: amount(model.burnt_t[*key, fuel]) if plant["bio_power"] else 0 for fuel in chain.fuels}
        cane, steam, season = (
            amount(variable[key]) for variable in (model.cane_t, model.season_steam_t, model.season_mwh)
        )
        offseason = amount(model.offseason_mwh[key]) if plant["bio_power"] else 0
        rows["operation"].append(
            {
                "site": site,
                "technology": plant["id"],
                "depot": depot and depot["id"],
                "cane_t": cane,
                "boiler_t": steam / plant["steam_per_t_bagasse"],
                "unused_t": amount(model.unused_t[site, plant["role"]]),
                "season_steam_t": steam,
                "offseason_steam_t": sum(chain.steam_per_t(plant, fuel) * tonnes for fuel, tonnes in burnt.items()),
                "season_mwh": season,
                "offseason_mwh": offseason,
                "grid_mwh": (1 - plant["auxiliary_share"]) * (season + offseason)
                - plant["own_use_kwh_per_t"] * cane / 1000,
            }
        )
        for fuel, tonnes in burnt.items():
            if plant["bio_power"] and tonnes + (left := amount(model.left_t[site, fuel])) > DUST_T:
                rows["fuel"].append({"site": site, "material": fuel, "burnt_t": tonnes, "left_t": left})
        rows["states"].append({"site": site, "period": 1, "state": _ROLES[plant["bio_power"]]})
        if is_a_build(plant):
            rows["builds"].append(_build(site, plant, plant["power_mw"], "MW"))
        if depot:
            rows["builds"].append(_build(site, depot, depot["capacity_t"], N_("t/season")))


def _build(site: str, what: Row, capacity: float, unit: str) -> Row:
    size = {"count": 1, "capacity": capacity, "unit": unit, "investment_usd": what["investment_usd"]}
    return {"site": site, "technology": what["id"], "name": what["name"] or what["id"], "period": 1, **size}


def _costs(chain: Chain, rows: dict[str, list[Row]]) -> dict[str, float]:
    mills, yearly = rows["operation"], chain.yearly_share("life_years")
    plants = [chain.plants[mill["site"], mill["technology"]] for mill in mills]
    depots = {mill["site"]: chain.depots[mill["site"], mill["depot"]] for mill in mills if mill["depot"]}
    gathered = [flow for flow in rows["flows"] if flow["from"] not in chain.mills]
    return {
        N_("plant investment"): yearly * sum(plant["investment_usd"] for plant in plants),
        N_("depot investment"): yearly * sum(depot["investment_usd"] for depot in depots.values()),
        N_("truck investment"): chain.yearly_share("truck_life_years")
        * sum(row["investment_usd"] for row in rows["purchases"]),
        N_("plant operation"): sum(
            plant["fixed_share"] * plant["investment_usd"]
            + plant["usd_per_mwh"] * (mill["season_mwh"] + mill["offseason_mwh"])
            for plant, mill in zip(plants, mills, strict=True)
        ),
        N_("depot operation"): sum(depot["fixed_share"] * depot["investment_usd"] for depot in depots.values())
        + sum(depots[row["site"]]["usd_per_t"] * row["output_t"] for row in rows["treated"]),
        N_("gathering"): sum(
            chain.supply[flow["from"], flow["material"]]["usd_per_t"] * flow["tonnes"] for flow in gathered
        ),
        N_("haulage"): sum(flow["cost"] for flow in rows["flows"]),
        N_("value of power"): -chain.power_usd_per_mwh * sum(mill["grid_mwh"] for mill in mills),
    }
