"""How large a study is, and what would shrink it."""

from collections import Counter
from collections.abc import Iterator
from statistics import median

from biosc.errors import Problem
from biosc.i18n import _, number
from biosc.models.network.formulation.haulage import are_plain
from biosc.models.network.network import Network

# Lanes, counting each year's. A study with fewer solves in seconds.
_NOTABLE = 20_000


def check_size(network: Network) -> Iterator[Problem]:
    """A note on a large study, with the remedies that apply to it."""
    years = len(network.years)
    if len(network.lanes) * years <= _NOTABLE:
        return
    sites = {site for site, _material, _gate in network.nodes}
    size = _(
        "This is a large study. Sites: {sites}. Choices of what to build where: {options}. Lanes: {lanes}."
    ).format(sites=number(len(sites)), options=number(len(network.options)), lanes=number(len(network.lanes)))
    yield Problem(" ".join([size, *_remedies(network)]), "warning", is_note=True)


def _remedies(network: Network) -> Iterator[str]:
    ((material, _count),) = Counter(lane.material for lane in network.lanes).most_common(1)
    by_road = [rates.km for lane, rates in network.lanes.items() if lane.material == material and not lane.is_leg]
    if km := round(median(by_road or [0])):
        text = _("A longest haul of {km} km for {material} would halve its {count} lanes.")
        name = network.materials[material].name or material
        yield text.format(km=number(km), material=name, count=number(len(by_road)))
    yield _("Fewer candidate sites, or neighbouring suppliers joined into one, would shrink it.")
    if len(network.years) > 1:
        yield _("So would fewer years: every lane is decided in each of the {years}.").format(years=len(network.years))
    if (fussy := are_plain(network).count(False)) * len(network.years) > _NOTABLE:
        text = _("Lanes with limits, fixed costs or one-source customers, and legs, are the slowest to solve: {count}.")
        yield text.format(count=number(fussy))
