"""What an import did, left out and still has to ask."""

from dataclasses import dataclass, field

from biosc.errors import Problem
from biosc.i18n import _, listed, ngettext, number
from biosc.importing.choices import Point
from biosc.places.towns import Town


@dataclass(frozen=True)
class Question:
    """A figure that a conversion needs and that only the user knows. `factor` is one of `choices.FACTORS`."""

    sheet: str
    factor: str
    text: str


@dataclass
class Unplaced:
    """A town, or a site with no town, whose position the user has to give. Until then its rows are left out."""

    key: str
    town: str
    province: str
    country: str
    options: list[Town]
    sites: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Change:
    """A value of a site that the study had already."""

    site: str
    what: str
    old: str
    new: str

    def __str__(self) -> str:
        return f"{self.site}, {self.what}: {self.old or '–'} → {self.new or '–'}"


@dataclass(frozen=True)
class Arrival:
    """A site of the file, as it will stand in the study."""

    id: str
    name: str
    kind: str
    point: Point
    is_new: bool
    is_approximate: bool


@dataclass
class Report:
    sites: list[Arrival] = field(default_factory=list)
    materials: list[str] = field(default_factory=list)
    # Rows put into tables that were taken whole, by the table's label.
    rows: dict[str, int] = field(default_factory=dict)
    changes: list[Change] = field(default_factory=list)
    # Sites like the file's that the study has and the file no longer lists. They stay.
    missing: list[str] = field(default_factory=list)
    left_out: list[Problem] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    unplaced: list[Unplaced] = field(default_factory=list)

    @property
    def is_empty(self) -> bool:
        return not self.sites and not self.rows

    @property
    def placed(self) -> list[Arrival]:
        """A site whose distances are typed may have no position."""
        return [site for site in self.sites if None not in site.point]

    def warn(self, text: str, sheet: str = "", column: str = "") -> None:
        note = Problem(text, "warning", sheet, column=column)
        if note not in self.notes:
            self.notes.append(note)

    def summary(self) -> list[str]:
        """One line for each thing that the import does."""
        added = sum(site.is_new for site in self.sites)
        changed = len({change.site for change in self.changes})
        same = len(self.sites) - added - changed
        counts = (
            (added, ngettext("{count} new site.", "{count} new sites.", added)),
            (changed, ngettext("{count} site changed.", "{count} sites changed.", changed)),
            (same, ngettext("{count} site as it was.", "{count} sites as they were.", same)),
        )
        lines = [text.format(count=number(count)) for count, text in counts if count > 0]
        for table, count in self.rows.items():
            text = ngettext("{table}: {count} row.", "{table}: {count} rows.", count)
            lines.append(text.format(table=table, count=number(count)))
        if self.materials:
            lines.append(_("New materials: {names}.").format(names=listed(self.materials)))
        if self.missing:
            lines.append(_("Not in this file, and kept: {names}.").format(names=listed(self.missing)))
        return lines
