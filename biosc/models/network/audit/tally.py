"""What the audit adds up as it goes through a plan."""

from collections import defaultdict

from biosc.models.common.auditing import Audit, Totals


class Tally(Audit):
    """The broken rules, and the sums that later rules need."""

    def __init__(self) -> None:
        super().__init__()
        # By year and item, and by year.
        self.cash: Totals = defaultdict(float)
        self.invested_usd: Totals = defaultdict(float)
        # By site, technology and year.
        self.capacity: Totals = defaultdict(float)
        # The rest are by site, material and year. Bought or made:
        self.arising_t: Totals = defaultdict(float)
        # Sold, or used by a plant.
        self.taken_t: Totals = defaultdict(float)
        self.dumped_t: Totals = defaultdict(float)
        self.stock_t: Totals = defaultdict(float)
        # What depots take in, and what is left of that after their loss.
        self.intake_t: Totals = defaultdict(float)
        self.dispatch_t: Totals = defaultdict(float)
