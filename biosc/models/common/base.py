"""What a model gives the rest of biosc. Pages, exports and analyses know models only through this."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import pandas as pd

from biosc.errors import Problem
from biosc.i18n import N_
from biosc.models.common.emissions import CARBON, HAULAGE, Activity, Emission
from biosc.models.common.importing import Importing
from biosc.models.common.investments import Investment
from biosc.models.common.results import Tables
from biosc.models.common.trade import Trade
from biosc.solver.search import Search
from biosc.study.editing import StartingRows
from biosc.study.legs import Leg
from biosc.study.rows import field_of, name_of
from biosc.study.schema import Cells, Schema, Table
from biosc.study.study import Study

Pair = tuple[str, str]
# How much there is of an activity that counts for carbon, for one material or technology: a number or an expression.
Amount = tuple[str, str, Any]
ChartStyle = Literal["bars", "grouped bars", "lines", "sankey", "calendar", "matrix"]


class Distances(dict[Pair, float]):
    """True kilometres by road, by (from, to), for carbon, truck hours and display. A pair with no route is absent.

    `legs` are the kilometres by rail and water, by (from, to, mode).
    """

    def __init__(
        self,
        km: Mapping[Pair, float],
        charged_km: Mapping[Pair, float] | None = None,
        legs: Mapping[Leg, float] | None = None,
    ) -> None:
        super().__init__(km)
        self._charged_km = charged_km or {}
        self.legs = legs or {}

    def charged(self, start: str, end: str) -> float:
        """The km that haulage is paid for: more than the true km where unpaved roads cost extra."""
        return self._charged_km.get((start, end), self[start, end])


@dataclass(frozen=True)
class Kpi:
    name: str
    label: str
    unit: str
    help: str = ""
    decimals: int = 0
    better: Literal["lower", "higher"] | None = None
    # Whether it is the number of a month or year.
    is_period: bool = False


@dataclass(frozen=True)
class Chart:
    """A chart of one plan table: the sum of `value` for each `by`, split by `colour`.

    In a Sankey diagram, `value` runs from `by` to `colour`. A calendar has a row for each `value`, and a matrix
    for each `colour`.
    """

    title: str
    table: str
    style: ChartStyle
    by: str
    value: str
    colour: str = ""
    if_empty: str = ""

    @classmethod
    def of(
        cls, title: str, style: ChartStyle, *, by: object, value: object, colour: object = None, if_empty: str = ""
    ) -> "Chart":
        """A chart of a result class's columns, as in `Chart.of(title, "bars", by=Cost.item, value=Cost.usd)`."""
        split = name_of(colour) if colour else ""
        return cls(title, field_of(value).table, style, name_of(by), name_of(value), split, if_empty)


NET_CARBON = Kpi(
    "co2e_net_t",
    N_("Net CO2e"),
    "t",
    N_("Haulage and processing, less what the products displace, over all periods."),
    better="lower",
)
_CARBON_CHART = Chart.of(N_("Emissions, and what is displaced"), "bars", by=Emission.activity, value=Emission.t_co2e)


@dataclass(frozen=True)
class Screening:
    """A step before the search that rules options out, which the user can see and overrule."""

    help: str
    # The result table, with a row for each option in each `case`, and whether it was `chosen`.
    table: str
    # The input table in which the user overrules it.
    overrules: str
    # The settings under which nothing is ruled out.
    skipped: Cells
    # How the options hang together: (from, to, option) for each arrow of the diagram, by display name.
    arrows: Callable[[Study], list[tuple[str, str, str]]]
    # Given today's study and a future of it: that future, with the options that today's screening leaves.
    as_today: Callable[[Study, Study], Study]


@dataclass(frozen=True)
class Candidate:
    """Something that a plan leaves out, and the edit that forces it in."""

    id: str
    label: str
    sites: tuple[str, ...]
    force: Callable[[Study], Study]


@dataclass(frozen=True)
class Uncertainty:
    """What the tornado and the risk vary unless told otherwise. An input is `table.column`, or a setting."""

    supply: tuple[str, ...]
    prices: tuple[str, ...]
    demand: tuple[str, ...]
    # For the tornado only.
    others: tuple[str, ...] = ()
    # The headline figures that measure a shortfall.
    shortfalls: tuple[str, ...] = ()

    @property
    def all(self) -> tuple[str, ...]:
        return (*self.supply, *self.prices, *self.demand, *self.others)


@dataclass(frozen=True)
class Siting:
    """What is needed to propose candidate sites, for a model that chooses among them."""

    # The kinds of site at which it may build, the usual one first.
    kinds: tuple[str, ...]
    # The tonnes that each site can supply in a mean year.
    supply_t: Callable[[Study], Mapping[str, float]]
    # Whether the study has anything to build at a site of a kind.
    can_build: Callable[[Study, str], bool] = lambda _study, _kind: True
    # The study with that confined to the sites of the kind. It is the same object where it already is so.
    confined: Callable[[Study, str], Study] = lambda study, _kind: study


@dataclass(frozen=True)
class Answer:
    """A model's reading of its best solution, or the reasons why it has none."""

    tables: Tables = field(default_factory=dict)
    kpis: dict[str, float | None] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    # What the reader should be told of the plan, in words.
    notes: list[str] = field(default_factory=list)
    # Another follows, even if this one is proven.
    is_draft: bool = False


@dataclass(frozen=True, kw_only=True)
class Model:
    """One optimisation model. Its functions may assume a study that has passed validation."""

    title: str
    question: str
    schema: Schema
    # The pairs of sites between which it may ship.
    pairs: Callable[[Study], list[Pair]]
    # The Pyomo model, with any carbon limit.
    formulate: Callable[[Study, Distances], Any]
    # Yields the reading of `search.best` whenever it is worth showing; the last one is the result.
    solve: Callable[[Study, Distances, Search], Iterator[Answer]]
    # The rules that a plan's tables and objective break.
    audit: Callable[[Study, Distances, Tables, float], list[str]]
    # Among them `flows` and `prices`, which the maps draw.
    results: tuple[Table, ...]
    # The first is the objective.
    kpis: tuple[Kpi, ...]

    # A model may do without any of the rest.
    # The rows that a new study needs before it has any site, by table.
    blank: Mapping[str, list[Cells]] = field(default_factory=dict)
    starting_rows: StartingRows = lambda _study, _site: {}
    # Faults that no single cell shows, and reasons why no plan can exist.
    check: Callable[[Study, Distances], list[Problem]] = lambda _study, _distances: []
    charts: tuple[Chart, ...] = ()
    activities: tuple[Activity, ...] = (HAULAGE,)
    # The amounts of those activities in a plan's tables, haulage apart.
    carbon_amounts: Callable[[Study, Tables], Iterable[Amount]] = lambda _study, _tables: ()
    candidates: Callable[[Study, Tables], Iterable[Candidate]] = lambda _study, _tables: ()
    uncertainty: Uncertainty = Uncertainty(supply=(), prices=(), demand=())
    # Delivered offers, for the netback surface: site, material, period, offer, haul_usd_per_t_km, floor.
    bids: Callable[[Study], pd.DataFrame] | None = None
    screening: Screening | None = None
    siting: Siting | None = None
    trade: Trade | None = None
    # Those of its `pairs` that a tariff serves even with no route.
    roadless: Callable[[Study], Collection[Pair]] = lambda _study: ()
    investments: tuple[Investment, ...] = ()
    maximise: bool = False
    importing: Importing = field(default_factory=Importing)
    # Where a setting changes the question, and with it `maximise`, `kpis` and `charts`: the model for one study.
    variant: Callable[[Study], "Model"] | None = None

    def __post_init__(self) -> None:
        """Every model gets the carbon account, last and once: `dataclasses.replace` comes through here again."""
        for part, carbon in (("results", CARBON), ("kpis", NET_CARBON), ("charts", _CARBON_CHART)):
            own = (one for one in getattr(self, part) if one != carbon)
            object.__setattr__(self, part, (*own, carbon))

    @property
    def sign(self) -> int:
        """An objective times this is a cost: the lower, the better."""
        return -1 if self.maximise else 1

    @property
    def builds(self) -> bool:
        """Whether its plans have investments, which a solve can be asked to keep."""
        return bool(self.investments)

    def result(self, name: str) -> Table:
        return {table.name: table for table in self.results}[name]
