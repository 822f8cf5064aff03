"""A solution read as tables and headline figures."""

from collections import defaultdict
from itertools import product

from biosc.i18n import N_
from biosc.models.common.base import Answer, Chart, Kpi, result_tables
from biosc.models.common.cash import CASH, CASH_CHARTS, CASH_FLOW, CASH_KPIS, Ledger
from biosc.models.common.columns import (
    MATERIAL,
    PLAN_YEAR,
    SITE,
    TECHNOLOGY,
    builds_table,
    flows_table,
    price_column,
    prices_table,
    states_table,
)
from biosc.models.plantation.region import Planting, Region, yearly_capacity
from biosc.models.plantation.tables import ENERGIES, PELLETS
from biosc.solver.modelling import Model, amount
from biosc.study.schema import Column, Row, Table

_IDLE, _PLANTED, _GROWING, _CUT = N_("not in use"), N_("planted"), N_("growing"), N_("cut")
_USES = {"own": N_("used on site"), "sold": N_("sold"), "dumped": N_("dumped"), "bought": N_("bought")}
_COSTS = {"planting": N_("planting"), "upkeep": N_("upkeep"), "harvest": N_("harvest")}
_SALES, _PURCHASES = {"heat": N_("heat sold"), "power": N_("power sold")}, N_("energy bought")
_MWH = Column("mwh", N_("Energy"), unit="MWh")


def _uses_table(name: str, label: str) -> Table:
    return Table(
        name,
        label,
        N_("What is made is used on site, sold or dumped; what is bought is used on site."),
        (SITE, PLAN_YEAR, Column("use", N_("Use"), "text"), _MWH),
    )


RESULTS = (
    flows_table(PLAN_YEAR),
    builds_table(PLAN_YEAR),
    Table(
        "plantings",
        N_("Plantings"),
        N_("Which stand is planted when."),
        (
            SITE,
            Column("regime", N_("Regime"), "text", refers="regimes"),
            PLAN_YEAR,
            Column("area_ha", N_("Area"), unit="ha"),
        ),
    ),
    Table(
        "harvests",
        N_("Harvests"),
        N_("Each cut."),
        (SITE, MATERIAL, PLAN_YEAR, Column("dry_t", N_("Dry"), unit="t"), Column("wet_t", N_("As hauled"), unit="t")),
    ),
    states_table(PLAN_YEAR, (_IDLE, _PLANTED, _GROWING, _CUT)),
    Table(
        "origins",
        N_("Supply by origin"),
        N_("The biomass taken in each year."),
        (PLAN_YEAR, Column("origin", N_("Origin"), "text"), Column("tonnes", N_("Biomass"), unit="t")),
    ),
    Table(
        "feed",
        N_("Feed"),
        N_("What each plant takes in. Plants that differ only in size share it by their capacity."),
        (
            SITE,
            TECHNOLOGY,
            MATERIAL,
            PLAN_YEAR,
            Column("tonnes", N_("Fed"), unit="t"),
        ),
    ),
    _uses_table("heat", N_("Heat")),
    _uses_table("power", N_("Power")),
    prices_table(
        PLAN_YEAR,
        price_column(
            N_("A further tonne"),
            N_("What a further wet tonne there is worth, in that year's money, with the same plants and plantings."),
        ),
    ),
    CASH,
    CASH_FLOW,
)
KPIS = (
    *CASH_KPIS,
    Kpi(
        "usd_per_mwh",
        N_("Cost of energy"),
        "USD/MWh",
        N_("All costs less pellet sales, over the heat and power put to use; both discounted."),
        1,
        "lower",
    ),
    Kpi(
        "usd_per_t_grown",
        N_("Cost of growing"),
        N_("USD/dry t"),
        N_("Planting, upkeep and harvest, not discounted."),
        1,
        "lower",
    ),
    Kpi("by_products_used_percent", N_("By-products used"), "%", decimals=1),
)
CHARTS = (
    *CASH_CHARTS,
    Chart(
        N_("Planting and harvest calendar"), "states", "calendar", "period", "site", "state", N_("No stand is planted.")
    ),
    Chart(N_("Supply by origin"), "origins", "bars", "period", "tonnes", "origin"),
    Chart(N_("Heat"), "heat", "bars", "period", "mwh", "use", N_("No heat is made.")),
    Chart(N_("Power"), "power", "bars", "period", "mwh", "use", N_("No power is made.")),
)


def read_plan(
    region: Region, model: Model, stands: list[str], site_values: dict[tuple[str, str, int], float]
) -> Answer:
    rows: dict[str, list[Row]] = defaultdict(list)
    ledger = Ledger(region.discount)
    _read_plantings(region, [one for one in region.plantings if model.planted[one].value > 0.5], stands, rows, ledger)
    _read_flows(region, model, rows, ledger)
    _read_plants(region, model, rows, ledger)
    rows["prices"] = _prices(region, rows["builds"], site_values)
    rows |= ledger.rows()
    return Answer(result_tables(RESULTS, rows), ledger.kpis() | _kpis(region, rows))


def _read_plantings(
    region: Region, plantings: list[Planting], stands: list[str], rows: dict[str, list[Row]], ledger: Ledger
) -> None:
    states = dict.fromkeys(product(stands, region.years), _IDLE)
    for one in plantings:
        rows["plantings"].append(
            {"site": one.stand, "regime": one.regime["id"], "period": one.year, "area_ha": one.area_ha}
        )
        for year, dry_t in one.dry_t.items():
            rows["harvests"].append(
                {
                    "site": one.stand,
                    "material": one.regime["material"],
                    "period": year,
                    "dry_t": dry_t,
                    "wet_t": region.wet_t(one, year),
                }
            )
        for year, item, usd in one.costs():
            ledger.add(year, _COSTS[item], -usd)
        timeline = dict.fromkeys(one.upkeep_years, _GROWING) | {one.year: _PLANTED} | dict.fromkeys(one.dry_t, _CUT)
        states |= {(one.stand, year): state for year, state in timeline.items()}
    rows["states"] = [{"site": stand, "period": year, "state": state} for (stand, year), state in states.items()]


def _read_flows(region: Region, model: Model, rows: dict[str, list[Row]], ledger: Ledger) -> None:
    def ship(start: str, end: str, material: str, year: int, tonnes: float, item: str) -> None:
        cost = tonnes * region.haul_usd_per_t(start, end, material)
        rows["flows"].append(
            {
                "from": start,
                "to": end,
                "material": material,
                "period": year,
                "tonnes": tonnes,
                "km": region.km[start, end],
                "cost": cost,
            }
        )
        ledger.add(year, item, -cost)

    origins: dict[tuple[int, str], float] = defaultdict(float)
    for (supplier, material, year, site), shipped in model.shipped_t.items():
        if tonnes := amount(shipped):
            ship(supplier, site, material, year, tonnes, N_("haulage"))
            lot = region.supply.get((supplier, material, year))
            ledger.add(year, N_("by-products"), -tonnes * lot["usd_per_t"] if lot else 0)
            origins[year, N_("sawmills") if lot else N_("plantations")] += tonnes
    for (site, market, year), shipped in model.pellets_t.items():
        if tonnes := amount(shipped):
            ship(site, market, region.pellets, year, tonnes, N_("distribution"))
            ledger.add(year, N_("pellets sold"), tonnes * region.markets[market, year]["usd_per_t"])
    rows["origins"] = [
        {"period": year, "origin": origin, "tonnes": tonnes} for (year, origin), tonnes in origins.items()
    ]


def _read_plants(region: Region, model: Model, rows: dict[str, list[Row]], ledger: Ledger) -> None:
    built = set()
    for site, year in product(region.sites, region.years):
        total: dict[str, float] = defaultdict(float)
        for process in region.processes:
            fed = {material: amount(model.fed_t[site, process, material, year]) for material in region.biomass}
            flows = {
                what: sum(rates[material] * fed[material] for material in fed) for what, rates in process.per_t.items()
            }
            standing = [one for one in process.technologies if model.stands[site, one["id"], year].value > 0.5]
            for one, share in zip(standing, _shares(standing, flows.get(process.product, 0)), strict=True):
                where = {"site": site, "technology": one["id"], "period": year}
                rows["feed"] += [where | {"material": k, "tonnes": share * t} for k, t in fed.items() if share * t]
                ledger.add(year, N_("fixed operation"), -one["fixed_usd"])
                if (site, one["id"]) not in built:
                    built.add((site, one["id"]))
                    size = {
                        "count": 1,
                        "capacity": one["capacity"],
                        "unit": "t/h" if process.product == PELLETS else "MW",
                    }
                    rows["builds"].append(
                        where | size | {"name": one["name"] or one["id"], "investment_usd": one["investment_usd"]}
                    )
                    ledger.add(year, N_("investment"), -one["investment_usd"])
            ledger.add(year, N_("variable operation"), -process.variable_usd * flows.get(process.product, 0))
            for what, value in flows.items():
                total[what] += value
        for energy in ENERGIES:
            # Where the two prices are the same, the solver may both buy and sell; only the balance is meant.
            net = amount(model.sold_mwh[site, energy, year]) - amount(model.bought_mwh[site, energy, year])
            sold, bought, terms = max(net, 0), max(-net, 0), region.energy[site, year]
            own = total[f"own {energy}"] - bought
            uses = {"own": own, "sold": sold, "dumped": total[energy] - own - sold, "bought": bought}
            rows[energy] += [
                {"site": site, "period": year, "use": _USES[use], "mwh": mwh} for use, mwh in uses.items() if mwh > 1e-4
            ]
            ledger.add(year, _SALES[energy], sold * terms[f"{energy}_usd_per_mwh"])
            ledger.add(year, _PURCHASES, -bought * terms[f"bought_{energy}_usd_per_mwh"])


def _shares(standing: list[Row], output: float) -> list[float]:
    """Each plant gets its least use, and the rest in proportion to the capacity that it has left."""
    least = [yearly_capacity(one) * one["min_use"] for one in standing]
    room = [yearly_capacity(one) - low for one, low in zip(standing, least, strict=True)]
    filled = (output - sum(least)) / sum(room) if sum(room) else 0
    return [(low + filled * more) / output if output else 0 for low, more in zip(least, room, strict=True)]


def _prices(region: Region, builds: list[Row], site_values: dict[tuple[str, str, int], float]) -> list[Row]:
    """The best that a tonne fetches at a site with a plant, less haulage."""
    grown = dict.fromkeys((one.stand, one.regime["material"]) for one in region.plantings)
    rows = []
    for supplier, material, year in (*region.supply, *((*key, year) for key in grown for year in region.years)):
        sites = {
            build["site"] for build in builds if build["period"] <= year and (supplier, build["site"]) in region.km
        }
        netbacks = [
            site_values[site, material, year] / region.discount[year] - region.haul_usd_per_t(supplier, site, material)
            for site in sites
        ]
        rows.append({"site": supplier, "material": material, "period": year, "price": max([0, *netbacks])})
    return rows


def _kpis(region: Region, rows: dict[str, list[Row]]) -> dict[str, float | None]:
    useful = sum(
        region.discount[r["period"]] * r["mwh"]
        for e in ENERGIES
        for r in rows[e]
        if r["use"] in (_USES["own"], _USES["sold"])
    )
    net_cost = -sum(region.discount[r["period"]] * r["usd"] for r in rows["cash"] if r["item"] not in _SALES.values())
    grown = sum(row["dry_t"] for row in rows["harvests"])
    offered = sum(lot["tonnes"] for lot in region.supply.values())
    used = sum(row["tonnes"] for row in rows["origins"] if row["origin"] == "sawmills")
    return {
        "usd_per_mwh": net_cost / useful if useful else None,
        "usd_per_t_grown": -sum(r["usd"] for r in rows["cash"] if r["item"] in _COSTS.values()) / grown
        if grown
        else None,
        "by_products_used_percent": 100 * used / offered if offered else None,
        "planted_ha": sum(row["area_ha"] for row in rows["plantings"]),
        "investment_usd": sum(row["investment_usd"] for row in rows["builds"]),
    }
