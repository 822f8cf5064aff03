"""Who earns what, at what value it pays, and what a new buyer does to prices."""

from contextlib import suppress
from functools import partial

import streamlit as st

from biosc.analysis import carrying
from biosc.analysis.batch import Batch
from biosc.analysis.break_even import Trial, break_even, plants_of, search_axis
from biosc.analysis.earnings import Buyer, Supplier, accounts_of, earnings
from biosc.analysis.inputs import Input
from biosc.analysis.new_buyer import LotPrice, Rival, new_buyer
from biosc.analysis.result import Analysis
from biosc.errors import BioscError, InputError
from biosc.i18n import N_, _, current_language
from biosc.models.registry import MODELS, model_of
from biosc.planning.examples import example, example_names
from biosc.planning.plan import Plan
from biosc.session.live_plan import Shown
from biosc.session.workspace import Workspace
from biosc.study.schema import Column
from biosc.study.study import Study
from biosc.study.validation import fault_in
from biosc.ui.explore.answers import show_chart, show_sentence, show_table
from biosc.ui.explore.running import run_and_show, show_notes, study_choice
from biosc.ui.explore.sweeps import choose_input, choose_rows
from biosc.ui.widgets.editors import number_field, value_editor
from biosc.ui.widgets.waiting import remembered
from biosc.words.names import site_names

_WIDTHS = [1, 2.4]


def _optional_number(column: Column, kept: dict[str, float], key: str, name: str) -> None:
    """A figure that belongs to the page, and is absent from `kept` while it is blank."""

    def take(value: float | None) -> None:
        if value is None:
            kept.pop(key, None)
        elif fault := fault_in(column, value):
            raise InputError(fault)
        else:
            kept[key] = value

    value_editor(column, kept.get(key), f"{name} {key}", take)


def show_earnings(space: Workspace, shown: Shown) -> None:
    plan, accounts = shown.plan, accounts_of(shown.plan)
    prices, costs = (st.session_state.setdefault(f"earnings {name} {space.slot}", {}) for name in ("prices", "costs"))
    sentence = st.container()
    if accounts:
        names = site_names(plan.study)
        # A power plant is the likeliest to be asked about.
        buyers = sorted(accounts, key=lambda site: (accounts[site].unit != "MWh", -accounts[site].biomass_usd))
        left, middle, right = st.columns([2, 1, 1], width=900)
        site = left.selectbox(_("Buyer"), buyers, format_func=names.__getitem__, **study_choice(space, "buyer"))
        unit = _("USD/{unit}").format(unit=_(accounts[site].unit))
        with middle:
            column = Column("price", N_("Sells at"), unit=unit, optional=True)
            _optional_number(column, prices, site, f"price {space.slot}")
        with right:
            help = N_("Such as capital, labour and upkeep, where the plan leaves them out.")
            column = Column("cost", N_("Further costs"), unit=unit, optional=True, help=help)
            _optional_number(column, costs, site, f"cost {space.slot}")
    found = earnings(plan, *({site: given[site] for site in accounts if site in given} for given in (prices, costs)))
    with sentence:
        if space.live.is_stale:
            st.warning(_("Results are out of date"))
        else:
            show_sentence(space, found)
    show_table(found, Buyer)
    left, right = st.columns([3, 2], gap="large")
    with left:
        show_table(found, Supplier)
    with right:
        show_chart(found)
    show_notes(found, "earnings")


def show_break_even(space: Workspace, shown: Shown) -> None:
    plan, study = shown.plan, shown.plan.study
    plants = remembered(space, "plants", (shown, current_language()), lambda _run: plants_of(plan), _("Starting"))
    if plants is None:
        return
    npv = {"kept": _("The NPV of the present design"), "redesign": _("The NPV of any design")}
    targets = (npv if model_of(study).maximise else {}) | plants
    if not targets:
        st.info(_("This study has no plant to choose. The earnings give the price at which each buyer pays."))
        return
    controls, body = st.columns(_WIDTHS, gap="large")
    with controls:
        box = study_choice(space, "break-even target")
        target = st.selectbox(_("What is to pay"), list(targets), format_func=targets.__getitem__, **box)
        varied = choose_input(space, study, "break-even", _("Input"), first=MODELS[study.model].uncertainty.prices)
        assert varied
        varied = choose_rows(space, study, "break-even", varied)
        between = _choose_range(space, study, varied)

        def work(batch: Batch) -> Analysis:
            axis = search_axis(batch.study, varied, between)
            return break_even(batch, axis, None if target in npv else target, target == "redesign")

        found = run_and_show(space, "break-even", _("Find the value"), work, (target, varied, between))
    with body:
        if not found:
            st.info(_("Finds the value of an input at which a plant starts to be worth building, or the NPV is zero."))
            return
        show_sentence(space, found)
        show_chart(found)
        show_notes(found, "break-even")
        show_table(found, Trial)


def _choose_range(space: Workspace, study: Study, varied: Input) -> tuple[float, float]:
    try:
        usual = search_axis(study, varied)
    except InputError:
        ends, scales = (0.0, 1.0), False
    else:
        ends, scales = (usual.values[1], usual.values[2]), usual.scales
    left, right = st.columns(2)
    with left:
        low = number_field(N_("Lowest"), f"break-even {space.slot} {varied} low", ends[0])
    with right:
        high = number_field(N_("Highest"), f"break-even {space.slot} {varied} high", ends[1])
    st.caption(_("Its rows differ, so these are factors on them all.") if scales else _(varied.declared(study).unit))
    return low, high


def can_bid(study: Study) -> bool:
    """Whether a study's plants can be carried into a study of prices."""
    return study.model == carrying.PLANNED_IN


def show_new_buyer(space: Workspace, shown: Shown) -> None:
    plan = shown.plan
    if not (plants := carrying.buying_plants(plan)):
        st.info(_("The plan builds no plant that buys by-products."))
        return
    controls, body = st.columns(_WIDTHS, gap="large")
    with controls:
        found = _ask_new_buyer(space, plan, plants)
    with body:
        if not found:
            st.info(
                _(
                    "This plan takes the by-products' prices as fixed. Let its plant bid against the buyers of a "
                    "study of prices, and see what happens to the prices, to those buyers and to the NPV."
                )
            )
            return
        show_sentence(space, found)
        show_chart(found)
    show_table(found, Rival)
    show_notes(found, "new-buyer")
    show_table(found, LotPrice)


def _ask_new_buyer(space: Workspace, plan: Plan, plants: list[str]) -> Analysis | None:
    names, saved = site_names(plan.study), space.store.studies()
    site = st.selectbox(_("Plant"), plants, format_func=names.__getitem__, **study_choice(space, "bidder"))
    others = [one for one in saved if one.slot != space.slot]
    listing = partial(_price_studies, space, [one.slot for one in others])
    markets = remembered(space, "price studies", (others, current_language()), lambda _run: listing(), _("Starting"))
    if not markets:
        return None
    market = st.selectbox(
        _("Bids against the buyers of"),
        list(markets),
        format_func=lambda key: markets[key].title or _("Untitled study"),
        **study_choice(space, "market"),
    )
    offers = st.session_state.setdefault(f"new buyer offers {space.slot}", {})
    help = N_("Blank: the best offer that stands for each material, and at least what the plan pays.")
    _optional_number(Column("offer", N_("Its offer"), unit="USD/t", optional=True, help=help), offers, site, space.slot)
    work = partial(new_buyer, market=markets[market], site=site, offer_usd_per_t=offers.get(site))
    return run_and_show(space, "new buyer", _("Let it bid"), work, (site, market, others, offers.get(site)))


def _price_studies(space: Workspace, slots: list[str]) -> dict[str, Study]:
    """The user's own, and then the examples."""
    studies = {}
    for slot in slots:
        # One that cannot be opened says so on the Studies page.
        with suppress(BioscError):
            studies[slot] = space.store.load(slot)
    studies |= {name: example(name) for name in example_names()}
    return {key: study for key, study in studies.items() if study.model == carrying.TRADED_IN}
