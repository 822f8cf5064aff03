"""A study made ready to solve: validated, routed and checked."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import pandas as pd

from biosc.distance.cache import routed
from biosc.distance.checks import check_roads
from biosc.distance.legs import Legs, legs_of
from biosc.distance.pairs import is_among, pair_frame, pairs_of
from biosc.distance.table import charged_km, in_force
from biosc.errors import InputError, Problem, raise_errors
from biosc.files.collector import collector_paused
from biosc.i18n import _
from biosc.models.common.base import Distances
from biosc.models.common.carbon import check_factors
from biosc.models.common.design import check_design
from biosc.models.registry import MODELS
from biosc.planning.ordering import in_key_order, sorted_by
from biosc.progress import Monitor
from biosc.study.legs import legs_in
from biosc.study.marks import marks_of
from biosc.study.moves import MOVED, have_moved, noting_moves
from biosc.study.roads import TYPED
from biosc.study.study import Study
from biosc.study.validation import validate


@dataclass(frozen=True, eq=False)
class Prepared:
    study: Study
    # The distance in force for each pair that the model may use, with its method.
    routes: pd.DataFrame
    input_problems: list[Problem]
    road_problems: list[Problem]
    legs: Legs = field(default_factory=Legs)

    @property
    def problems(self) -> list[Problem]:
        return self.input_problems + self.road_problems

    @cached_property
    def ordered(self) -> Study:
        """The study as a model gets it. Which of two equal plans a solver finds depends on the order of its rows."""
        return in_key_order(self.study)

    @cached_property
    def distances(self) -> Distances:
        return Distances(_distances(self.routes), charged_km(self.study, self.routes), self.legs.km)

    def with_methods(self, flows: pd.DataFrame) -> pd.DataFrame:
        """A plan's flows, with how the distance of each was found."""
        flows = flows.merge(self.routes[["from", "to", "method"]], how="left", on=["from", "to"])
        for row, leg in legs_in(flows).items():
            flows.loc[row, "method"] = self.legs.methods.get(leg)
        return flows

    @property
    def is_impossible(self) -> bool:
        return any(problem.severity == "impossible" for problem in self.problems)

    def without_road_files(self) -> "Prepared":
        """As a worker gets it, which has no need of the roads, the reference layers or other scenarios."""
        roads = replace(self.study.roads, files={})
        study = replace(self.study, scenarios={}, roads=roads, reference_layers={}, saved_plan=b"")
        return replace(self, study=study, legs=replace(self.legs, paths={}))


def route(study: Study, monitor: Monitor) -> Prepared:
    """The part that needs the roads. Raises `InputError` on what validation finds."""
    problems = validate(study)
    raise_errors(problems)
    with collector_paused():
        pairs = MODELS[study.model].pairs(study)
    study = routed(_with_moves_noted(study), pairs, monitor)
    return Prepared(study, in_force(study, pairs), problems, [], legs_of(study, monitor))


def _with_moves_noted(study: Study) -> Study:
    """A site that was moved in its file shows only in the distances, until they are found again."""
    if not any(len(frame) and MOVED.name in frame for frame in study.tables.values()):
        return study
    return replace(study, tables={**study.tables, **noting_moves(study.tables, _moved_since_routed(study))})


def _moved_since_routed(study: Study) -> set[str]:
    distances = study.tables["distances"]
    found = distances[~distances["method"].isin(["", TYPED])]
    moved = set()
    for end in ("from", "to"):
        then = found[[f"{end}_lat", f"{end}_lon"]].to_numpy(float)
        moved |= set(found.loc[have_moved(then, study.positions(found[end])), end])
    return moved


@collector_paused()
def checked(routed: Prepared) -> Prepared:
    """The part that a worker can do. Its findings are in `problems`."""
    model = MODELS[routed.study.model]
    found = [
        *model.check(routed.ordered, routed.distances),
        *check_factors(routed.study),
        *check_design(routed.study, model.investments),
    ]
    return replace(routed, input_problems=routed.input_problems + found)


def prepare(study: Study, monitor: Monitor) -> Prepared:
    prepared = checked(route(study, monitor))
    routes = prepared.routes
    has_tariff = is_among(routes, pair_frame(list(MODELS[study.model].roadless(study))))
    by_road = routes[routes["km"].notna() | ~has_tariff]
    return replace(
        prepared,
        input_problems=_excusing_published(prepared.study, prepared.input_problems),
        road_problems=_excusing_published(
            prepared.study, prepared.legs.problems + check_roads(prepared.study, by_road, monitor)
        ),
    )


def _excusing_published(study: Study, problems: list[Problem]) -> list[Problem]:
    """A doubtful value that stands as its source printed it is worth a note, but is no slip to mend."""
    marks = {table: marks_of(study, table) for table in {one.table for one in problems} & study.tables.keys()}

    def excused(problem: Problem) -> Problem:
        mark = marks.get(problem.table, {}).get((problem.row or 0, problem.column))
        if problem.severity != "warning" or not mark or mark.name != "published":
            return problem
        return replace(problem, text=problem.text + " " + _("It is kept as published."), is_note=True)

    return list(map(excused, problems))


def with_distances(study: Study) -> Study:
    """The study with its distances up to date, or as it is if it cannot be routed."""
    try:
        return route(study, Monitor()).study
    except InputError:
        return study


def _distances(routes: pd.DataFrame) -> dict[tuple[str, str], float]:
    known = sorted_by(routes[routes["km"].notna()], ("from", "to"))
    return dict(zip(pairs_of(known), known["km"].tolist(), strict=True))
