"""The public functions. The command line and the dashboard stand on the same code."""

from biosc.analysis.compare import compare
from biosc.analysis.result import Analysis
from biosc.api.analyses import Workforce, hedge, inputs, locate, risk, sweep, tornado, trade_off, why_not
from biosc.api.answers import break_even, earnings, new_buyer, supply
from biosc.api.exporting import export
from biosc.api.importing import import_file
from biosc.api.places import distances, sites, with_roads
from biosc.api.proposing import propose
from biosc.api.studies import app, blank_study, check, examples, new, open_study, save_study, solve
from biosc.errors import BioscWarning
from biosc.planning.plan import Plan
from biosc.study.study import Study

__all__ = [
    "Analysis",
    "BioscWarning",
    "Plan",
    "Study",
    "Workforce",
    "app",
    "blank_study",
    "break_even",
    "check",
    "compare",
    "distances",
    "earnings",
    "examples",
    "export",
    "hedge",
    "import_file",
    "inputs",
    "locate",
    "new",
    "new_buyer",
    "open_study",
    "propose",
    "risk",
    "save_study",
    "sites",
    "solve",
    "supply",
    "sweep",
    "tornado",
    "trade_off",
    "why_not",
    "with_roads",
]
