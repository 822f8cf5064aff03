"""What the user has said about a sheet, which overrules what biosc takes it to mean."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from biosc.errors import InputError
from biosc.files.numbers import parse_number
from biosc.i18n import _, fold
from biosc.importing.source import Source
from biosc.importing.targets import targets_of
from biosc.importing.vocabulary import ROLES
from biosc.study.study import Study

UNUSED = "unused"
# A sheet's `table` when it lists sites with their quantities.
SITES = "sites"
# The figures that a conversion may ask for; see `files.units.conversion`.
FACTORS = ("density", "wet", "days", "hours", "rate")
# The roles for which one value can stand for a whole column.
CONSTANTS = ("province", "country", "material", "unit")

Point = tuple[float, float]


@dataclass(frozen=True)
class Choices:
    """Whatever is left out here is guessed."""

    # What the sheet holds: `SITES`, `UNUSED`, or the name of a table.
    table: str = ""
    # The kind of the sites whose row states none.
    kind: str = ""
    # By heading: a role, a target, or `UNUSED`.
    meanings: Mapping[str, str] = field(default_factory=dict)
    materials: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    constants: Mapping[str, str] = field(default_factory=dict)
    factors: Mapping[str, float] = field(default_factory=dict)
    crs: str | None = None
    swap: bool | None = None


def choices_from(study: Study, source: Source, columns: Mapping[str, str | Sequence[str]], given: Choices) -> Choices:
    """Choices from pairs of TARGET and HEADING. A heading that this sheet lacks is passed over."""
    headings = {fold(heading): heading for heading in source.cells} | {heading: heading for heading in source.cells}
    meanings, materials, constants, factors = {}, {}, {}, {}
    for target, texts in columns.items():
        for text in [texts] if isinstance(texts, str) else texts:
            heading = headings.get(text) or headings.get(fold(text))
            if target in FACTORS:
                factors[target] = factor_from(target, text)
            elif not heading and target in CONSTANTS:
                constants[target] = text
            elif heading and is_meaning(study, target, given.table):
                meanings[heading] = target
            elif heading:
                materials[heading] = target
    return replace(given, meanings=meanings, materials=materials, constants=constants, factors=factors)


def is_meaning(study: Study, target: str, table: str) -> bool:
    """Whether a TARGET is a role or a column. Any other word is the name of a material."""
    targets = targets_of(study.model)
    columns = {one.column.name for one in targets.values()}
    if table in study.tables:
        columns |= study.schema.table(table).by_name.keys()
    if target in (*ROLES, UNUSED, *targets, *columns):
        return True
    if "." in target or "materials" not in study.tables:
        known = ", ".join((*ROLES, *targets, UNUSED))
        raise InputError(_("“{text}” is not one of: {choices}.").format(text=target, choices=known))
    return False


def factor_from(name: str, text: str) -> float:
    try:
        value = parse_number(str(text), set())
    except ValueError as error:
        raise InputError(f"{name}: {error}") from error
    if value <= 0:
        raise InputError(_("{name} must be above zero.").format(name=name))
    return value
