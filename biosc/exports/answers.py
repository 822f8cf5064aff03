"""The answers that a report holds, and their maps."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from biosc.analysis import earnings, locate, supply, supply_region
from biosc.analysis.hedging import tables as hedging
from biosc.analysis.result import Analysis
from biosc.errors import InputError
from biosc.i18n import _, number
from biosc.maps.analysis_maps import add_places
from biosc.maps.design_map import add_design_changes
from biosc.maps.scene import Scene, site_scene
from biosc.maps.supply_map import add_catchment, add_gathering_costs, catchment_box
from biosc.models.registry import MODELS
from biosc.planning.plan import Plan
from biosc.progress import Monitor
from biosc.words.names import site_names


def with_usual_answers(plan: Plan, asked: Sequence[Analysis], monitor: Monitor) -> list[Analysis]:
    """Those that were asked for come first. The two that need no solve follow, unless they are among them."""
    questions = {found.question for found in asked}
    return [*asked, *(found for found in _usual_answers(plan, monitor) if found.question not in questions)]


def _usual_answers(plan: Plan, monitor: Monitor) -> Iterator[Analysis]:
    """The earnings, and the supply curve of the largest buyer."""
    if MODELS[plan.model].trade and (intakes := supply.yearly_intakes(plan)):
        yield earnings.earnings(plan)
        site, need_t = next(iter(intakes.items()))
        # A plan may buy only what it grows itself, and then there is no curve.
        with suppress(InputError):
            curve = supply.supply_curve(plan.study, supply.site_place(plan.study, site), monitor)
            yield _beside_the_plan(supply.meet_need(curve, need_t), plan, site)


def _beside_the_plan(found: Analysis, plan: Plan, site: str) -> Analysis:
    """A curve knows neither the other buyers nor the plant's limits, so its cost can be far below the plan's."""
    account = earnings.accounts_of(plan)[site]
    text = _("In the plan, {site} pays {usd} USD/t delivered. With the cheapest lots to itself:").format(
        site=site_names(plan.study)[site], usd=number(account.biomass_usd / account.bought_t, 2)
    )
    return replace(found, answer=f"{text} {found.answer}")


def _draw_catchment(scene: Scene, found: Analysis, monitor: Monitor) -> None:
    add_catchment(scene, found, supply.catchment_of(found, monitor))
    scene.subject = catchment_box(found)


# By `Analysis.question`: what each draws on a scene of its study's sites.
_ANSWER_MAPS: dict[str, Callable[[Scene, Analysis, Monitor], None]] = {
    supply.QUESTION: _draw_catchment,
    supply_region.QUESTION: lambda scene, found, _monitor: add_gathering_costs(scene, found),
    locate.QUESTION: lambda scene, found, _monitor: add_places(scene, found),
    hedging.QUESTION: lambda scene, found, _monitor: add_design_changes(scene, found),
}


def answer_scene(found: Analysis, monitor: Monitor) -> Scene | None:
    """None for an answer that has no map."""
    if found.question not in _ANSWER_MAPS:
        return None
    scene = site_scene(found.study)
    _ANSWER_MAPS[found.question](scene, found, monitor)
    return scene
