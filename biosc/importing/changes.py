"""What an import changes in the sites that a study had already."""

from collections.abc import Collection, Iterator

import numpy as np

from biosc.i18n import _, number, typed_number
from biosc.importing.report import Change
from biosc.importing.targets import Target, targets_of
from biosc.places.measure import straight_km
from biosc.study.periods import period_label
from biosc.study.study import Study

# A site's id, a material and a period.
_Cell = tuple[str, str, int | None]


def changes_in(before: Study, after: Study, sites: Collection[str]) -> list[Change]:
    if not sites:
        return []
    old, new = ({row["id"]: row for row in study.all_rows("sites")} for study in (before, after))
    names = {id: new[id]["name"] or id for id in sites}
    changes = []
    for id, name in names.items():
        if old[id]["name"] != new[id]["name"]:
            changes.append(Change(name, _("Name"), old[id]["name"] or "", new[id]["name"] or ""))
        if old[id]["kind"] != new[id]["kind"]:
            kinds = [_(after.schema.kind(row[id]["kind"]).label) for row in (old, new)]
            changes.append(Change(name, _("Kind"), *kinds))
        points = [(row[id]["lat"] or 0, row[id]["lon"] or 0) for row in (old, new)]
        if points[0] != points[1]:
            km = number(float(straight_km(np.array(points[:1]), points[1])[0]), 1)
            changes.append(Change(name, _("Position"), "", _("moved {km} km").format(km=km)))
    for target in targets_of(after.model).values():
        changes += _changes_of(target, before, after, names)
    return sorted(changes, key=lambda change: change.site)


def _changes_of(target: Target, before: Study, after: Study, names: dict[str, str]) -> Iterator[Change]:
    old, new = (_cells(study, target, names) for study in (before, after))
    materials = {}
    if target.by_material:
        materials = {row["id"]: row["name"] for study in (before, after) for row in study.all_rows("materials")}
    for cell in {**old, **new}:
        site, material, period = cell
        if old.get(cell, "") != new.get(cell, ""):
            parts = (target.label, materials.get(material) or material, period and period_label(after, period))
            what = ", ".join(part for part in parts if part)
            yield Change(names[site], what, old.get(cell, ""), new.get(cell, ""))


def _cells(study: Study, target: Target, sites: Collection[str]) -> dict[_Cell, str]:
    frame = study.tables[target.table.name]
    site_column = "id" if target.table.name == "sites" else "site"
    cells = {}
    for row in frame[frame[site_column].isin(list(sites))].to_dict("records"):
        period = row.get(target.period_column)
        number = int(period) if period and period == period else None
        cells[row[site_column], row.get("material", ""), number] = typed_number(row[target.column.name])
    return cells
