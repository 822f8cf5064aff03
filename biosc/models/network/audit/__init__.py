"""Every rule and the objective, worked out again from the inputs and the plan's tables, without Pyomo."""

from itertools import product

from biosc.i18n import _
from biosc.models.common.auditing import audit_cash
from biosc.models.common.base import Distances
from biosc.models.common.results import Tables
from biosc.models.network.audit.haulage import audit_haulage
from biosc.models.network.audit.materials import audit_movement, audit_trade
from biosc.models.network.audit.plants import audit_builds, audit_production
from biosc.models.network.audit.tally import Tally
from biosc.models.network.inputs import settings_of
from biosc.study.study import Study


def audit(study: Study, distances: Distances, tables: Tables, objective: float) -> list[str]:
    """The rules that a plan breaks, in words."""
    tally, settings = Tally(), settings_of(study)
    audit_builds(tally, study, tables)
    audit_production(tally, study, tables)
    audit_trade(tally, study, tables)
    audit_haulage(tally, study, distances, tables)
    audit_movement(tally, study, tables)
    if settings.capital_limit_usd:
        tally.at_most(sum(tally.invested_usd.values()), settings.capital_limit_usd, _("Capital limit"))
    _add_tax_and_capital(tally, study)
    npv = -objective if settings.objective == "cost" else objective
    audit_cash(tally, study, tables["cash"], tally.cash, npv)
    return tally.violations


def _add_tax_and_capital(tally: Tally, study: Study) -> None:
    """(23)–(26), (34)."""
    settings, cash, last = settings_of(study), tally.cash, study.periods[-1]
    for (year, _item), usd in list(cash.items()):
        cash[year, "tax"] -= settings.tax_rate * usd
    is_spread = settings.investment == "spread"
    for (built, usd), year in product(tally.invested_usd.items(), study.periods):
        first = 1 if is_spread else built
        if is_spread:
            cash[year, "investment"] -= usd / last
        elif year == built:
            cash[year, "investment"] -= usd
        if year >= first:
            depreciation = (1 - settings.salvage_share) * usd / (last - first + 1)
            cash[year, "tax"] += settings.tax_rate * depreciation
    cash[last, "salvage"] += settings.salvage_share * sum(tally.invested_usd.values())
