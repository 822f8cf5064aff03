"""Carrying a plan's investments over to another solve."""

from biosc.errors import InputError
from biosc.i18n import _
from biosc.models.common.results import Tables
from biosc.models.registry import MODELS
from biosc.planning.plan import Plan
from biosc.study.study import Study


def investments_of(plan: Plan) -> Tables | None:
    """The rows of each declared investment, by its name. None in a model that has none."""
    if plan.objective is None:
        raise InputError(_("There are no investments to keep: that solve found no plan."))
    return {one.name: one.in_plan(plan.study, plan.tables) for one in MODELS[plan.model].investments} or None


def unscreened(study: Study) -> Study:
    """A screening chooses what to invest in, so it has no say once that is decided."""
    screening = MODELS[study.model].screening
    return study.with_settings(**screening.skipped) if screening else study
