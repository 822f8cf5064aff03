"""Small studies written inline."""

import textwrap
from dataclasses import replace

import biosc
from biosc.errors import raise_errors
from biosc.models.common.base import Distances
from biosc.models.registry import MODELS
from biosc.study.editing import add_sites, new_site
from biosc.study.study import Change, Scenario
from biosc.study.table_reading import with_table_from_file


def with_csv(study, **tables):
    """The study with these tables replaced, each given as CSV text whose lines may be joined by ` | `."""
    for name, text in tables.items():
        content = textwrap.dedent(text).strip().replace(" | ", "\n").encode()
        study, problems = with_table_from_file(study, name, f"{name}.csv", content)
        raise_errors(problems)
        assert not problems
    return study


def study_of(model, sites, km, **settings):
    """A study with no rows but its sites, by kind, and typed distances. It is solved to a gap of zero."""
    study = biosc.blank_study(model).with_settings(gap=0, **settings)
    for table in study.tables:
        study = study.with_table(table, [])
    rows = [{"id": site, "kind": kind, "lat": -31.4, "lon": -58.1} for site, kind in sites.items()]
    return study.with_table("sites", rows).with_table(
        "distances", [{"from": a, "to": b, "km": d} for (a, b), d in km.items()]
    )


def solved(study, **options):
    plan = biosc.solve(study, **options)
    assert plan.status == "optimal", plan.problems
    assert plan.violations == []
    return plan


def tampered(plan, table, row, **values):
    """A plan's tables with some cells of one row changed."""
    frame = plan.tables[table].copy()
    for column, value in values.items():
        frame.loc[frame.index[row], column] = value
    return plan.tables | {table: frame}


def shuffled(study, seed):
    for name, rows in study.tables.items():
        study = study.with_table(name, rows.sample(frac=1, random_state=seed))
    return study


def km_of(plan):
    rows = plan.study.tables["distances"].dropna(subset="km")
    return Distances(rows.set_index(["from", "to"])["km"].to_dict())


def clicked_together(name, copies=1):
    """A blank study with sites of each kind added, as on the map."""
    model, study = MODELS[name], biosc.blank_study(name)
    for position, kind in enumerate(model.schema.kinds * copies):
        study = add_sites(study, [new_site(study, kind.name, -31.2 - 0.03 * position, -58.08)], model.starting_rows)
    return study


def with_futures(study, **changes):
    return replace(study, scenarios={name: Scenario(changes=(change,)) for name, change in changes.items()})


def supply_times(factor):
    return Change("supply", scale={"tonnes": factor})
