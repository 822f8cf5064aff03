"""What a plan hands on to the next solve, in place of whole numbers: who sets each lot's price, and how far all are."""

import zlib
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from biosc.models.prices.levels import Levels
from biosc.solver.search import Solution
from biosc.solver.start import Start


class Setters:
    def __init__(self, levels: Levels) -> None:
        self._levels = levels
        self._sales = _labels(f"{lot},{bid.buyer}" for lot, bid in levels.sales)
        self._km = {(lot.supplier, bid.buyer): bid.km for lot, bid in levels.sales}
        self._links = _labels(map(repr, self._km.items()))

    def added_to(self, start: Start, plan: Solution) -> Start:
        levels = self._levels
        tonnes = levels.tonnes(plan)
        is_setter = (tonnes > 0) & (levels.own_price == levels.sold(tonnes).highest[levels.lot])
        labels = np.concatenate([self._sales[is_setter], self._links])
        return replace(start, labels=labels, choices=np.ones(len(labels)))

    def prices_as_in(self, start: Start) -> np.ndarray:
        """Those that the same buyers would set now. A lot that had none is open."""
        return self._levels.sold(np.isin(self._sales, start.labels).astype(float)).highest

    def sales_of_moved_sites(self, start: Start) -> list[np.ndarray]:
        """For each site that has none of its earlier distances, which of the sales are its own."""
        is_same = np.isin(self._links, start.labels)
        unmoved = {site for link, same in zip(self._km, is_same, strict=True) if same for site in link}
        moved = {site for link in self._km for site in link} - unmoved
        return [np.array([site in (lot.supplier, bid.buyer) for lot, bid in self._levels.sales]) for site in moved]


def _labels(names: Iterable[str]) -> np.ndarray:
    return np.array([zlib.crc32(name.encode()) for name in names], np.uint32)
