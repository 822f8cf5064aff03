"""The study itself: an immutable bundle of tables and settings."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self, overload

import numpy as np
import pandas as pd
from babel.numbers import is_currency

from biosc.errors import InputError, warn
from biosc.i18n import USUAL_CURRENCY, _, fold, listed
from biosc.study.common import Site
from biosc.study.moves import have_moved, noting_moves
from biosc.study.reading import unused_column
from biosc.study.roads import Roads
from biosc.study.rows import AnyRow, AnySettings, Row, as_row, table_of
from biosc.study.schema import Cells, Schema

MAX_STATES = 30
MAX_NAME_LENGTH = 60


@dataclass(frozen=True)
class Change:
    """One step of a scenario. It acts on the rows of `table` that match `where`, or it adds a row."""

    table: str
    where: Cells = field(default_factory=dict)
    set: Cells = field(default_factory=dict)
    scale: Cells = field(default_factory=dict)
    add: Cells = field(default_factory=dict)
    remove: bool = False


@dataclass(frozen=True)
class Scenario:
    """Changes on the base study. A kept state has all its own `tables` instead, saved in `folder`."""

    description: str = ""
    settings: Cells = field(default_factory=dict)
    changes: tuple[Change, ...] = ()
    folder: str = ""
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict, repr=False, compare=False)


@dataclass(frozen=True, eq=False)
class Study:
    """Sites, tables, settings and scenarios for one model. Every edit returns a new study."""

    schema: Schema = field(repr=False)
    title: str = ""
    description: str = field(default="", repr=False)
    settings: Cells = field(default_factory=dict)
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict, repr=False)
    scenarios: Mapping[str, Scenario] = field(default_factory=dict, repr=False)
    roads: Roads = field(default=Roads(), repr=False)
    # The user's GIS files, by name; see reference_layers.py.
    reference_layers: Mapping[str, bytes] = field(default_factory=dict, repr=False)
    # Its last plan, which may answer earlier inputs; see planning/saved_plans.py.
    saved_plan: bytes = field(default=b"", repr=False)

    def __post_init__(self) -> None:
        tables = {t.name: self.tables[t.name] if t.name in self.tables else t.frame() for t in self.schema.tables}
        object.__setattr__(self, "tables", tables)
        object.__setattr__(self, "settings", {s.name: s.default for s in self.schema.settings} | self.settings)

    @property
    def model(self) -> str:
        return self.schema.model

    @property
    def currency(self) -> str:
        """The code of the study's money. One that is no code is refused by validation, and never shown."""
        code = self.settings.get("currency")
        return code if isinstance(code, str) and is_currency(code) else USUAL_CURRENCY

    def table(self, name: str) -> pd.DataFrame:
        """A copy of a table, indexed by its row numbers in the file."""
        self._require_table(name)
        return self.tables[name].copy()

    def with_table(self, name: str, rows: pd.DataFrame | Iterable[Cells]) -> Self:
        self._require_table(name)
        try:
            frame = self.schema.table(name).frame(self._under_declared_names(name, rows))
        except (ValueError, TypeError) as error:
            text = _("{table} has a value of the wrong type: {why}.")
            raise InputError(text.format(table=name, why=error)) from error
        changed = replace(self, tables={**self.tables, name: frame})
        return changed.noting_moves_from(self) if name == "sites" else changed

    def noting_moves_from(self, before: "Study") -> Self:
        """After an edit of the sites alone. Typed distances and tariffs hold until one moves."""
        ids = before.tables["sites"]["id"]
        moved = set(ids[have_moved(before.positions(ids), self.positions(ids))])
        noted = {"distances": before.pinned_distances(), **noting_moves(before.tables, moved)}
        return replace(self, tables={**self.tables, **noted})

    def _under_declared_names(self, name: str, rows: pd.DataFrame | Iterable[Cells]) -> pd.DataFrame:
        """Headings are read as those of a file are, with a warning for each new one that is not used."""
        given = rows if isinstance(rows, pd.DataFrame) else pd.DataFrame(list(rows))
        table = self.schema.table(name)
        for heading in given.columns.difference(self.tables[name].columns, sort=False):
            column = table.by_spelling.get(fold(str(heading)))
            if column and column.name not in given:
                given = given.rename(columns={heading: column.name})
            else:
                warn([unused_column(table, str(heading))])
        return given

    def positions(self, sites: pd.Series) -> np.ndarray:
        """The (lat, lon) of each id; NaN for an unknown one."""
        row_of, points = self._site_points
        return points[[row_of.get(site, -1) for site in sites.tolist()]]

    @cached_property
    def _site_points(self) -> tuple[dict[str, int], np.ndarray]:
        """The first row of each id, and each row's (lat, lon). A last row of NaN stands for unknown ids."""
        sites = self.tables["sites"]
        row_of = {site: row for row, site in reversed(list(enumerate(sites["id"].tolist())))}
        points = np.column_stack([sites["lat"], sites["lon"]]).astype(float)
        return row_of, np.vstack([points, [np.nan, np.nan]])

    def pinned_distances(self) -> pd.DataFrame:
        """The distances table, with the present positions of the sites wherever it states none."""
        distances = self.table("distances")
        for end in ("from", "to"):
            lat, lon = f"{end}_lat", f"{end}_lon"
            blank = np.isnan(distances[lat].to_numpy() + distances[lon].to_numpy())
            if blank.any():
                distances.loc[blank, [lat, lon]] = self.positions(distances.loc[blank, end])
        return distances

    def with_rows(self, name: str, rows: Iterable[Cells]) -> Self:
        """The study with more rows at the end of a table."""
        added = self.with_table(name, rows).tables[name]
        return self.with_table(name, pd.concat([self.tables[name], added], ignore_index=True))

    def with_settings(self, **settings: Any) -> Self:
        return replace(self, settings=self.settings | settings)

    def with_site(self, site: str, **values: Any) -> Self:
        """The study with one site changed, as in `with_site("W1", lat=-31.2, lon=-58.0)`."""
        rows = self.tables["sites"].to_dict("records")
        if not any(row["id"] == site for row in rows):
            raise InputError(_("There is no site “{site}”.").format(site=site))
        if unknown := values.keys() - set(self.tables["sites"].columns):
            raise InputError(_("Sites have no column “{column}”.").format(column=min(unknown)))
        return self.with_table("sites", [row | values if row["id"] == site else row for row in rows])

    def with_scenario(self, name: str, state: "Study | None" = None, description: str = "") -> Self:
        """The study with its present state, or another, kept as a scenario that later edits do not change."""
        name, state = " ".join(name.split()), state or self
        if not name or len(name) > MAX_NAME_LENGTH or name.casefold() == "base":
            raise InputError(
                _("A scenario needs a name of up to {limit} characters, other than “base”.").format(
                    limit=MAX_NAME_LENGTH
                )
            )
        if name in self.scenarios:
            raise InputError(_("There is already a scenario “{name}”.").format(name=name))
        if state.model != self.model:
            raise InputError(_("A scenario must be of the same model as its study."))
        taken = {scenario.folder for scenario in self.scenarios.values()}
        if not (
            folder := next((f"scenarios/{n}" for n in range(1, MAX_STATES + 1) if f"scenarios/{n}" not in taken), "")
        ):
            raise InputError(_("A study keeps at most {limit} states. Delete one first.").format(limit=MAX_STATES))
        # TOML has no null, so a blank setting is an empty text.
        settings = {key: "" if value is None else value for key, value in state.settings.items()}
        return replace(
            self, scenarios={**self.scenarios, name: Scenario(description, settings, (), folder, state.tables)}
        )

    def active_site(self, site: str) -> str:
        """The id of a site that is on, in whatever letter case it was typed."""
        alike = [id for id in self.sites if id.casefold() == site.strip().casefold()]
        if site not in self.sites and len(alike) != 1:
            text = _("There is no site “{site}” that is switched on. The sites are: {sites}.")
            raise InputError(text.format(site=site, sites=listed(list(self.sites), 30)))
        return site if site in self.sites else alike[0]

    def _require_table(self, name: str) -> None:
        if name not in self.tables:
            text = _("There is no table “{name}”. The tables are: {tables}.")
            raise InputError(text.format(name=name, tables=", ".join(self.tables)))

    @cached_property
    def sites(self) -> dict[str, Cells]:
        """The sites that are on, by id."""
        return {row["id"]: row for row in self.all_rows("sites") if row["active"]}

    def site(self, id: str) -> Site:
        """One site, whether it is on or off."""
        return self.keyed(Site)[id]

    def settings_as(self, declared: type[AnySettings]) -> AnySettings:
        """The settings as typed attributes, with None for a blank, as in `study.settings_as(Limits).gap`."""
        if declared not in self._read:
            values = {one.name: one.value(self.settings[one.name]) for one in table_of(declared).columns}
            self._read[declared] = as_row(declared, values)
        return self._read[declared]

    def site_ids(self, *kinds: str) -> list[str]:
        return [site for site, row in self.sites.items() if row["kind"] in kinds]

    @property
    def periods(self) -> range:
        return range(1, int(self.settings.get(self.schema.periods, 1)) + 1)

    def all_rows(self, name: str) -> list[Cells]:
        """A table's rows with defaults filled in, None for other blanks, and the row number as `row`."""
        frame = self.tables[name]
        values = {c.name: map(c.value, frame[c.name].tolist()) for c in self.schema.table(name).columns}
        names = ["row", *values]
        return [dict(zip(names, row, strict=True)) for row in zip(frame.index, *values.values(), strict=True)]

    @overload
    def rows(self, table: str) -> list[Cells]: ...
    @overload
    def rows(self, table: type[AnyRow]) -> list[AnyRow]: ...
    def rows(self, table: str | type[Row]) -> list[Any]:
        """The same, without the rows of sites that are off, or that have been turned into another kind.

        Given a table's class, they are typed rows. A blank period stays None here; `keyed` fills it in.
        """
        if not isinstance(table, str):
            return [as_row(table, cells) for cells in self.rows(table_of(table).name)]
        rows = self.all_rows(table)
        for column in self.schema.table(table).columns:
            if column.refers == "sites":
                in_use = {None, *(self.site_ids(*column.kinds) if column.kinds else self.sites)}
                rows = [row for row in rows if row[column.name] in in_use]
        return rows

    @overload
    def keyed(self, table: str) -> dict[Any, Cells]: ...
    @overload
    def keyed(self, table: type[AnyRow]) -> dict[Any, AnyRow]: ...
    def keyed(self, table: str | type[Row]) -> dict[Any, Any]:
        """Rows by their key. A row with a blank period stands for each period that has no row of its own."""
        if table not in self._read:
            if isinstance(table, str):
                self._read[table] = self._by_key(table)
            else:
                found = self._by_key(table_of(table).name)
                self._read[table] = {key: as_row(table, cells) for key, cells in found.items()}
        return self._read[table]

    @cached_property
    def _read(self) -> dict[str | type[Row], Any]:
        """What `keyed` and `settings_as` have worked out."""
        return {}

    def _by_key(self, name: str) -> dict[Any, Cells]:
        table = self.schema.table(name)
        period = next((c.name for c in table.columns if c.is_period), None)
        rows = self.rows(name)
        if period:
            general = [row | {period: t} for row in rows if row[period] is None for t in self.periods]
            rows = general + [row for row in rows if row[period] in self.periods]
        if len(table.key) == 1:
            return {row[table.key[0]]: row for row in rows}
        return {tuple(row[column] for column in table.key): row for row in rows}
