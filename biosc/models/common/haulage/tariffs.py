"""What it costs to haul a tonne."""

from collections import defaultdict
from collections.abc import Iterator

from biosc.errors import Problem
from biosc.i18n import _
from biosc.models.common.base import Distances, Pair
from biosc.models.common.checking import problem_at
from biosc.models.common.doubts import free_haulage, moved_tariffs, routes_text
from biosc.models.common.haulage.tables import Band, MaterialBand, Quote
from biosc.models.common.trade import Agreed, Rate
from biosc.study.rows import MaterialId, SiteId
from biosc.study.study import Study

# A quoted tariff this far from its band is more likely a slip than a bargain.
_ODD_SHARE = 0.25


class Tariffs:
    """A material with bands of its own goes by them; any other by a quoted tariff, or else the general bands."""

    def __init__(self, study: Study) -> None:
        self._quotes: dict[Pair, Quote] = study.keyed(Quote)
        # The farthest first. The general bands are those of no material.
        self._bands: dict[MaterialId | None, list[Band]] = defaultdict(list)
        for band in sorted(study.rows(MaterialBand), key=lambda band: -band.from_km):
            self._bands[band.material].append(band)

    def usd_per_t(self, pair: Pair, distances: Distances, material: MaterialId | None = None) -> float:
        """The tariff between two sites that have a route."""
        km, charged_km = distances[pair], distances.charged(*pair)
        if material is not None and material in self._bands:
            return _by_band(self._bands[material], km, charged_km)
        quote = self._quotes.get(pair)
        if quote and _applies(quote, km):
            return quote.usd_per_t
        return _by_band(self._bands[None], km, charged_km)

    def rates(self, material: MaterialId | None = None) -> tuple[Rate, ...]:
        """The bands by which a material goes to any place."""
        bands = self._bands.get(material) or self._bands[None]
        return tuple(Rate(band.usd_per_t_km, band.fixed_usd_per_t, band.from_km) for band in bands)

    def agreed_from(self, origin: SiteId, material: MaterialId | None = None) -> dict[SiteId, Agreed]:
        """The quoted tariffs that a material may go by, by destination."""
        if material is not None and material in self._bands:
            return {}
        quotes = (quote for quote in self._quotes.values() if quote.origin == origin)
        return {quote.destination: Agreed(quote.usd_per_t, quote.km) for quote in quotes}

    def problems(self, distances: Distances) -> Iterator[Problem]:
        """Bands that leave a gap, and tariffs that are free, out of date or odd."""
        for material in dict.fromkeys([None, *self._bands]):
            nearest = min(self._bands[material], key=lambda band: band.from_km, default=None)
            if not nearest or nearest.from_km > 0:
                text = _("needs a band from 0 km for {material}.").format(material=material or _("all materials"))
                yield problem_at(Band.from_km, nearest, text)
                return
        bands = [band for own in self._bands.values() for band in own]
        free = [band.row for band in bands if not band.fixed_usd_per_t and not band.usd_per_t_km]
        yield from free_haulage(Band.usd_per_t_km, free)
        moved = [pair for pair, quote in self._quotes.items() if quote.km is None and quote.moved]
        yield from moved_tariffs("tariffs", moved)
        yield from self._lapsed(distances)
        yield from self._odd()

    def _lapsed(self, distances: Distances) -> Iterator[Problem]:
        routed = {pair: quote for pair, quote in self._quotes.items() if pair in distances}
        if lapsed := [pair for pair, quote in routed.items() if not _applies(quote, distances[pair])]:
            text = _("The distance is not the one quoted for, so the bands replace the tariff of {routes}.")
            yield Problem(text.format(routes=routes_text(lapsed)), "warning", "tariffs")

    def _odd(self) -> Iterator[Problem]:
        for (start, end), quote in self._quotes.items():
            if quote.km is None:
                continue
            usual = _by_band(self._bands[None], quote.km, quote.km)
            if abs(quote.usd_per_t - usual) > _ODD_SHARE * usual:
                text = _("{start} → {end} is quoted at {quoted:g} USD/t, but the bands give {usual:.2f} for {km:g} km.")
                text = text.format(start=start, end=end, quoted=quote.usd_per_t, usual=usual, km=quote.km)
                yield problem_at(Quote.usd_per_t, quote, text, "warning", [start, end])


def _applies(quote: Quote, km: float) -> bool:
    return Agreed(quote.usd_per_t, quote.km).holds_for(km)


def _by_band(bands: list[Band], km: float, charged_km: float) -> float:
    """The true distance picks the band: a long haul's rate may be lower, and mud must not earn it."""
    band = next(band for band in bands if band.from_km <= km)
    return band.fixed_usd_per_t + band.usd_per_t_km * charged_km
