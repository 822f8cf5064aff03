"""Typed declarations: one class declares a table's columns, and its instances are the table's rows.

    class Supply(Row, table="supply", label=N_("Supply"), help=N_("What each supplier can sell.")):
        site: SiteId = key(SITE)
        tonnes: float = column(N_("Available"), unit="t")
        usd_per_t: float | None = column(N_("Price"), unit="USD/t")

The annotation gives a column's type, whether it may be blank and, as a `Literal`, its choices. Models read
`study.keyed(Supply)`, so mypy finds a misspelt column. Code that serves any table reads `table_of(Supply)`.
"""

import dataclasses
import inspect
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from types import NoneType, UnionType
from typing import (
    Any,
    ClassVar,
    Literal,
    NamedTuple,
    TypedDict,
    TypeVar,
    Union,
    Unpack,
    dataclass_transform,
    get_args,
    get_origin,
)

from biosc.study.schema import Cells, Column, Table

SiteId = str
MaterialId = str

# `from` is a word of Python's, so the two ends of a route go by other names in a row.
_COLUMN_NAMES = {"origin": "from", "destination": "to"}
_TYPES: dict[type, Any] = {str: "text", float: "number", int: "integer", bool: "flag"}


class _Details(TypedDict, total=False):
    """What a declaration may say of a column. `Column` explains each."""

    label: str
    unit: str
    help: str
    default: Any
    minimum: float
    maximum: float
    choices: Mapping[str, tuple[str, ...]]
    labels: Mapping[str, str]
    refers: str
    kinds: tuple[str, ...]
    aliases: tuple[str, ...]


class Field(NamedTuple):
    """A column of a certain table, which is what `Supply.tonnes` gives. A setting has no table."""

    table: str
    column: Column


@dataclass(eq=False)
class _Declared:
    """Stands in the class for one column. Python turns to it only where a row has no value of its own."""

    column: Column
    is_key: bool = False

    def __get__(self, row: "Row | None", owner: "type[Row]") -> Any:
        if row is None:
            return Field(owner._heading.get("name", ""), self.column)
        if self.column.required:
            raise AttributeError(f"this {owner.__name__} was given no {self.column.name}")
        return self.column.default


def column(like: str | Column, /, **details: Unpack[_Details]) -> Any:
    """Declare a column or a setting, by its label or as a copy of a shared column, with any details changed."""
    start = Column("", like) if isinstance(like, str) else like
    return _Declared(replace(start, **details))


def key(like: str | Column, /, **details: Unpack[_Details]) -> Any:
    """Declare a column that, with the table's other keys, tells its rows apart."""
    return _Declared(column(like, **details).column, is_key=True)


@dataclass_transform(kw_only_default=True, frozen_default=True)
class _Declaration:
    """Tells mypy that the classes below it are frozen dataclasses."""


class Row(_Declaration):
    """One row of a table. A subclass keeps its parents' table and columns, and may add columns or redeclare them.

    A row that is made by hand holds only the values given. The others read as their defaults, and are saved blank.
    """

    # Its number in the user's file.
    row: int | None = None

    _heading: ClassVar[dict[str, str]] = {}
    _declared: ClassVar[dict[str, _Declared]] = {}
    _table: ClassVar[Table]

    def __init_subclass__(cls, table: str = "", label: str = "", help: str = "") -> None:
        heading: dict[str, str] = {}
        declared: dict[str, _Declared] = {}
        for parent in reversed(cls.__mro__[1:]):
            heading |= vars(parent).get("_heading", {})
            declared |= vars(parent).get("_declared", {})
        for name, annotation in inspect.get_annotations(cls).items():
            declared[name] = vars(cls)[name]
            declared[name].column = _completed(declared[name].column, name, annotation)
        stated = {"name": table, "label": label, "help": help}
        cls._heading = heading = heading | {part: text for part, text in stated.items() if text}
        cls._declared = declared
        cls._table = Table(
            heading.get("name", ""),
            heading.get("label", ""),
            heading.get("help", ""),
            columns=tuple(one.column for one in declared.values()),
            key=tuple(one.column.name for one in declared.values() if one.is_key),
        )
        _allow_replace(cls)

    def __init__(self, **values: Any) -> None:
        if unknown := values.keys() - self._declared.keys() - {"row"}:
            raise TypeError(f"{type(self).__name__} has no column {min(unknown)}")
        vars(self).update(values)

    def __setattr__(self, name: str, value: Any) -> None:
        raise dataclasses.FrozenInstanceError("rows are shared: change a copy, with dataclasses.replace")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and cells_of(self) == cells_of(other)

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value!r}" for name, value in vars(self).items())
        return f"{type(self).__name__}({values})"


def _allow_replace(cls: type) -> None:
    """Record the fields for `dataclasses.replace`. Writing no methods keeps the import quick."""
    dataclass(init=False, repr=False, eq=False, match_args=False, kw_only=True)(cls)


_allow_replace(Row)


class Settings(Row):
    """A study's settings, declared like the columns of a table with one row. Read them with `study.settings_as`."""


AnyRow = TypeVar("AnyRow", bound=Row)
AnySettings = TypeVar("AnySettings", bound=Settings)


def _completed(column: Column, name: str, annotation: Any) -> Column:
    """A column with what its place in a class says: its name, its type, and whether it may be blank."""
    alternatives = get_args(annotation) if get_origin(annotation) in (Union, UnionType) else (annotation,)
    (held,) = (one for one in alternatives if one is not NoneType)
    if get_origin(held) is Literal:
        if unknown := column.choices.keys() - set(get_args(held)):
            raise TypeError(f"{name} has spellings for {min(unknown)}, which is not one of its choices")
        column = replace(column, choices={choice: column.choices.get(choice, ()) for choice in get_args(held)})
        held = str
    # A blank period stands for every period, and `study.keyed` fills it in.
    optional = NoneType in alternatives or (column.is_period and column.optional)
    if column.optional and not optional:
        raise TypeError(f"{name} may be blank, so its annotation must allow None")
    if column.refers == "sites":
        name = _COLUMN_NAMES.get(name, name)
    return replace(column, name=name, type=_TYPES[held], optional=optional)


def table_of(declared: type[Row]) -> Table:
    """The table that a class declares, as readers, editors and the reference use it."""
    return declared._table


def field_of(attribute: object) -> Field:
    """The table and column of a class's attribute, as in `field_of(Supply.tonnes)`."""
    if not isinstance(attribute, Field):
        raise TypeError(f"{attribute!r} is not a column of a declared class")
    return attribute


def name_of(attribute: object) -> str:
    """A column's name, spelt so that mypy checks it: `name_of(Supply.tonnes)` is "tonnes"."""
    return field_of(attribute).column.name


def path_of(attribute: object) -> str:
    """An input as the analyses name it: "supply.tonnes" for `Supply.tonnes`, and its name alone for a setting."""
    table, column = field_of(attribute)
    return f"{table}.{column.name}" if table else column.name


def as_row(declared: type[AnyRow], cells: Cells) -> AnyRow:
    """A typed row that takes over these cells, without copying them. The caller must not use them again."""
    if "from" in cells:
        cells["origin"] = cells.pop("from")
    if "to" in cells:
        cells["destination"] = cells.pop("to")
    row = object.__new__(declared)
    object.__setattr__(row, "__dict__", cells)
    return row


def row_of(declared: type[AnyRow], cells: Cells) -> AnyRow:
    """A typed copy of some cells. Columns that they lack read as their defaults."""
    return as_row(declared, dict(cells))


def cells_of(row: Row) -> Cells:
    """The values that a row was given, by the names of their columns."""
    values = vars(row)
    return {declared.column.name: values[name] for name, declared in row._declared.items() if name in values}


def by_table(rows: Iterable[Row]) -> dict[str, list[Cells]]:
    """Rows of any tables, sorted into those tables as cells."""
    tables: dict[str, list[Cells]] = {}
    for row in rows:
        tables.setdefault(row._table.name, []).append(cells_of(row))
    return tables
