"""What a study's sites and materials are called."""

from biosc.i18n import _
from biosc.study.names import names_of
from biosc.study.periods import first_period, is_monthly, period_label
from biosc.study.schema import Cells
from biosc.study.study import Study


def site_title(site: Cells) -> str:
    return f"{site['id']} · {site['name']}" if site["name"] and site["name"] != site["id"] else site["id"]


def material_names(study: Study) -> dict[str, str]:
    """Display names by id, made distinct where two materials share one."""
    if study.schema.materials:
        return {id: _(label) for id, label in study.schema.materials.items()}
    return names_of(study, "materials")


def site_names(study: Study) -> dict[str, str]:
    """Display names by id, made distinct where two sites share one."""
    return names_of(study, "sites")


def all_periods_text(study: Study) -> str:
    count = len(study.periods)
    return (_("All {count} months") if is_monthly(study) else _("All {count} years")).format(count=count)


def period_text(study: Study, period: int) -> str:
    """`Mar 2027` or `2028`; with no calendar, `Month 3` or `Year 2`."""
    if first_period(study):
        return period_label(study, period)
    return (_("Month {number}") if is_monthly(study) else _("Year {number}")).format(number=period)


def choice_text(study: Study, period: int | None, material: str | None) -> str:
    """The material and the period that a map shows. None stands for all."""
    parts = [material_names(study)[material]] if material else []
    if len(study.periods) > 1:
        parts.append(period_text(study, period) if period else all_periods_text(study))
    return " · ".join(parts)
