"""A solution read as tables and headline figures."""

from collections import defaultdict

import pyomo.environ as pyo

from biosc.i18n import N_
from biosc.models.common.base import Answer, Chart, Distances, Kpi, result_tables
from biosc.models.common.cash import CASH, CASH_CHARTS, CASH_FLOW, CASH_KPIS, Ledger
from biosc.models.common.columns import (
    MATERIAL,
    PLAN_YEAR,
    SITE,
    TECHNOLOGY,
    amounts,
    builds_table,
    flows_table,
    price_column,
    prices_table,
)
from biosc.models.network import screening
from biosc.models.network.formulation import added
from biosc.models.network.inputs import Place
from biosc.models.network.network import Network
from biosc.models.network.tables import PLANT
from biosc.solver.margins import Worth
from biosc.solver.modelling import Model, amount
from biosc.study.schema import Column, Row, Table

_LABEL = Column("label", N_("What and where"), "text")
_CAPITAL_ITEMS = {"investment": N_("investment"), "tax": N_("tax"), "salvage": N_("salvage")}


RESULTS = (
    flows_table(PLAN_YEAR, Column("truck", N_("Truck"), "text", refers="trucks")),
    builds_table(PLAN_YEAR, Column("sunk", N_("Sunk"), "flag")),
    Table(
        "plants_by_year",
        N_("Plants by year"),
        N_("The plants that are added each year."),
        (_LABEL, PLAN_YEAR, Column("count", N_("Plants"), "integer")),
    ),
    Table(
        "production",
        N_("Production"),
        N_("Each plant's main product."),
        (SITE, TECHNOLOGY, PLAN_YEAR, *amounts("t", capacity_t=N_("Capacity"), output_t=N_("Production"))),
    ),
    Table(
        "capacity_use",
        N_("Capacity against output"),
        N_("Over all plants."),
        (TECHNOLOGY, PLAN_YEAR, Column("use", N_("Use"), "text"), *amounts("t", tonnes=N_("Capacity"))),
    ),
    Table(
        "demand_met",
        N_("Demand met"),
        N_("Sales against demand."),
        (
            SITE,
            MATERIAL,
            PLAN_YEAR,
            *amounts("t", demand_t=N_("Demand"), least_t=N_("Least to meet"), sold_t=N_("Sold")),
            Column("percent", N_("Met"), unit="%"),
            _LABEL,
        ),
    ),
    Table(
        "purchases",
        N_("Crops bought"),
        N_("By site and year."),
        (SITE, MATERIAL, PLAN_YEAR, *amounts("t", tonnes=N_("Bought"))),
    ),
    Table("waste", N_("Waste"), N_("What is dumped."), (SITE, MATERIAL, PLAN_YEAR, *amounts("t", tonnes=N_("Dumped")))),
    Table(
        "stock",
        N_("Stock"),
        N_("What is carried into the next year."),
        (SITE, MATERIAL, TECHNOLOGY, PLAN_YEAR, *amounts("t", tonnes=N_("Stock"))),
    ),
    prices_table(
        PLAN_YEAR,
        price_column(
            N_("Marginal delivered cost"),
            N_(
                "What it costs to get one more tonne there, before tax and with the same number of plants. "
                "Blank: no more can be had."
            ),
        ),
        price_column(
            N_("A further tonne"),
            N_("What a spare tonne there would fetch or save, on the same terms. Blank: nothing could take it."),
            "worth",
        ),
    ),
    screening.TABLE,
    CASH,
    CASH_FLOW,
)
KPIS = (
    CASH_KPIS[0],
    Kpi("investment_musd", N_("Investment"), N_("M USD"), N_("In plants and warehouses.")),
    Kpi("plants", N_("Plants"), "", N_("Standing at the end, existing ones included.")),
    Kpi(
        "demand_met_percent", N_("Demand met"), "%", N_("Of the products that have a least share to meet."), 1, "higher"
    ),
    Kpi("capacity_used_percent", N_("Capacity used"), "%", N_("The mean over plants and years."), 1),
    Kpi("mean_haul_km", N_("Mean haul"), "km", N_("Weighted by tonnes."), better="lower"),
)
CHARTS = (
    *CASH_CHARTS,
    Chart(
        N_("Capacity against output, all years"),
        "capacity_use",
        "bars",
        "technology",
        "tonnes",
        "use",
        N_("No plant is built."),
    ),
    Chart(N_("Plants by year"), "plants_by_year", "matrix", "period", "count", "label"),
    Chart(N_("Demand met (%)"), "demand_met", "matrix", "period", "percent", "label", N_("Nothing is sold.")),
)


def active_places(network: Network, model: Model) -> set[Place]:
    """Where and when each material is wanted, bought, made or used. Only these get a price."""
    places = set(network.demand) | {place for place, tonnes in model.bought_t.items() if amount(tonnes)}
    for (site, id, year), tonnes in model.made_t.items():
        if amount(tonnes):
            places |= {(site, material, year) for material in network.recipes[id]}
    return places


def read_plan(
    network: Network, distances: Distances, model: Model, to_buy: Worth, to_sell: Worth, screened: list[Row]
) -> Answer:
    rows: dict[str, list[Row]] = defaultdict(list, screening=screened)
    ledger = Ledger(network.discount)
    outlays: dict[int, float] = defaultdict(float)

    def earn(year: int, item: str, usd: float) -> None:
        ledger.add(year, item, usd)
        ledger.add(year, _CAPITAL_ITEMS["tax"], -network.settings["tax_rate"] * usd)

    def invest(year: int, usd: float) -> None:
        outlays[year] += usd
        for when, item, share in network.capital_cash(year):
            ledger.add(when, _CAPITAL_ITEMS[item], share * usd)

    for (start, end, material, truck, year), shipped in model.shipped_t.items():
        if tonnes := amount(shipped):
            rates = network.lanes[start, end, material, truck]
            route = {"from": start, "to": end, "material": material, "period": year, "truck": truck}
            rows["flows"].append(
                route | {"tonnes": tonnes, "km": distances.get((start, end)), "cost": tonnes * rates.usd_per_t}
            )
            earn(year, N_("haulage"), -tonnes * rates.usd_per_t)
            invest(year, tonnes * rates.capital_usd_per_t)
    _read_builds(network, model, rows)
    for build in rows["builds"]:
        invest(build["period"], build["investment_usd"])
    for year, item, usd in _read_trade(network, model, rows):
        earn(year, item, usd)
    for row in rows["production"]:
        earn(
            row["period"],
            N_("production"),
            -row["output_t"] * network.options[row["site"], row["technology"]]["usd_per_t"],
        )
    rows["prices"] = _prices(network, to_buy, to_sell)
    rows |= ledger.rows()
    return Answer(result_tables(RESULTS, rows), ledger.kpis(outlays) | _kpis(rows))


def _prices(network: Network, to_buy: Worth, to_sell: Worth) -> list[Row]:
    """In each year's own money, and before tax."""
    after_tax = max(1 - network.settings["tax_rate"], 1e-9)
    rows = []
    for site, material, year in to_buy:
        row: Row = {"site": site, "material": material, "period": year}
        for column, worth in (("price", to_buy), ("worth", to_sell)):
            if (usd := worth[site, material, year]) is not None:
                row[column] = usd / after_tax / network.discount[year]
        rows.append(row)
    return rows


def _read_builds(network: Network, model: Model, rows: dict[str, list[Row]]) -> None:
    for (site, id), terms in network.options.items():
        name, is_plant = terms["name"] or id, terms["type"] == PLANT
        what = {"site": site, "technology": id, "name": name, "unit": N_("t/year") if is_plant else "t"}
        builds: list[Row] = []
        if sunk := network.sunk_count(site, id):
            builds.append(
                what
                | {
                    "period": 1,
                    "count": sunk,
                    "capacity": network.sunk_capacity(site, id),
                    "investment_usd": 0,
                    "sunk": True,
                }
            )
        for year in network.years:
            if count := round(pyo.value(added(model.units, site, id, year))):
                size = pyo.value(added(model.capacity, site, id, year))
                builds.append(
                    what
                    | {
                        "period": year,
                        "count": count,
                        "capacity": size,
                        "investment_usd": count * terms["fixed_usd"] + size * terms["usd_per_capacity"],
                    }
                )
        rows["builds"] += builds
        if not is_plant or not builds:
            continue
        rows["plants_by_year"] += [
            {"label": f"{name} · {site}", "period": one["period"], "count": one["count"]} for one in builds
        ]
        for year in network.years[builds[0]["period"] - 1 :]:
            capacity, output = (
                sum(one["capacity"] for one in builds if one["period"] <= year),
                amount(model.made_t[site, id, year]),
            )
            rows["production"].append(
                {"site": site, "technology": id, "period": year, "capacity_t": capacity, "output_t": output}
            )
            uses = {N_("used"): output, N_("idle"): max(capacity - output, 0)}
            rows["capacity_use"] += [
                {"technology": id, "period": year, "use": use, "tonnes": t} for use, t in uses.items()
            ]


def _read_trade(network: Network, model: Model, rows: dict[str, list[Row]]) -> list[tuple[int, str, float]]:
    """Returns the cash that it brings, by year and item."""
    cash, materials = [], network.materials

    def place(site: str, material: str, year: int) -> Row:
        return {"site": site, "material": material, "period": year}

    for key in sorted(network.demand, key=lambda key: (list(materials).index(key[1]), key[2])):
        row, sold, material = network.demand[key], amount(model.sold_t[key]), materials[key[1]]
        figures = {
            "demand_t": row["tonnes"],
            "least_t": row["tonnes"] * row["least_share"],
            "sold_t": sold,
            "percent": 100 * sold / row["tonnes"],
        }
        rows["demand_met"].append(place(*key) | figures | {"label": f"{material['name'] or key[1]} · {key[0]}"})
        inventory = sold * network.settings["storage_days"] / 365 if key[1] in network.stores else 0
        cash += [
            (key[2], N_("sales"), sold * row["usd_per_t"]),
            (key[2], N_("storage"), -inventory * material["holding_usd_per_t"]),
        ]
    for key, row in network.supply.items():
        if tonnes := amount(model.bought_t[key]):
            rows["purchases"].append(place(*key) | {"tonnes": tonnes})
            cash.append((key[2], N_("crops"), -tonnes * row["usd_per_t"]))
    for key, dumped in model.dumped_t.items():
        if tonnes := amount(dumped):
            rows["waste"].append(place(*key) | {"tonnes": tonnes})
            cash.append((key[2], N_("disposal"), -tonnes * materials[key[1]]["disposal_usd_per_t"]))
    for (site, id, warehouse, year), held in model.stock_t.items():
        if tonnes := amount(held):
            rows["stock"].append(place(site, id, year) | {"technology": warehouse, "tonnes": tonnes})
            cash.append((year, N_("storage"), -tonnes * materials[id]["holding_usd_per_t"]))
    return cash


def _kpis(rows: dict[str, list[Row]]) -> dict[str, float | None]:
    def ratio(table: list[Row], top: str, bottom: str, scale: float = 100) -> float | None:
        whole = sum(row[bottom] for row in table)
        return scale * sum(row[top] for row in table) / whole if whole else None

    required = [row for row in rows["demand_met"] if row["least_t"]] or rows["demand_met"]
    use = [
        {"share": row["output_t"] / row["capacity_t"], "one": 1} for row in rows["production"] if row["capacity_t"] > 0
    ]
    hauls = [
        {"t_km": flow["tonnes"] * flow["km"], "t": flow["tonnes"]} for flow in rows["flows"] if flow["km"] is not None
    ]
    return {
        "investment_musd": sum(build["investment_usd"] for build in rows["builds"]) / 1e6,
        "plants": sum(row["count"] for row in rows["plants_by_year"]),
        "demand_met_percent": ratio(required, "sold_t", "demand_t"),
        "capacity_used_percent": ratio(use, "share", "one"),
        "mean_haul_km": ratio(hauls, "t_km", "t", 1),
    }
