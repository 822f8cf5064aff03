"""What stands between a study and a plan to rely on: the sites that it lacks, and its placeholders."""

from collections import defaultdict
from dataclasses import dataclass

from biosc.i18n import _, listed
from biosc.models.common.importing import Need
from biosc.models.registry import MODELS
from biosc.study.headings import declared_unit
from biosc.study.marks import SETTINGS
from biosc.study.names import names_of, thing_names
from biosc.study.placeholders import Placeholder, placeholders
from biosc.study.schema import Column
from biosc.study.study import Study

# A column with more different placeholders than this is one entry, and not one for each value.
_MOST_VALUES = 4


@dataclass(frozen=True)
class Entry:
    """Placeholders that one figure can replace. `least` and `most` are their present values."""

    placeholder: Placeholder
    column: Column
    table_label: str
    # The sites or things that they belong to.
    names: list[str]
    least: float
    most: float

    @property
    def where(self) -> str:
        return " · ".join(filter(None, [self.table_label, listed(self.names, 3)]))


def unmet_needs(study: Study) -> list[Need]:
    """What a study still lacks before any plan can mean something."""

    def is_met(need: Need) -> bool:
        return bool(study.rows(need.table) if need.table else study.site_ids(*need.kinds))

    return [need for need in MODELS[study.model].importing.needs if not is_met(need)]


def entries(study: Study) -> list[Entry]:
    """The weightiest first."""
    found = [entry for placeholder in placeholders(study) for entry in _entries_of(study, placeholder)]
    return sorted(found, key=lambda entry: _lightness(study, entry))


def _entries_of(study: Study, placeholder: Placeholder) -> list[Entry]:
    name = placeholder.column
    if placeholder.table == SETTINGS:
        column = next(setting for setting in study.schema.settings if setting.name == name)
        return [Entry(placeholder, column, _("Settings"), [], study.settings[name], study.settings[name])]
    table = study.schema.table(placeholder.table)
    frame = study.tables[table.name].loc[list(placeholder.rows)]
    by_value = defaultdict(list)
    for row, value in frame[name].items():
        by_value[value].append(row)
    groups = list(by_value.values()) if len(by_value) <= _MOST_VALUES else [list(placeholder.rows)]
    site_names, other_names = names_of(study, "sites"), thing_names(study)
    found = []
    for rows in groups:
        part = frame.loc[rows]
        names: list[str] = []
        sorts: list[str] = []
        for key in (column.name for column in table.columns if column.name in table.key and not column.numeric):
            known = site_names if key in table.site_columns or table.name == "sites" else other_names
            labels = table.by_name[key].choice_labels
            ids = [id for id in part[key].unique() if id]
            # A column that tells this entry from its neighbours comes first.
            tells = len(groups) > 1 and len(ids) < frame[key].nunique()
            words = [_(labels[id]) if id in labels else known.get(id, id) for id in ids]
            names = words if tells or not names else names
            # Such as the type of biomass whose share is limited.
            sorts += words if labels and len(words) == 1 else []
        own = Placeholder(table.name, name, tuple(rows))
        label = " · ".join([_(table.label), *(sort for sort in sorts if sort not in names)])
        found.append(Entry(own, table.by_name[name], label, names, part[name].min(), part[name].max()))
    return found


def _lightness(study: Study, entry: Entry) -> tuple[int, int, int]:
    """Made-up tonnes come first, then the other figures that a planner brings, and those that the model varies."""
    model, placeholder = MODELS[study.model], entry.placeholder
    name = placeholder.column if placeholder.table == SETTINGS else f"{placeholder.table}.{placeholder.column}"
    unit = declared_unit(entry.column)
    is_main = name in model.importing.main
    ranks = (
        is_main and unit is not None and unit.is_amount,
        is_main or name in model.importing.weighty,
        name in model.uncertainty.all and name not in model.uncertainty.others,
        name in model.uncertainty.others,
        entry.column.required and unit is not None and unit.measure == "money",
        entry.column.required or placeholder.table == SETTINGS,
        True,
    )
    varied = [*model.uncertainty.all, name]
    return ranks.index(True), varied.index(name), -placeholder.count
