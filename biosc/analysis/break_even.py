"""At what value does it pay? The value of one input at which a plant is worth building, or the NPV is zero."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from biosc.analysis import runs, threshold
from biosc.analysis.batch import Batch, Variant
from biosc.analysis.inputs import Input, tidy
from biosc.analysis.lots import made_up_warning
from biosc.analysis.result import Analysis
from biosc.analysis.runs import Outcome
from biosc.analysis.sweeps import Axis
from biosc.analysis.threshold import Gain, Gains, Interval
from biosc.errors import InputError
from biosc.i18n import N_, _, listed, number
from biosc.models.common.fixing import Plant
from biosc.models.common.results import plan_tables
from biosc.models.registry import MODELS, model_of
from biosc.planning.guidance import entries
from biosc.planning.keeping import investments_of, unscreened
from biosc.planning.plan import Plan
from biosc.study.names import names_of
from biosc.study.rows import Row, column
from biosc.study.study import Study

QUESTION = N_("At what value does it pay?")
ROUNDS = 12
# Of those, so many may go to looking for any value with another verdict.
_ROUNDS_OF_LOOKING = 2
# Unless told otherwise, the search runs from nothing to so many times the present value.
_WIDEST_FACTOR = 4
_LARGEST_SHOWN_DECIMALS = 6

Variants = dict[tuple[str, bool, float], Variant]


class Trial(
    Row, table="trials", label=N_("Values tried"), help=N_("The true gain lies between the least and the most.")
):
    value: float = column(N_("Value"))
    gain_usd: float | None = column(N_("Gain"), unit="USD")
    least_usd: float | None = column(N_("At least"), unit="USD")
    most_usd: float | None = column(N_("At most"), unit="USD")
    pays: str = column(N_("Pays"))


@dataclass(frozen=True)
class _Test:
    """What is to pay, in words, and the solves that find its gain for some variants."""

    subject: str
    method: str
    gains: Callable[[Variants], list[Gain]]


def plants_of(plan: Plan) -> dict[str, str]:
    """The labels, by `SITE/TECHNOLOGY`, of what a plan builds and could build. Of each kind, the built come first."""
    model, study = MODELS[plan.model], plan.study
    sited = [one for one in model.investments if "site" in one.key]
    built = [
        Plant(row["site"], row[one.item]) for one in sited for row in one.in_plan(study, plan.tables).to_dict("records")
    ]
    offered = [Plant(*one.id.rsplit("/", 1)) for one in model.candidates(study, plan.tables) if "/" in one.id]
    sites, labels = names_of(study, "sites"), {}
    for one in sited:
        for plant in (*built, *offered):
            # What a site has already is no investment. Any further part of a key is a period.
            key = tuple({"site": plant.site, one.item: plant.item}.get(name, 1) for name in one.key)
            if plant.item in study.keyed(one.listed_in) and one.covers(study, key):
                label = _("{plant} at {site}").format(plant=one.item_name(study, plant.item), site=sites[plant.site])
                labels["/".join(plant)] = label
    return labels


def search_axis(study: Study, varied: Input, between: Sequence[float] | None = None) -> Axis:
    """The present value of an input, and the ends of the search. Where its rows differ, these are factors on all."""
    values, declared = set(varied.values(study)), varied.declared(study)
    if not values:
        raise InputError(_("{input} has no values to vary.").format(input=varied))
    scales, largest = len(values) > 1, max(map(abs, values))
    present = 1.0 if scales else values.pop()
    if between is None:
        if not largest:
            raise InputError(_("{input} is zero now. Give the two ends of the range to search.").format(input=varied))
        least, most = max(declared.minimum, 0), min(declared.maximum, _WIDEST_FACTOR * largest)
        smallest = min((abs(value) for value in values if value), default=1)
        between = (_round_up(least / smallest), -_round_up(-most / largest)) if scales else (least, most)
    if len(between) != 2 or not between[0] < between[1]:
        raise InputError(_("Give the range to search by its two ends, the lower first."))
    Axis(varied, tuple(between), scales).refuse_bad_values(study)
    return Axis(varied, (present, *map(float, between)), scales)


def _round_up(factor: float) -> float:
    return math.ceil(tidy(factor * 1e6)) / 1e6


def break_even(batch: Batch, axis: Axis, plant: str | None = None, redesign: bool = False) -> Analysis:
    """For a `plant`, or else for the NPV: with the present investments kept, unless the plan may `redesign` them."""
    plan, study = batch.planned(), batch.study
    test = _plant_test(batch, plant) if plant else _npv_test(batch, redesign)
    present, low, high = axis.values
    whole = not axis.scales and axis.input.declared(study).type == "integer"
    gains: dict[float, Gain] = {}
    values = [value for value in dict.fromkeys(axis.values) if low <= value <= high]
    for done in range(ROUNDS):
        variants = {(str(axis.input), axis.scales, value): partial(axis.at, study, value) for value in values}
        gains |= zip(values, test.gains(dict(variants)), strict=True)
        interval = threshold.nearest_interval(gains, present)
        if interval:
            values = threshold.next_values(gains, interval, done, whole)
        else:
            values = threshold.likely_crossings(gains, whole) if done < _ROUNDS_OF_LOOKING else []
        if not values:
            break
    figures = {"input": str(axis.input), "heading": axis.heading(study), "is_factor": axis.scales, "present": present}
    figures |= {"plant": plant, "value": None, "low": None, "high": None, "pays_above": None}
    notes = [test.method]
    if interval:
        figures |= {"value": threshold.estimate(gains, interval), **interval._asdict()}
        answer = _found_text(study, axis, test.subject, interval, threshold.estimate(gains, interval))
        if len(threshold.intervals(gains)) > 1:
            notes.append(_("It changes at another value too. This is the one nearest to the present."))
    else:
        answer = _none_text(study, axis, test.subject, gains)
    answer = " ".join([answer, *made_up_warning(entries(study))])
    tables = plan_tables([Trial], [_trial(value, gains[value]) for value in sorted(gains)])
    return Analysis(study, tables, figures, notes + batch.notes(), [plan], QUESTION, answer, (Trial,))


def _plant_test(batch: Batch, name: str) -> _Test:
    known = plants_of(batch.present)
    if not known:
        raise InputError(_("This study has no plant to choose. The earnings give the price at which each buyer pays."))
    if name not in known:
        raise InputError(_("“{text}” is not one of: {choices}.").format(text=name, choices=listed(list(known), 30)))
    plant, sign = Plant(*name.rsplit("/", 1)), model_of(batch.study).sign

    def gains(variants: Variants) -> list[Gain]:
        # A screening would rule on the plant by a rougher test than this one.
        variants = {key: partial(_unscreened, variant) for key, variant in variants.items()}
        with_it = batch.run(variants, _("Solving with the plant"), partial(runs.solve_insisting, plant, True))
        without = batch.run(variants, _("Solving without it"), partial(runs.solve_insisting, plant, False))
        return [_gain_over(_costs(with_it[key], sign), _costs(without[key], sign)) for key in variants]

    method = _("Each value is solved with the plant and without it. The gain is the difference.")
    return _Test(_("{plant} is worth building").format(plant=known[name]), method, gains)


def _npv_test(batch: Batch, redesign: bool) -> _Test:
    if not model_of(batch.study).maximise:
        raise InputError(
            _("This study has no NPV. Choose a plant, or see the earnings for the price at which each buyer pays.")
        )
    kept = investments_of(batch.present)
    if redesign or not any(len(rows) for rows in (kept or {}).values()):
        kept, subject = None, _("Some design has an NPV above zero")
        method = _("Each value is solved anew, so the design may change. The gain is the NPV.")
    else:
        subject = _("The present design has an NPV above zero")
        method = _("The present investments are kept, and only their operation adapts. The gain is the NPV.")

    def gains(variants: Variants) -> list[Gain]:
        if kept:
            variants = {key: partial(_unscreened, variant) for key, variant in variants.items()}
        outcomes = batch.run(variants, _("Solving"), kept=kept)
        return [_gain_over(_costs(outcome, -1), (0, 0)) for outcome in outcomes.values()]

    return _Test(subject, method, gains)


def _unscreened(variant: Variant) -> Study:
    return unscreened(variant())


def _costs(outcome: Outcome, sign: int) -> tuple[float, float]:
    """The cost of the plan that was found, and the least that any plan could cost."""
    if outcome.status == "infeasible":
        return math.inf, math.inf
    found = math.inf if outcome.objective is None else sign * outcome.objective
    return found, -math.inf if outcome.bound is None else min(sign * outcome.bound, found)


def _gain_over(costs: tuple[float, float], others: tuple[float, float]) -> Gain:
    """What one choice saves on another. One that has no plan never pays."""
    (found, floor), (other_found, other_floor) = costs, others
    if floor == math.inf:
        return Gain(-math.inf, -math.inf, -math.inf)
    return Gain(other_found - found, other_floor - found, other_found - floor)


def _trial(value: float, gain: Gain) -> Trial:
    found, least, most = (usd if math.isfinite(usd) else None for usd in gain)
    pays = {True: N_("yes"), False: N_("no"), None: N_("within the gap")}[gain.pays]
    pays = N_("no plan") if gain.most == -math.inf else pays
    return Trial(value=value, gain_usd=found, least_usd=least, most_usd=most, pays=pays)


def _value_text(study: Study, axis: Axis, value: float, decimals: int) -> str:
    if axis.scales:
        return _("{factor} times its present values").format(factor=number(value, decimals))
    return f"{number(value, decimals)} {_(axis.input.declared(study).unit)}".strip()


def _decimals(value: float) -> int:
    """For three significant digits."""
    return min(max(2 - math.floor(math.log10(abs(value) or 100)), 0), _LARGEST_SHOWN_DECIMALS)


def _found_text(study: Study, axis: Axis, subject: str, interval: Interval, value: float) -> str:
    decimals, present = _decimals(value), axis.values[0]
    if interval.pays_above:
        text = _("{subject} when “{input}” is above about {value}.")
    else:
        text = _("{subject} when “{input}” is below about {value}.")
    words = [
        text.format(subject=subject, input=axis.input.label(study), value=_value_text(study, axis, value, decimals))
    ]
    if not axis.scales:
        words.append(_("It is now {value}.").format(value=_value_text(study, axis, present, _decimals(present))))
    # Rounded outward, so that the interval still holds.
    low = number(math.floor(tidy(interval.low * 10**decimals)) / 10**decimals, decimals)
    high = number(math.ceil(tidy(interval.high * 10**decimals)) / 10**decimals, decimals)
    words.append(_("Given the gaps, the true value is between {low} and {high}.").format(low=low, high=high))
    return " ".join(words)


def _none_text(study: Study, axis: Axis, subject: str, gains: Gains) -> str:
    verdicts = {gain.pays for gain in gains.values()}
    if verdicts == {True}:
        text = _("{subject} at every value of “{input}” that was tried, from {low} to {high}.")
    elif verdicts == {False}:
        text = _("No value of “{input}” that was tried, from {low} to {high}, makes it pay.")
    else:
        text = _(
            "The gaps are too wide to tell at what value of “{input}” it pays, from {low} to {high}. "
            "Set a smaller gap or a longer time limit."
        )
    low, high = min(gains), max(gains)
    ends = {"low": number(low, _decimals(low)), "high": _value_text(study, axis, high, _decimals(high))}
    return text.format(subject=subject, input=axis.input.label(study), **ends)
