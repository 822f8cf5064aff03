"""What a column was taken to mean, in words."""

from biosc.i18n import _
from biosc.importing.choices import SITES, UNUSED
from biosc.importing.meanings import Meaning
from biosc.importing.sheets import Sheet
from biosc.importing.vocabulary import ROLES
from biosc.study.periods import calendar_text
from biosc.study.study import Study


def meaning_text(sheet: Sheet, meaning: Meaning) -> str:
    """Such as `Supply: Available (t/month) · Sawdust · Jan · kg`."""
    if meaning.role:
        return _(ROLES[meaning.role])
    if not (target := sheet.target_of(meaning)):
        return _("Not used") + (f" ({meaning.why_not})" if meaning.why_not else "")
    period = calendar_text(meaning.period) if meaning.period else ""
    unit = _("in {unit}").format(unit=meaning.unit.text) if meaning.unit else ""
    return " · ".join(part for part in (target.label, meaning.material, period, unit) if part)


def table_text(study: Study, table: str) -> str:
    """What a sheet holds."""
    if table == UNUSED:
        return _("Not used")
    return _("Sites and their figures") if table == SITES else _(study.schema.table(table).label)


def sheet_lines(study: Study, sheet: Sheet) -> list[str]:
    width = min(40, max((len(meaning.heading) for meaning in sheet.meanings), default=0))
    columns = [f"  {meaning.heading:<{width}}  {meaning_text(sheet, meaning)}" for meaning in sheet.meanings]
    return [f"{sheet.title}: {table_text(study, sheet.table)}", *columns]
