"""A whole model in one file: woodlots supply kilns at the least haulage. docs/development.md explains it."""

import pyomo.environ as pyo

from biosc.models.common import emissions, results
from biosc.models.common.auditing import Audit
from biosc.models.common.base import Answer, Kpi, Model
from biosc.models.common.carbon import hauled, limit_carbon
from biosc.models.common.columns import SITE
from biosc.models.common.results import Flow, plan_rows, plan_tables
from biosc.solver.modelling import Index, constraints, total
from biosc.solver.program import Program
from biosc.study.common import schema_for
from biosc.study.rows import Row, SiteId, column, key, table_of
from biosc.study.schema import Kind

KINDS = (Kind("woodlot", "Woodlot", "W", "circle"), Kind("kiln", "Kiln", "K", "square"))
ACTIVITIES = (emissions.HAULAGE,)
USD_PER_T_KM = 0.1


class Wood(Row, table="wood", label="Wood", help="What each woodlot has, and what each kiln needs."):
    site: SiteId = key(SITE)
    tonnes: float = column("Wood", unit="t", help="In a year.")


class Price(results.Price):
    price: float = column("A further tonne", unit="USD/t", help="What a further tonne there would save.")


TABLES = (Wood, emissions.emissions_table(ACTIVITIES))


def pairs(study):
    return [(woodlot, kiln) for woodlot in study.site_ids("woodlot") for kiln in study.site_ids("kiln")]


def formulate(study, distances):
    model = pyo.ConcreteModel()
    model.lanes = Index([pair for pair in pairs(study) if pair in distances], "woodlot", "kiln")
    model.shipped_t = pyo.Var(model.lanes, within=pyo.NonNegativeReals)
    leaving_t, arriving_t = total(model.shipped_t, by="woodlot"), total(model.shipped_t, by="kiln")

    @constraints(model, list(leaving_t))
    def supply(woodlot):
        """Shipped ≤ what the woodlot has."""
        return leaving_t[woodlot] <= study.keyed(Wood).get(woodlot, Wood(tonnes=0)).tonnes

    @constraints(model, list(arriving_t))
    def demand(kiln):
        """Received ≥ what the kiln needs."""
        return arriving_t[kiln] >= study.keyed(Wood).get(kiln, Wood(tonnes=0)).tonnes

    model.cost = pyo.Objective(expr=sum(USD_PER_T_KM * distances[lane] * t for lane, t in model.shipped_t.items()))
    limit_carbon(
        model, study, ACTIVITIES, hauled(((*lane, "wood", t) for lane, t in model.shipped_t.items()), distances)
    )
    return model


def solve(study, distances, search):
    program = Program(model := formulate(study, distances), search)
    if solution := program.relax_whole():
        search.offer(solution)
        program.load(solution)
        rows = [
            Price(site=site, material="wood", period=1, price=usd) for site, usd in program.duals(model.supply).items()
        ]
        for (woodlot, kiln), shipped in model.shipped_t.items():
            if tonnes := shipped.value:
                haul = {"tonnes": tonnes, "km": (km := distances[woodlot, kiln]), "cost": USD_PER_T_KM * km * tonnes}
                rows.append(Flow(origin=woodlot, destination=kiln, material="wood", period=1, **haul))
        yield Answer(plan_tables((Flow, Price), rows), {"haulage_usd": solution.cost})


def audit(study, distances, tables, objective):
    found, flows = Audit(), plan_rows(tables, Flow)
    for wood in study.rows(Wood):
        moved_t = sum(flow.tonnes for flow in flows if wood.site in (flow.origin, flow.destination))
        rule = found.equal if study.site(wood.site).kind == "kiln" else found.at_most
        rule(moved_t, wood.tonnes, "Wood", [wood.site])
    t_km = sum(flow.tonnes * distances[flow.origin, flow.destination] for flow in flows)
    found.equal(objective, USD_PER_T_KM * t_km, "Objective")
    return found.violations


MODEL = Model(
    title="Wood for kilns",
    question="Which woodlot supplies which kiln?",
    schema=schema_for("kilns", KINDS, TABLES, (emissions.CarbonSettings,), materials={"wood": "Wood"}),
    pairs=pairs,
    formulate=formulate,
    solve=solve,
    audit=audit,
    results=(table_of(Flow), table_of(Price)),
    kpis=(Kpi("haulage_usd", "Haulage", "USD", better="lower"),),
)
