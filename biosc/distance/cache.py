"""The routed distances, kept in step with the sites and the roads. A site that moves is routed again, and no other."""

import pandas as pd

from biosc.distance.pairs import Pairs, is_among, pair_frame
from biosc.distance.routes import routes
from biosc.distance.sources import roads_digest
from biosc.distance.stored import POSITIONS, present_positions, stored
from biosc.distance.table import in_force
from biosc.i18n import _
from biosc.progress import Monitor, Progress
from biosc.study.roads import DISTANCES
from biosc.study.study import Study


def routed(study: Study, pairs: Pairs, monitor: Monitor) -> Study:
    """The study with a distance for every pair. It is the same object where nothing had to change."""
    rows = stored(study).worth_keeping
    wanted = pair_frame(pairs)
    missing = wanted[~is_among(wanted, in_force(study, pairs))]
    if len(missing):
        rows = pd.concat([rows, _new_rows(study, missing, monitor)])
    elif rows.equals(study.tables[DISTANCES.name]):
        return study
    return study.with_table(DISTANCES.name, rows)


def _new_rows(study: Study, pairs: pd.DataFrame, monitor: Monitor) -> pd.DataFrame:
    monitor.report(Progress(_("Finding routes")))
    rows = routes(study, pairs, monitor).drop(columns="path").round(3)
    rows[POSITIONS] = present_positions(study, rows)
    return rows.assign(roads=roads_digest(study))
