"""The rules on what is built, and on how much it does."""

from collections import Counter, defaultdict

from biosc.i18n import _
from biosc.models.common.auditing import Totals
from biosc.models.common.results import Tables, plan_rows
from biosc.models.network.audit.tally import Tally
from biosc.models.network.inputs import Costs, Option, recipes_of, settings_of, terms_of
from biosc.models.network.outputs import Build, Production, Screened
from biosc.models.network.tables.plants import Overrule, Required, Technology
from biosc.study.study import Study


def audit_builds(tally: Tally, study: Study, tables: Tables) -> None:
    """(11)–(18), (37), (38)."""
    options, costs, builds = terms_of(study), Costs(study), plan_rows(tables, Build)
    for build in builds:
        option = build.site, build.technology
        if not (terms := options.get(option)):
            tally.require(False, _("A plant stands only where it may"), option)
            continue
        if build.sunk:
            sunk_capacity = terms.existing_capacity if settings_of(study).existing == "sunk" else 0
            tally.equal(build.capacity, sunk_capacity, _("Existing plants"), option)
        else:
            tally.at_most(build.count * terms.min_capacity, build.capacity, _("Smallest size"), option)
            tally.at_most(build.capacity, build.count * terms.max_capacity, _("Largest size"), option)
            usd = build.count * terms.fixed_usd + build.capacity * terms.usd_per_capacity
            tally.invested_usd[build.period] += usd * costs.factor("investment", build.period, build.technology)
        for year in study.periods[build.period - 1 :]:
            tally.capacity[*option, year] += build.capacity
    _audit_counts(tally, study, tables, builds)


def _audit_counts(tally: Tally, study: Study, tables: Tables, builds: list[Build]) -> None:
    at_first, at_last, over_all_sites = Counter[Option](), Counter[Option](), Counter[str]()
    for build in builds:
        at_last[build.site, build.technology] += build.count
        over_all_sites[build.technology] += build.count
        if build.period == 1:
            at_first[build.site, build.technology] += build.count
    dropped = {row.technology for row in plan_rows(tables, Screened) if not row.in_network}
    dropped |= {row.technology for row in study.rows(Overrule) if row.decision == "drop"}
    for option in study.keyed(Required):
        tally.at_most(1, at_first[option], _("Required plants"), option)
    for option, terms in terms_of(study).items():
        if terms.existing:
            tally.at_most(terms.existing_count, at_first[option], _("Existing plants"), option)
            tally.at_most(terms.existing_capacity, tally.capacity[*option, 1], _("Existing plants"), option)
        most = terms.existing_count if terms.technology.id in dropped else terms.most
        if most is not None:
            tally.at_most(at_last[option], most, _("A plant stands only where it may"), option)
    for id, technology in study.keyed(Technology).items():
        tally.at_most(technology.least_built, over_all_sites[id], _("Least in all"), [id])
        if technology.most_built is not None:
            tally.at_most(over_all_sites[id], technology.most_built, _("Most in all"), [id])


def audit_production(tally: Tally, study: Study, tables: Tables) -> None:
    """(3), (10), and what passes through depots."""
    options, costs, recipes = terms_of(study), Costs(study), recipes_of(study, settings_of(study).harvest)
    made_t: Totals = defaultdict(float)
    for row in plan_rows(tables, Production):
        made_t[row.site, row.technology, row.period] += row.output_t
    for where in sorted(made_t.keys() | tally.capacity.keys()):
        site, id, year = where
        terms = options.get((site, id))
        if not terms or terms.technology.type == "warehouse":
            continue
        technology, tonnes, capacity = terms.technology, made_t[where], tally.capacity[where]
        tally.at_most(tonnes, capacity, _("Capacity"), where)
        tally.at_least(tonnes, technology.min_use * capacity, _("Least use"), where)
        item = "handling" if technology.type == "depot" else "production"
        tally.cash[year, item] -= tonnes * terms.usd_per_t * costs.factor("production", year, id)
        tally.cash[year, "idle capacity"] -= (capacity - tonnes) * technology.idle_usd_per_t
        if technology.type == "depot":
            tally.intake_t[site, technology.product, year] += tonnes
            tally.dispatch_t[site, technology.product, year] += tonnes - tonnes * technology.loss
        for material, per_t in recipes.get(id, {}).items():
            sums = tally.arising_t if per_t > 0 else tally.taken_t
            sums[site, material, year] += abs(per_t) * tonnes
