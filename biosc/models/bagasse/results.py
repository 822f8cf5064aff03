"""A solution read as tables and headline figures."""

from collections import defaultdict

from biosc.errors import Problem
from biosc.i18n import N_, _, number
from biosc.models.bagasse.province import Province
from biosc.models.bagasse.tables import BAGASSE
from biosc.models.bagasse.technologies import Technology, season_mwh
from biosc.models.base import Answer, Chart, Distances, Kpi, cost_rows, result_tables
from biosc.models.columns import COSTS, DUST_T, SITE, flows_table, price_column, prices_table
from biosc.models.haulage.rules import read_haulage
from biosc.models.haulage.tables import SEASON, TRIP_CHARTS, TRIPS, TRUCKS
from biosc.solver.modelling import Model
from biosc.study.schema import Column, Row, Table
from biosc.study.study import Study

RESULTS = (
    flows_table(SEASON, Column("tariff", N_("Tariff"), unit="USD/t")),
    TRIPS,
    TRUCKS,
    Table(
        "plants",
        N_("Plants"),
        N_("Each bio-power plant's bagasse for the off-season."),
        (
            SITE,
            Column("own_t", N_("Own surplus"), unit="t"),
            Column("received_t", N_("Received"), unit="t"),
            Column("demand_t", N_("Demand"), unit="t"),
            Column("short_t", N_("Shortfall"), unit="t"),
            Column("days", N_("Off-season generation"), unit=N_("days")),
            Column("technology", N_("Technology"), "text", optional=True),
        ),
    ),
    Table(
        "energy",
        N_("Energy"),
        N_("By (B.11)–(B.14) in season, and from the bagasse burnt out of season."),
        (
            SITE,
            Column("generated_mwh", N_("Generated in season"), unit="MWh"),
            Column("season_mwh", N_("To the grid in season"), unit="MWh"),
            Column("offseason_mwh", N_("To the grid out of season"), unit="MWh"),
            Column("grid_mwh", N_("To the grid"), unit="MWh"),
            Column("fuel_saved_t", N_("Fuel saved"), unit="t"),
        ),
    ),
    prices_table(
        SEASON,
        price_column(
            N_("A further tonne"),
            N_(
                "What a further tonne of surplus at each mill would save, with the same assignment. "
                "Below zero, it only costs haulage."
            ),
        ),
        price_column(N_("Delivered cost"), N_("The mean tariff of the bagasse that each plant receives."), "delivered"),
    ),
    COSTS,
)
KPIS = (
    Kpi(
        "total_usd",
        N_("Total cost"),
        "USD",
        N_("Haulage, the penalty on the shortfall, and any chosen technologies net of their power."),
        better="lower",
    ),
    Kpi("shipped_t", N_("Bagasse shipped"), "t"),
    Kpi("short_t", N_("Shortfall"), "t", N_("Of the plants' off-season demand."), better="lower"),
    Kpi("trucks", N_("Trucks"), "", N_("The fewest among plans of least cost."), better="lower"),
    Kpi("grid_gwh", N_("To the grid"), "GWh", N_("In and out of season."), 1, "higher"),
    Kpi("fuel_saved_t", N_("Fuel saved"), "t", N_("What the grid would burn for that power."), better="higher"),
)
CHARTS = (
    Chart(N_("Who supplies whom"), "flows", "bars", "to", "tonnes", "from", N_("Nothing is shipped.")),
    Chart(N_("Days of off-season generation"), "plants", "bars", "site", "days"),
    *TRIP_CHARTS,
    Chart(N_("Power to the grid"), "energy", "bars", "site", "grid_mwh"),
    Chart(N_("Cost breakdown"), "costs", "bars", "item", "usd"),
    Chart(N_("Shortfall"), "plants", "bars", "site", "short_t", if_empty=N_("Every plant's demand is met.")),
)


def read_plan(study: Study, distances: Distances, province: Province, model: Model, problems: list[Problem]) -> Answer:
    shipped, haulage = read_haulage(model, province.trips, province.fleet)
    flows: list[Row] = [
        {
            "from": haul[0],
            "to": haul[1],
            "material": BAGASSE,
            "period": 1,
            "tonnes": tonnes,
            "km": distances[haul[:2]],
            "cost": tonnes * province.tariffs[haul],
            "tariff": province.tariffs[haul],
        }
        for haul, tonnes in shipped.items()
    ]
    arriving = defaultdict(list)
    for flow in flows:
        arriving[flow["to"]].append(flow)
    stated = study.keyed("plants")
    plants = {site: _plant(site, province, arriving[site], stated.get(site)) for site in province.demand_t}
    short = sum(plant["short_t"] for plant in plants.values())
    costs = {N_("haulage"): sum(flow["cost"] for flow in flows), N_("shortfall"): province.penalty_usd_per_t * short}
    chosen = {}
    for (site, name), runs in model.runs.items():
        if round(runs.value):
            plants[site]["technology"] = name
            chosen[site] = province.technologies[site][name]
    if chosen:
        costs[N_("technologies")] = sum(technology.cost_usd for technology in chosen.values())
        costs[N_("power sold")] = 0.0 - sum(technology.sales_usd for technology in chosen.values())
    energy = _energy(study, plants, chosen)
    rows = {
        "flows": flows,
        **haulage,
        "plants": list(plants.values()),
        "energy": energy,
        "prices": _prices(province, plants, arriving),
        "costs": cost_rows(costs),
    }
    kpis = {
        "total_usd": sum(costs.values()),
        "haulage_usd": costs["haulage"],
        "penalty_usd": costs["shortfall"],
        "shipped_t": sum(shipped.values()),
        "short_t": short,
        "trips": sum(row["trips"] for row in haulage["trucks"]),
        "trucks": sum(row["trucks"] for row in haulage["trucks"]),
        "grid_gwh": sum(row["grid_mwh"] for row in energy) / 1000,
        "fuel_saved_t": sum(row["fuel_saved_t"] for row in energy),
    }
    left = sum(province.surplus_t[site] for site in province.tributaries) - kpis["shipped_t"]
    if min(short, left) > 1:
        text = _(
            "{left} t stay at the tributaries while plants are short: shipping them would cost more than the penalty "
            "of {penalty} USD/t, or the fleet is too small."
        )
        problems = [
            *problems,
            Problem(text.format(left=number(left), penalty=number(province.penalty_usd_per_t, 2)), "warning"),
        ]
    return Answer(result_tables(RESULTS, rows), kpis, problems)


def _plant(site: str, province: Province, arriving: list[Row], stated: Row | None) -> Row:
    own, demand, received = province.surplus_t[site], province.demand_t[site], sum(flow["tonnes"] for flow in arriving)
    short = demand - own - received if demand - own - received > DUST_T else 0.0
    days = stated["offseason_days"] * (1 - short / demand) if stated and demand else 0
    return {"site": site, "own_t": own, "received_t": received, "demand_t": demand, "short_t": short, "days": days}


def _energy(study: Study, plants: dict[str, Row], chosen: dict[str, Technology]) -> list[Row]:
    rows, as_plant = [], study.keyed("plants")
    for site, mill in study.keyed("mills").items():
        if site in chosen:
            generated, in_season = chosen[site].generated_mwh, chosen[site].grid_mwh
        else:
            generated, in_season = season_mwh(mill["cane_t"], as_plant.get(site, mill))
        burnt = plants[site]["demand_t"] - plants[site]["short_t"] if site in plants else 0
        offseason = burnt * study.settings["mwh_per_t_bagasse"]
        grid = in_season + offseason
        rows.append(
            {
                "site": site,
                "generated_mwh": generated,
                "season_mwh": in_season,
                "offseason_mwh": offseason,
                "grid_mwh": grid,
                "fuel_saved_t": grid * study.settings["fuel_t_per_mwh"],
            }
        )
    return rows


def _prices(province: Province, plants: dict[str, Row], arriving: dict[str, list[Row]]) -> list[Row]:
    """Worked out directly: with the assignment fixed, the solver's duals are not unique."""
    worth, delivered = dict.fromkeys(province.surplus_t, 0.0), {}
    for site, plant in plants.items():
        flows = arriving[site]
        # A further tonne at a plant saves the penalty, or else the dearest tonne that need not come.
        saved = 0 if province.ships_all else max((flow["tariff"] for flow in flows), default=0)
        worth[site] = province.penalty_usd_per_t if plant["short_t"] else saved
        for flow in flows:
            if flow["tonnes"] >= province.surplus_t[flow["from"]] - DUST_T:
                worth[flow["from"]] = worth[site] - flow["tariff"]
        if flows:
            delivered[site] = sum(flow["cost"] for flow in flows) / plant["received_t"]
    return [
        {"site": site, "material": BAGASSE, "period": 1, "price": worth[site], "delivered": delivered.get(site)}
        for site in worth
    ]
