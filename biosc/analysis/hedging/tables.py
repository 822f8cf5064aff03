"""The tables of a hedged design."""

from biosc.i18n import N_
from biosc.models.common.columns import SITE
from biosc.study.rows import Row, SiteId, column

QUESTION = N_("Which one design is best across good and bad years?")
HEDGED, TODAYS = "hedged", "base_design"


class FutureResult(Row, table="futures", label=N_("Futures"), help=N_("The objective of each design in each future.")):
    future: str = column(N_("Future"))
    chance: float = column(N_("Chance"))
    objective: float = column(N_("Hedged design"), unit="USD")
    base_design: float | None = column(N_("Today's design"), unit="USD")
    foresight: float = column(N_("With foresight"), unit="USD")
    shortfall_usd: float = column(N_("Charged for shortfalls"), unit="USD")


class Built(Row, table="investments", label=N_("Investments"), help=N_("All that either design makes.")):
    investment: str = column(N_("Investment"))
    site: SiteId | None = column(SITE)
    item: str = column(N_("Id"))
    what: str = column(N_("What"))
    year: int | None = column(N_("Year"))
    count: int = column(N_("Hedged design"))
    base_count: int = column(N_("Today's design"))
    capacity: float | None = column(N_("Hedged capacity"))
    base_capacity: float | None = column(N_("Today's capacity"))


class TradeOff(
    Row, table="designs", label=N_("Expected and bad case"), help=N_("The bad case is the worst tenth of outcomes.")
):
    design: str = column(
        N_("Design"),
        choices={HEDGED: (), TODAYS: ()},
        labels={HEDGED: N_("Hedged design"), TODAYS: N_("Today's design")},
    )
    caution: float | None = column(N_("Caution"))
    expected: float | None = column(N_("Expected"), unit="USD")
    bad_case: float | None = column(N_("Bad case"), unit="USD")
