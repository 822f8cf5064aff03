"""Values into a study's tables. What a site needs and the file does not give becomes a placeholder."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from statistics import fmean

from biosc.i18n import _
from biosc.importing.converting import Value
from biosc.importing.materials import Materials
from biosc.importing.report import Report
from biosc.importing.targets import Target, lead_column
from biosc.models.registry import MODELS
from biosc.study.draft import Draft, MarkedRow
from biosc.study.schema import Table
from biosc.study.study import Study

# A row's material and period. Each is None where the table has none, or where the row holds for all.
_Key = tuple[str | None, int | None]


@dataclass(frozen=True)
class Filling:
    """One site's values, with its row in the sites table."""

    site: MarkedRow
    values: list[Value]
    # Whether it is new to the study, or of a new kind, and so needs starting values.
    is_fresh: bool


class StartingValues:
    """The model's starting rows, made once for each kind and area, since a model may look through all sites."""

    def __init__(self, study: Study) -> None:
        self._study, self._model = study, MODELS[study.model]
        self._made: dict[tuple[str, float | None], dict[str, list[MarkedRow]]] = {}

    def of(self, site: MarkedRow, kind: str = "") -> dict[str, list[MarkedRow]]:
        key = kind or site["kind"], site["area_ha"]
        if key not in self._made:
            found = self._model.starting_rows(self._study, site.values | {"kind": key[0]})
            self._made[key] = {table: [MarkedRow(dict(row)) for row in rows] for table, rows in found.items()}
        return self._made[key]

    def patterns(self, site: MarkedRow, table: str) -> list[MarkedRow]:
        """A market that turns out to have a supply takes after the kind that usually has one."""
        usual_kind = self._model.importing.usual_kinds.get(table, "")
        return self.of(site).get(table) or self.of(site, usual_kind).get(table, [])


def name_materials(fillings: list[Filling], materials: Materials, before: Study, report: Report) -> list[Filling]:
    """Put ids in place of the materials' names, and add the materials that are new.

    Tonnes are of one material at one moisture. A price holds for every moisture of the material that it names.
    """
    starting = StartingValues(before)

    def of_amount(site: MarkedRow, value: Value) -> Value:
        name = value.material
        if value.amount is None or not value.target.is_amount or not value.target.by_material:
            return value
        if not name:
            usual = starting.patterns(site, value.target.table.name)
            name = materials.plain_name(usual[0]["material"]) if usual else _("Biomass")
            report.warn(_("Tonnes that name no material were taken as: {material}.").format(material=name))
        return replace(value, material=materials.find(name, value.moisture))

    def of_other(value: Value) -> list[Value]:
        is_done = value.amount is not None and value.target.is_amount
        if is_done or not value.target.by_material or not value.material:
            return [value]
        if value.amount is not None and value.moisture is not None:
            return [replace(value, material=materials.find(value.material, value.moisture))]
        ids = materials.family(value.material)
        if not ids and value.amount is not None:
            ids = [materials.find(value.material)]
        return [replace(value, material=id) for id in ids]

    # The amounts of all sites come first, so that a price finds every moisture.
    named = [[of_amount(filling.site, value) for value in filling.values] for filling in fillings]
    return [
        replace(filling, values=[one for value in values for one in of_other(value)])
        for filling, values in zip(fillings, named, strict=True)
    ]


class Filler:
    """Holds each table's rows by site while they are changed."""

    def __init__(self, draft: Draft, materials: Materials | None) -> None:
        self._draft, self._materials = draft, materials
        self._starting = StartingValues(draft.study())
        self._tables: dict[str, dict[str | None, list[MarkedRow]]] = {}

    def fill(self, fillings: Iterable[Filling]) -> None:
        for filling in fillings:
            self._fill_site(filling)
        for table, by_site in self._tables.items():
            self._draft.rows(table)[:] = [row for rows in by_site.values() for row in rows]

    def _rows(self, table: str, site: str) -> list[MarkedRow]:
        if table not in self._tables:
            self._tables[table] = defaultdict(list)
            for row in self._draft.rows(table):
                self._tables[table][row["site"]].append(row)
        return self._tables[table][site]

    def _fill_site(self, filling: Filling) -> None:
        site, schema = filling.site, self._draft.base.schema
        by_table: dict[str, list[Value]] = defaultdict(list)
        for value in filling.values:
            by_table[value.target.table.name].append(value)
        for value in by_table.pop("sites", []):
            # An outline measures its own area.
            if value.amount is not None and not site["outline"]:
                site.set(value.target.column.name, value.amount)
        if filling.is_fresh:
            self._start(site, by_table)
        for name, values in by_table.items():
            table = schema.table(name)
            rows = _SiteRows(table, site["id"], self._rows(name, site["id"]), self._starting.patterns(site, name))
            rows.put(values, self._siblings)

    def _siblings(self, material: str) -> list[str]:
        return self._materials.siblings(material) if self._materials else [material]

    def _start(self, site: MarkedRow, by_table: dict[str, list[Value]]) -> None:
        """Starting rows, but no made-up tonnes beside the file's own or where the file leaves them blank."""
        values = [value for found in by_table.values() for value in found]
        has_amounts = any(value.target.is_amount and value.amount is not None for value in values)
        for name, patterns in self._starting.of(site).items():
            if name == "sites":
                for column, usual in patterns[0].values.items():
                    if column != "site" and site[column] is None:
                        site.fill_in(column, usual)
                continue
            table = self._draft.base.schema.table(name)
            leads = [value for value in by_table.get(name, []) if value.target.is_lead]
            is_given = any(value.target.is_amount or (value.material and value.amount is not None) for value in leads)
            lead = lead_column(table)
            is_extra = has_amounts and "material" in table.key and lead is not None and lead.name == "tonnes"
            rows = self._rows(name, site["id"])
            if not rows and not is_given and not is_extra:
                rows += [pattern.as_pattern(site=site["id"]) for pattern in patterns]


class _SiteRows:
    """One site's rows in one table."""

    def __init__(self, table: Table, site: str, rows: list[MarkedRow], patterns: list[MarkedRow]) -> None:
        self._site, self._list, self._patterns = site, rows, patterns
        self._by_material = "material" in table.key
        self._period = next((column.name for column in table.columns if column.is_period), "")
        self._lead = lead_column(table)
        self._rows = {self._key_of(row): row for row in rows}

    def _key_of(self, row: MarkedRow) -> _Key:
        period = row[self._period]
        return row["material"] if self._by_material else None, None if period is None else int(period)

    def put(self, values: list[Value], siblings: Callable[[str], list[str]]) -> None:
        totals = self._totals(values)
        leading = [value for value in values if value.target.is_lead and value.target.is_amount]
        if leading:
            self._clear(leading, {key for target, key in totals if target.is_lead}, siblings)
        # A row must be there before its lesser columns, and a general value before the exceptions to it.
        for (target, key), amount in sorted(totals.items(), key=lambda item: _order(*item[0])):
            for row in self._rows_for(target, key, needs_tonnes=bool(leading)):
                row.set(target.column.name, amount)
        self._list[:] = self._rows.values()

    def _totals(self, values: list[Value]) -> dict[tuple[Target, _Key], float | str]:
        """Tonnes of the months of a year add up, and their prices are averaged."""
        parts: dict[tuple[Target, _Key], list[float | str]] = defaultdict(list)
        for value in values:
            material = (value.material or None) if self._by_material else None
            for period in value.periods if value.amount is not None else ():
                parts[value.target, (material, period)].append(value.amount or 0.0)
        return {(target, key): _combined(target, found) for (target, key), found in parts.items()}

    def _clear(self, leading: list[Value], given: set[_Key], siblings: Callable[[str], list[str]]) -> None:
        """Remove the tonnes that this file replaces, or leaves blank, and any that were made up."""
        covered: set[_Key] = set()
        for value in leading:
            materials: list[str | None] = [None]
            if self._by_material:
                materials = [*siblings(value.material)] if value.material else [key[0] for key in self._rows]
            covered |= {(material, period) for material in materials for period in value.periods}
        for (material, period), row in list(self._rows.items()):
            is_made_up = self._lead is not None and row.is_placeholder(self._lead.name) and bool(given)
            is_covered = (material, period) in covered or (material, None) in covered
            is_kept = (material, period) in given or (material, None) in given
            if (is_made_up or is_covered) and not is_kept:
                # Its other columns still serve as the pattern for the rows that take its place.
                self._patterns = [self._rows.pop((material, period)), *self._patterns]

    def _rows_for(self, target: Target, key: _Key, needs_tonnes: bool) -> list[MarkedRow]:
        """The rows that a value goes into, of which any that it needs are added."""
        material, period = key
        materials = [material]
        if self._by_material and material is None:
            present = [one for one, _period in self._rows] or [row["material"] for row in self._patterns]
            materials = list(dict.fromkeys(present))
        for one in materials:
            has_general = (one, None) in self._rows
            is_wanted = target.is_lead or self._lead is None or (has_general and period is not None)
            is_only_row = not needs_tonnes and not self._rows
            if (one, period) not in self._rows and (is_wanted or is_only_row):
                self._rows[one, period] = self._new_row(one, period)
        if period is not None:
            return [self._rows[one, period] for one in materials if (one, period) in self._rows]
        return [row for (one, _period), row in self._rows.items() if one in materials]

    def _new_row(self, material: str | None, period: int | None) -> MarkedRow:
        own: dict[str, object] = {"site": self._site}
        own |= {"material": material} if self._by_material else {}
        own |= {self._period: period} if self._period else {}
        if general := self._rows.get((material, None)):
            return general.copy(**own)
        alike = [row for row in self._patterns if row["material"] == material] or self._patterns
        if not alike:
            return MarkedRow(own)
        is_own = alike[0]["site"] == self._site and alike[0] in self._list
        return alike[0].copy(**own) if is_own else alike[0].as_pattern(**own)


def _order(target: Target, key: _Key) -> tuple[bool, bool, bool]:
    material, period = key
    return not target.is_lead, period is not None, material is not None


def _combined(target: Target, parts: list[float | str]) -> float | str:
    numbers = [part for part in parts if not isinstance(part, str)]
    if not numbers:
        return parts[0]
    return round(sum(numbers) if target.is_amount else fmean(numbers), 9)
