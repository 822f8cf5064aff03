"""A study made ready to solve: validated, routed and checked."""

from dataclasses import dataclass

import pandas as pd

from biosc.errors import InputError, Problem, raise_errors
from biosc.models.base import Distances
from biosc.models.registry import MODELS
from biosc.progress import Monitor
from biosc.routing.checks import check_roads
from biosc.routing.table import in_force, routed
from biosc.study.study import Study
from biosc.study.validation import validate


@dataclass(frozen=True, eq=False)
class Prepared:
    study: Study
    # The distance in force for each pair that the model may use, with its method.
    routes: pd.DataFrame
    input_problems: list[Problem]
    road_problems: list[Problem]

    @property
    def problems(self) -> list[Problem]:
        return self.input_problems + self.road_problems

    @property
    def distances(self) -> Distances:
        return _distances(self.routes)


def prepare(study: Study, monitor: Monitor) -> Prepared:
    """Raises `InputError` on what validation finds; the later checks' findings are in `problems`."""
    model = MODELS[study.model]
    problems = validate(study)
    raise_errors(problems)
    pairs = model.pairs(study)
    study = routed(study, pairs, monitor)
    routes = in_force(study, pairs)
    problems += model.check(study, _distances(routes))
    return Prepared(study, routes, problems, check_roads(study, routes, monitor))


def with_distances(study: Study) -> Study:
    """The study with its distances up to date, or as it is if it cannot be routed."""
    try:
        raise_errors(validate(study))
        return routed(study, MODELS[study.model].pairs(study), Monitor())
    except InputError:
        return study


def _distances(routes: pd.DataFrame) -> Distances:
    return routes.dropna(subset="km").set_index(["from", "to"])["km"].to_dict()
