"""The settings of a network study."""

from typing import Literal

from biosc.i18n import N_
from biosc.models.common.columns import DISCOUNT_RATE, years_setting
from biosc.models.common.shortfall_price import ShortfallTerms
from biosc.study.rows import column
from biosc.study.schema import FRACTION


class NetworkSettings(ShortfallTerms):
    objective: Literal["npv", "cost"] = column(
        N_("Aim"),
        default="npv",
        labels={"npv": N_("highest NPV"), "cost": N_("least cost")},
        help=N_("npv: the highest net present value. cost: the least cost of meeting demand, with no tax or salvage."),
    )
    years: int = column(years_setting(10))
    discount_rate: float = column(DISCOUNT_RATE)
    tax_rate: float = column(
        N_("Tax"),
        unit=FRACTION,
        default=0.3,
        maximum=1,
        help=N_("On each year's earnings, after depreciation. A loss earns a refund."),
    )
    salvage_share: float = column(
        N_("Salvage"), unit=FRACTION, default=0.2, maximum=1, help=N_("Of all investment, recovered in the last year.")
    )
    capital_limit_usd: float = column(
        N_("Capital limit"), unit="USD", default=0, help=N_("On all investment. Zero: no limit.")
    )
    investment: Literal["spread", "when_built"] = column(
        N_("Investment is paid"), default="spread", help=N_("spread: evenly over all years, whenever it is made.")
    )
    existing: Literal["charged", "sunk"] = column(
        N_("Existing plants are"), default="charged", help=N_("charged: paid for as if built in year 1.")
    )
    storage_days: float = column(
        N_("Days in store"),
        unit=N_("days"),
        default=10,
        maximum=365,
        help=N_("Warehouses hold twice these days' sales."),
    )
    lanes: Literal["direct", "all", "listed"] = column(
        N_("Lanes in use"),
        default="direct",
        help=N_(
            "direct: from where a material is made to where it is used, and those listed. all: through other sites too."
        ),
    )
    harvest: str = column(
        N_("Harvest"), default="", help=N_("The id of the harvest to plan for. Blank: the tables as they are.")
    )
    screen_for: str = column(
        N_("Screen for"), default="", help=N_("The id of the harvest whose routes are used. Blank: all routes.")
    )
    screening_use: float = column(
        N_("Existing capacity used in screening"),
        unit=FRACTION,
        default=0.5,
        maximum=1,
        help=N_("The screening runs existing plants at this share of their capacity or more."),
    )
