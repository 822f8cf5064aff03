"""What a plan commits to before the future is known. Each model declares that once.

Keeping a plan, the risk run, the comparison and the audit of a kept plan all read the declaration.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from biosc.i18n import _
from biosc.models.common.auditing import Audit
from biosc.models.common.results import Tables
from biosc.study.schema import Cells
from biosc.study.study import Study

Key = tuple[Any, ...]
COUNT = "count"
KEEPS_DESIGN = "keeps_design"


@dataclass(frozen=True)
class Investment:
    """One kind of investment: where a plan lists it, and which variables decide it."""

    name: str
    # The plan's table, and the columns that tell one investment from another.
    table: str
    key: tuple[str, ...]
    # The column of the key that says what it is, and the input table that names those.
    item: str
    listed_in: str
    # For each amount's column, the formulation's variable. In a table with no `count`, each row counts one.
    variables: Mapping[str, str]
    # The values that a row of the table must have.
    where: Cells = field(default_factory=dict)
    # Whether a key is of this kind, where the table or the variables hold others too.
    covers: Callable[[Study, Key], bool] = lambda _study, _key: True
    # The key of a variable's index. Variables that share a key add up.
    key_of: Callable[[Any], Key] = tuple
    # The key ends in a period, and the variables hold the total up to it, where the table has what is added in it.
    accumulates: bool = False
    # A plan that keeps it may add more, unless its study has adopted a design.
    may_grow: bool = False

    def in_plan(self, study: Study, tables: Tables, also: Collection[Key] = ()) -> pd.DataFrame:
        """The key and the amounts of each that a plan makes. Keys in `also` count even if they are not covered."""
        rows = [
            {COUNT: 1} | row
            for row in tables[self.table].to_dict("records")
            if self.where.items() <= row.items() and (self._key(row) in also or self.covers(study, self._key(row)))
        ]
        return pd.DataFrame(rows, columns=[*self.key, *self.variables])

    def in_model(self, study: Study, model: Any, amount: str, also: Collection[Key] = ()) -> dict[Key, list[Any]]:
        """The Pyomo model's variables of one amount, by key."""
        found = defaultdict(list)
        for index, variable in model.component(self.variables[amount]).items():
            key = self.key_of(index)
            if key in also or self.covers(study, key):
                found[key].append(variable)
        return dict(found)

    def levels(self, study: Study, made: pd.DataFrame, amount: str) -> dict[Key, float]:
        """What the variables of one amount come to, by key, for rows as `in_plan` gives them. Others are zero."""
        levels: dict[Key, float] = defaultdict(float)
        for row in made.to_dict("records"):
            key = self._key(row)
            levels[key] += row[amount]
            if self.accumulates:
                for later in study.periods[key[-1] :]:
                    levels[*key[:-1], later] += row[amount]
        return dict(levels)

    def can_grow(self, study: Study) -> bool:
        return self.may_grow and not study.settings.get(KEEPS_DESIGN)

    def item_name(self, study: Study, id: str) -> str:
        return str(study.keyed(self.listed_in).get(id, {}).get("name") or id)

    def describe(self, study: Study, key: Key) -> str:
        row = dict(zip(self.key, key, strict=True))
        name = self.item_name(study, row[self.item])
        return _("{plant} at {site}").format(plant=name, site=row["site"]) if "site" in row else name

    def _key(self, row: Cells) -> Key:
        return tuple(row[column] for column in self.key)


def audit_kept(study: Study, investments: Iterable[Investment], kept: Tables | None, tables: Tables) -> list[str]:
    """All that was to be kept is in the plan, and nothing more where it may not grow."""
    if kept is None:
        return []
    found = Audit()
    for investment in investments:
        for amount in investment.variables:
            before = investment.levels(study, kept[investment.name], amount)
            now = investment.levels(study, investment.in_plan(study, tables, also=before), amount)
            for key in sorted(before | now):
                if investment.can_grow(study):
                    found.at_most(before.get(key, 0), now.get(key, 0), _("What was to be kept"), key)
                else:
                    found.equal(now.get(key, 0), before.get(key, 0), _("What was to be kept"), key)
    return found.violations
