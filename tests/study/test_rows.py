"""Typed declarations: the tables that follow from them, their rows, and the typos that mypy finds."""

import dataclasses
import math
import pickle
from typing import Literal

import pytest

from biosc.models.common.results import Cost, Flow, plan_rows, plan_tables
from biosc.study.columns import FROM, site_column
from biosc.study.common import Limits, schema_for
from biosc.study.rows import Row, Settings, by_table, column, key, name_of, path_of, table_of
from biosc.study.schema import Column, Kind, Table
from biosc.study.study import Study

MONTH = Column("month", "Month", "integer", optional=True, is_period=True)


class Lot(Row, table="lots", label="Lots", help="For sale."):
    origin: str = key(FROM)
    month: int = key(MONTH)
    tonnes: float = column("Available", unit="t")
    usd_per_t: float = column("Price", default=7)
    bales: int | None = column("Bales")
    state: Literal["wet", "dry"] = column("State", default="wet", choices={"dry": ("seco",)})


class Horizon(Settings):
    months: int = column("Months", default=2)
    budget_usd: float | None = column("Budget")


@pytest.fixture
def study():
    schema = schema_for("test", (Kind("farm", "Farm", "F", "circle"),), (Lot,), (Horizon,), periods="months")
    sites = [{"id": id, "kind": "farm", "lat": 0, "lon": 0, "active": id == "A"} for id in "AB"]
    lots = [Lot(origin="A", tonnes=5), Lot(origin="A", month=2, tonnes=9, bales=3), Lot(origin="B", tonnes=1)]
    return Study(schema).with_table("sites", sites).with_table("lots", by_table(lots)["lots"])


def test_a_class_declares_its_table():
    columns = (
        site_column(name="from", label="From"),
        MONTH,
        Column("tonnes", "Available", unit="t"),
        Column("usd_per_t", "Price", default=7),
        Column("bales", "Bales", "integer", optional=True),
        Column("state", "State", "text", default="wet", choices={"wet": (), "dry": ("seco",)}),
    )
    assert table_of(Lot) == Table("lots", "Lots", "For sale.", columns, key=("from", "month"))
    assert name_of(Lot.origin) == "from"
    assert (path_of(Lot.tonnes), path_of(Horizon.months)) == ("lots.tonnes", "months")


def test_a_subclass_redeclares_a_column_in_its_place_and_adds_others_at_the_end():
    class Baled(Lot):
        twine_m: float = column("Twine")
        tonnes: float = column("Baled")

    assert list(table_of(Baled).by_name) == [*table_of(Lot).by_name, "twine_m"]
    assert (table_of(Baled).name, table_of(Baled).by_name["tonnes"].label) == ("lots", "Baled")
    assert table_of(Lot).by_name["tonnes"].label == "Available"


def test_an_annotation_may_not_hide_a_blank():
    with pytest.raises(TypeError, match="must allow None"):

        class Named(Row):
            name: str = column(Column("name", "Name", "text", optional=True))


def test_rows_have_defaults_periods_and_their_numbers_and_only_sites_that_are_on(study):
    lots = study.keyed(Lot)
    assert list(lots) == [("A", 1), ("A", 2)]
    assert lots["A", 1] == Lot(origin="A", month=1, tonnes=5, usd_per_t=7, bales=None, state="wet")
    assert (lots["A", 2].tonnes, lots["A", 2].bales, lots["A", 2].row) == (9, 3, 3)
    assert [lot.month for lot in study.rows(Lot)] == [None, 2]
    assert study.keyed("lots")["A", 1]["from"] == "A"
    assert not study.site("B").active


def test_a_row_made_by_hand_reads_its_defaults_and_saves_them_blank(study):
    assert Lot(origin="A", tonnes=5).usd_per_t == 7
    assert study.table("lots")["usd_per_t"].isna().all()
    with pytest.raises(TypeError, match="no column tons"):
        Lot(tons=5)
    with pytest.raises(AttributeError, match="given no tonnes"):
        _ = Lot(origin="A").tonnes


def test_rows_are_frozen_copied_and_pickled(study):
    lot = study.keyed(Lot)["A", 2]
    with pytest.raises(dataclasses.FrozenInstanceError):
        lot.tonnes = 1
    halved = dataclasses.replace(lot, tonnes=4.5)
    assert (halved.tonnes, halved.bales, halved.row, lot.tonnes) == (4.5, 3, 3, 9)
    assert pickle.loads(pickle.dumps(study.settings_as(Limits))).time_limit == 120


def test_settings_are_typed(study):
    horizon = study.with_settings(months=3.0, budget_usd="").settings_as(Horizon)
    assert (repr(horizon.months), horizon.budget_usd) == ("3", None)


def test_result_rows_come_back_from_their_tables_and_a_missing_number_stays_nan():
    flow = Flow(origin="A", destination="B", material="straw", period=1, tonnes=2, km=3, cost=4)
    tables = plan_tables([Flow, Cost], [flow, Cost(item="haulage")])
    assert list(tables["flows"].columns[:2]) == ["from", "to"]
    assert plan_rows(tables, Flow) == [flow]
    assert math.isnan(plan_rows(tables, Cost)[0].usd)
    with pytest.raises(ValueError, match="costs is not among"):
        plan_tables([Flow], [Cost(item="haulage", usd=4)])
