"""What it costs to haul a tonne."""

from collections import defaultdict
from collections.abc import Iterator

from biosc.errors import Problem
from biosc.i18n import _
from biosc.models.base import Distances, Pair
from biosc.models.doubts import free_haulage, moved_tariffs, routes_text
from biosc.study.schema import Row
from biosc.study.study import Study

_SAME_KM = 0.0005
# A quoted tariff this far from its band is more likely a slip than a bargain.
_ODD_SHARE = 0.25


class Tariffs:
    """A material with bands of its own goes by them; any other by a quoted tariff, or else the general bands."""

    def __init__(self, study: Study) -> None:
        self._quoted = study.keyed("tariffs")
        self._bands: dict[str | None, list[Row]] = defaultdict(list)
        for band in sorted(study.rows("bands"), key=lambda band: -band["from_km"]):
            self._bands[band.get("material")].append(band)

    def usd_per_t(self, pair: Pair, distances: Distances, material: str | None = None) -> float:
        km, charged_km = distances[pair], distances.charged(*pair)
        if material is not None and material in self._bands:
            return _by_band(self._bands[material], km, charged_km)
        quoted = self._quoted.get(pair)
        if quoted and _holds(quoted, km):
            return float(quoted["usd_per_t"])
        return _by_band(self._bands[None], km, charged_km)

    def problems(self, distances: Distances) -> Iterator[Problem]:
        for material in dict.fromkeys([None, *self._bands]):
            bands = self._bands[material]
            if not bands or bands[-1]["from_km"] > 0:
                text = _("needs a band from 0 km for {material}.").format(material=material or _("all materials"))
                yield Problem(text, "error", "bands", bands[-1]["row"] if bands else None, "from_km")
                return
        bands = [band for own in self._bands.values() for band in own]
        free = [band for band in bands if not band["fixed_usd_per_t"] and not band["usd_per_t_km"]]
        yield from free_haulage("bands", "usd_per_t_km", free)
        yield from moved_tariffs("tariffs", [row for row in self._quoted.values() if row["km"] is None])
        yield from self._lapsed(distances)
        yield from self._odd()

    def _lapsed(self, distances: Distances) -> Iterator[Problem]:
        lapsed = [pair for pair, row in self._quoted.items() if pair in distances and not _holds(row, distances[pair])]
        if lapsed:
            text = _("The distance is not the one quoted for, so the bands replace the tariff of {routes}.")
            yield Problem(text.format(routes=routes_text(lapsed)), "warning", "tariffs")

    def _odd(self) -> Iterator[Problem]:
        for (start, end), row in self._quoted.items():
            if row["km"] is None:
                continue
            usual = _by_band(self._bands[None], row["km"], row["km"])
            if abs(row["usd_per_t"] - usual) > _ODD_SHARE * usual:
                text = _("{start} → {end} is quoted at {quoted:g} USD/t, but the bands give {usual:.2f} for {km:g} km.")
                text = text.format(start=start, end=end, quoted=row["usd_per_t"], usual=usual, km=row["km"])
                yield Problem(text, "warning", "tariffs", row["row"], "usd_per_t", (start, end))


def _holds(quoted: Row, km: float) -> bool:
    return quoted["km"] is None or bool(abs(quoted["km"] - km) <= _SAME_KM)


def _by_band(bands: list[Row], km: float, charged_km: float) -> float:
    """The true distance picks the band: a long haul's rate may be lower, and mud must not earn it."""
    band = next(band for band in bands if band["from_km"] <= km)
    return float(band["fixed_usd_per_t"] + band["usd_per_t_km"] * charged_km)
