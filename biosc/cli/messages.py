"""Exit codes, and lines for standard error."""

import sys

from biosc.errors import Problem
from biosc.i18n import _

BAD_INPUT, NO_PLAN, INTERRUPTED = 2, 3, 130


def line(problem: Problem) -> str:
    severities = {"error": _("error"), "impossible": _("impossible"), "warning": _("warning")}
    return f"{_('note') if problem.is_note else severities[problem.severity]}: {problem}"


def tell(text: str) -> None:
    print(text, file=sys.stderr)
