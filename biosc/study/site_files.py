"""A file of sites that belongs to no study."""

import pandas as pd

from biosc.errors import InputError, Problem, raise_errors
from biosc.i18n import _
from biosc.study.common import ID, LAT, LON
from biosc.study.reading import read_table
from biosc.study.schema import Table
from biosc.study.validation import fault_in


def read_sites(name: str, content: bytes) -> tuple[pd.DataFrame, list[Problem]]:
    table = Table(name, "", "", (ID, LAT, LON))
    sites, problems = read_table(table, name, content)
    raise_errors(problems)
    for column in (LAT, LON):
        for row, value in sites[column.name].items():
            if fault := fault_in(column, value):
                problems.append(Problem(fault, table=name, row=row, column=column.name))
    raise_errors(problems)
    if sites.empty:
        raise InputError(_("{name} has no sites.").format(name=name))
    return sites, [problem for problem in problems if not problem.column]
