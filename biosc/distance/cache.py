"""The routed distances, kept in step with the sites and the roads. A site that moves is routed again, and no other."""

import pandas as pd

from biosc.distance.pairs import Pairs, pair_frame
from biosc.distance.routes import routes
from biosc.distance.sources import roads_digest
from biosc.distance.stored import POSITIONS, present_positions, stored
from biosc.i18n import _
from biosc.progress import Monitor, Progress
from biosc.study.roads import DISTANCES
from biosc.study.study import Study


def routed(study: Study, pairs: Pairs, monitor: Monitor) -> Study:
    """The study with a distance for every pair. It is the same object where nothing had to change."""
    table = stored(study)
    rows = table.worth_keeping
    if missing := [pair for pair in pairs if pair not in table.serving]:
        rows = pd.concat([rows, _new_rows(study, pair_frame(missing), monitor)])
    elif rows.equals(study.tables[DISTANCES.name]):
        return study
    return study.with_table(DISTANCES.name, rows)


def _new_rows(study: Study, pairs: pd.DataFrame, monitor: Monitor) -> pd.DataFrame:
    monitor.report(Progress(_("Finding routes")))
    rows = routes(study, pairs, monitor).drop(columns="path").round(3)
    positions = pd.DataFrame(present_positions(study, rows), columns=POSITIONS)
    return pd.concat([rows, positions], axis="columns").assign(roads=roads_digest(study))
