"""A design: investments that are settled. A study that adopts one only plans how to operate them."""

from collections.abc import Iterable, Iterator

import pandas as pd

from biosc.errors import Problem
from biosc.i18n import N_, _
from biosc.models.common.columns import SITE
from biosc.models.common.investments import COUNT, KEEPS_DESIGN, Investment, Key
from biosc.models.common.results import Tables
from biosc.study.rows import Row, Settings, SiteId, column, key, name_of, table_of
from biosc.study.schema import Cells
from biosc.study.study import Study


class Commitment(
    Row,
    table="design",
    label=N_("Adopted design"),
    help=N_("The investments that are made, and no others, while the setting “Keep the adopted design” is on."),
):
    investment: str = key(N_("Investment"), help=N_("Its kind, such as plants, plantings, depots or trucks."))
    site: SiteId | None = key(SITE, help=N_("Where it stands. Blank for trucks."))
    item: str = key(N_("What"), help=N_("The id of the technology, regime, depot or truck."))
    year: int | None = key(N_("Year"), minimum=1, help=N_("When it is made. Blank in a model of one season."))
    count: float = column(N_("Number"), default=1, help=N_("How many are added."))
    capacity: float | None = column(N_("Capacity"), help=N_("Of all those added. A network's plants need it."))


class Adoption(Settings):
    keeps_design: bool = column(
        N_("Keep the adopted design"),
        default=False,
        help=N_("Invest exactly as the table of the adopted design says, and plan only the operation."),
    )


Design = list[Cells]
_TABLE = table_of(Commitment).name
# Smaller amounts are the solver's rounding.
_DUST = 1e-6


def keeps_design(study: Study) -> bool:
    """False too in a model that does not invest."""
    return bool(study.settings.get(KEEPS_DESIGN))


def with_design(study: Study, design: Design) -> Study:
    """The study, bound to these investments."""
    return study.with_table(_TABLE, design).with_settings(**{KEEPS_DESIGN: True})


def without_design(study: Study) -> Study:
    """The study, free to invest as it likes."""
    return study.with_table(_TABLE, []).with_settings(**{KEEPS_DESIGN: False})


def design_of(investments: Iterable[Investment], made: Tables) -> Design:
    """From each investment's rows, as `Investment.in_plan` gives them."""
    return [
        {"investment": investment.name} | {_column_for(investment, name): value for name, value in row.items()}
        for investment in investments
        for row in made[investment.name].to_dict("records")
        if any(row[amount] > _DUST for amount in investment.variables)
    ]


def investments_in(investments: Iterable[Investment], design: Design) -> Tables:
    """The reverse of `design_of`."""
    made = {}
    for investment in investments:
        names = [*investment.key, *investment.variables]
        own = [row for row in design if row["investment"] == investment.name]
        rows = [[row.get(_column_for(investment, name)) for name in names] for row in own]
        amounts = dict.fromkeys(investment.variables, float)
        made[investment.name] = pd.DataFrame(rows, columns=names).astype(amounts).fillna(dict.fromkeys(amounts, 0))
    return made


def adopted_investments(study: Study, investments: Iterable[Investment]) -> Tables | None:
    """What a solve of this study has to keep. None if it is free."""
    return investments_in(investments, study.rows(_TABLE)) if keeps_design(study) else None


def check_design(study: Study, investments: Iterable[Investment]) -> Iterator[Problem]:
    """The rows of an adopted design that could not be kept as they are written."""
    by_name = {investment.name: investment for investment in investments}
    for row in study.rows(_TABLE) if keeps_design(study) else ():
        if not (investment := by_name.get(row["investment"])):
            text = _("“{text}” is not one of: {choices}.").format(text=row["investment"], choices=", ".join(by_name))
            yield Problem(text, table=_TABLE, row=row["row"], column=name_of(Commitment.investment))
            continue
        for name in (_column_for(investment, one) for one in (*investment.key, *investment.variables)):
            if row[name] is None:
                yield Problem(_("needs a value."), table=_TABLE, row=row["row"], column=name)


def added_rows(investment: Investment, levels: dict[str, dict[Key, float]]) -> pd.DataFrame:
    """The reverse of `Investment.levels`: rows of what is added, from each amount's level by key."""
    rows = []
    for one in levels[COUNT]:
        added = {amount: by_key[one] for amount, by_key in levels.items()}
        if investment.accumulates:
            before = (*one[:-1], one[-1] - 1)
            added = {amount: level - levels[amount].get(before, 0) for amount, level in added.items()}
        rows.append(dict(zip(investment.key, one, strict=True)) | added)
    return pd.DataFrame(rows, columns=[*investment.key, *investment.variables])


def _column_for(investment: Investment, name: str) -> str:
    """A design has one layout for every kind of investment."""
    if name == investment.item:
        return name_of(Commitment.item)
    return name if name in table_of(Commitment).by_name else name_of(Commitment.year)
