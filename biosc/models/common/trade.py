"""What a model says of its biomass trade: what is for sale, and who pays and earns what in a plan."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy.sparse import dok_array
from scipy.sparse.linalg import spsolve

from biosc.models.common.auditing import sums
from biosc.models.common.results import Flow, Tables
from biosc.study.periods import is_monthly
from biosc.study.rows import MaterialId, SiteId
from biosc.study.study import Study

LotKey = tuple[SiteId, MaterialId]
_SAME_KM = 0.0005
_CRUMB_T = 0.01


class Rate(NamedTuple):
    """One way to haul a tonne, for trips from some distance on."""

    usd_per_t_km: float
    fixed_usd_per_t: float = 0
    from_km: float = 0


class Agreed(NamedTuple):
    """A tariff for one route. With `km`, it holds only while the route is that long."""

    usd_per_t: float
    km: float | None = None

    def holds_for(self, km: float) -> bool:
        return self.km is None or abs(self.km - km) <= _SAME_KM


@dataclass(frozen=True)
class Lot:
    """What one supplier has of one material in a mean year, and its price at the supplier's gate."""

    site: SiteId
    material: MaterialId
    tonnes: float
    usd_per_t: float
    # With none, it cannot leave its site.
    rates: tuple[Rate, ...]
    # By destination. They overrule the rates.
    agreed: Mapping[SiteId, Agreed] = field(default_factory=dict)


class Supplied(NamedTuple):
    """What one supplier has of one material in one period."""

    site: SiteId
    material: MaterialId
    tonnes: float
    usd_per_t: float
    haul_usd_per_t_km: float = 0


class Sale(NamedTuple):
    """Tonnes that a plan takes from a supplier, and what is paid for them at its gate."""

    site: SiteId
    material: MaterialId
    tonnes: float
    usd: float


@dataclass
class Account:
    """One buyer's sums over a whole plan, not discounted."""

    bought_t: float = 0
    # Purchases and haulage to its gate.
    biomass_usd: float = 0
    other_usd: float = 0
    # What it puts out, in `unit`.
    output: float = 0
    unit: str = "t"
    # None in a model that knows no selling prices.
    income_usd: float | None = None


@dataclass(frozen=True)
class Trade:
    """The supply curve, the earnings and the new buyer know a model only through this."""

    lots: Callable[[Study], Iterable[Lot]]
    sales: Callable[[Study, Tables], Iterable[Sale]]
    accounts: Callable[[Study, Tables], Mapping[SiteId, Account]]
    # The inputs that the lots rest on, as `table.column`. The first is their tonnes.
    inputs: tuple[str, ...]
    # Sentences that say what the lots are, and which costs the accounts hold.
    about_lots: str
    about_accounts: str


def plan_years(study: Study) -> float:
    """The length of a study's plan. A season counts as a year."""
    return len(study.periods) / (12 if is_monthly(study) else 1)


def yearly_lots(study: Study, supplied: Iterable[Supplied]) -> list[Lot]:
    """Each supplier's periods as one lot, whose price and haulage are means by weight."""
    periods: dict[LotKey, list[Supplied]] = defaultdict(list)
    for one in supplied:
        if one.tonnes > 0:
            periods[one.site, one.material].append(one)
    lots = []
    for (site, material), parts in periods.items():
        tonnes = sum(part.tonnes for part in parts)
        price = sum(part.tonnes * part.usd_per_t for part in parts) / tonnes
        haulage = sum(part.tonnes * part.haul_usd_per_t_km for part in parts) / tonnes
        # Rounded, so that lots with the same rate are seen to share it.
        lots.append(Lot(site, material, tonnes / plan_years(study), price, (Rate(round(haulage, 12)),)))
    return lots


def pooled(sales: Sequence[Sale], flows: Sequence[Flow], users: Container[SiteId]) -> list[tuple[SiteId, float, float]]:
    """The tonnes of one material that stay at each site, and their cost, where sites may pass it on.

    What leaves a site takes that site's mean cost along. Where it is not one of the `users`, that includes
    the cost of what it lost.
    """
    flows = [flow for flow in flows if flow.origin != flow.destination]
    got_t = sums([*((one.site, one.tonnes) for one in sales), *((one.destination, one.tonnes) for one in flows)])
    paid_usd = sums([*((one.site, one.usd) for one in sales), *((one.destination, one.cost) for one in flows)])
    sent_t = sums((flow.origin, flow.tonnes) for flow in flows)
    sites = {site: at for at, site in enumerate(got_t | sent_t)}
    # A site that ships more than it gets has made the rest, which costs nothing here.
    passing_t = {site: max(got_t.get(site, 0), sent_t.get(site, 0)) for site in sites}
    passing_t |= {site: tonnes for site, tonnes in sent_t.items() if site not in users}
    # For each site: its tonnes at its mean cost, less its arrivals at their origins' mean costs, are what it paid.
    balances = dok_array((len(sites), len(sites)))
    balances.setdiag(list(passing_t.values()))
    for flow in flows:
        balances[sites[flow.destination], sites[flow.origin]] -= flow.tonnes
    usd_per_t = spsolve(balances.tocsc(), np.array([paid_usd.get(site, 0.0) for site in sites])).tolist()
    staying_t = {site: passing_t[site] - sent_t.get(site, 0) for site in sites}
    return [(site, tonnes, tonnes * usd_per_t[sites[site]]) for site, tonnes in staying_t.items() if tonnes > _CRUMB_T]


def haul_usd_per_t(rates: Iterable[Rate], km: np.ndarray, charged_km: np.ndarray) -> np.ndarray:
    """The true distance picks the band, and within it the cheapest rate holds. NaN where none does.

    >>> km = np.array([10.0, 40.0])
    >>> haul_usd_per_t([Rate(0.5, 1), Rate(0.25, 2, from_km=30)], km, km).tolist()
    [6.0, 12.0]
    """
    usd = np.full_like(km, np.nan)
    band_km = None
    for rate in sorted(rates, key=lambda rate: rate.from_km):
        own = rate.fixed_usd_per_t + rate.usd_per_t_km * charged_km
        usd = np.where(km >= rate.from_km, np.fmin(own, usd) if rate.from_km == band_km else own, usd)
        band_km = rate.from_km
    return usd
