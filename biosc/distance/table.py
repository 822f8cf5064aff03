"""The distances table, kept in step with the sites.

Each row notes where its two sites stood, so a site that moves is routed again and no other is.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from biosc.distance.pairs import ENDS
from biosc.distance.sources import lacks_download, roads_digest, study_road_map
from biosc.i18n import _
from biosc.progress import Monitor, Progress
from biosc.roads.roadmap import MEASURES
from biosc.study.roads import TYPED, RoadSettings
from biosc.study.study import Study

Pairs = Sequence[tuple[str, str]]
_POSITIONS = ["from_lat", "from_lon", "to_lat", "to_lon"]
# About a metre: a spreadsheet may round the last digits of a position.
_SAME_PLACE_DEGREES = 1e-5
_ROUNDING_KM = 0.011


def assessed(study: Study) -> pd.DataFrame:
    """The table, and in `holds` whether each row's sites and roads are still as they were."""
    rows = study.pinned_distances()
    overwritten = (rows["km"] - rows["road_km"] - rows["access_km"]).abs() > _ROUNDING_KM
    filled_in = (rows["method"] == "none") & rows["km"].notna()
    emptied = rows["km"].isna() & rows["road_km"].notna()
    typed = overwritten | filled_in | emptied | rows["method"].isin(["", TYPED])
    rows.loc[overwritten | emptied, [*MEASURES[1:], "unpaved_km"]] = np.nan
    rows.loc[typed, ["method", "roads"]] = [TYPED, ""]
    now = np.hstack([study.positions(rows[end]) for end in ENDS])
    in_place = (np.abs(rows[_POSITIONS].to_numpy() - now) <= _SAME_PLACE_DEGREES).all(axis=1)
    return rows.assign(holds=in_place & (rows["roads"].isin(["", roads_digest(study)]) | study.roads.frozen))


def in_force(study: Study, pairs: Pairs) -> pd.DataFrame:
    """One row for each pair that has one. A typed distance wins, and serves the way back too."""
    rows = assessed(study).query("holds")
    typed = rows[rows["method"] == TYPED]
    back = typed.rename(columns={"from": "to", "to": "from"})
    # Of two rows typed for one pair, the later holds.
    best = pd.concat([typed[::-1], back[::-1], rows]).drop_duplicates(ENDS).rename_axis("row").reset_index()
    return _frame(pairs).merge(best, on=ENDS)[[*ENDS, *MEASURES, "method", "unpaved_km", "row"]]


def charged_km(study: Study, routes: pd.DataFrame) -> dict[tuple[str, str], float]:
    """The km that haulage is paid for, on each of the routes `in_force`: an unpaved km may cost more than one."""
    known = routes.dropna(subset="km").set_index(ENDS)
    unpaved_km = known["unpaved_km"].fillna(0).clip(upper=known["km"])
    return (known["km"] + (study.settings_as(RoadSettings).unpaved_cost_factor - 1) * unpaved_km).to_dict()


def routed(study: Study, pairs: Pairs, monitor: Monitor) -> Study:
    """The study with a row for every pair. It is the same object where nothing had to change."""
    rows = assessed(study)
    wanted = _frame(pairs)
    missing = wanted[~pd.MultiIndex.from_frame(wanted).isin(pd.MultiIndex.from_frame(in_force(study, pairs)[ENDS]))]
    # A typed distance outlives a move: it holds again if the site comes back.
    kept = rows[rows["holds"] | (rows["method"] == TYPED)].drop(columns="holds")
    if missing.empty:
        return study if kept.equals(study.tables["distances"]) else study.with_table("distances", kept)
    monitor.report(Progress(_("Finding routes")))
    found = routes(study, missing, monitor).drop(columns="path").round(3)
    found[_POSITIONS] = np.hstack([study.positions(found[end]) for end in ENDS])
    return study.with_table("distances", pd.concat([kept, found.assign(roads=roads_digest(study))]))


def routes(study: Study, pairs: Pairs | pd.DataFrame, monitor: Monitor, with_paths: bool = False) -> pd.DataFrame:
    """What the study's roads say of these pairs, whatever was typed."""
    ends = pairs[ENDS].reset_index(drop=True) if isinstance(pairs, pd.DataFrame) else _frame(pairs)
    numbers, ids = pd.factorize(ends.to_numpy().ravel())
    points = study.positions(pd.Series(ids, dtype=str))
    return ends.join(study_road_map(study, monitor).routes(points, numbers.reshape(-1, 2), monitor, with_paths))


def paths(study: Study, pairs: Pairs, monitor: Monitor) -> dict[tuple[str, str], np.ndarray]:
    """As (lat, lon) from site to site, for those pairs that the roads join."""
    if not pairs or lacks_download(study.roads):
        return {}
    found = zip(pairs, routes(study, pairs, monitor, with_paths=True)["path"], strict=True)
    return {pair: path for pair, path in found if isinstance(path, np.ndarray) and len(path) > 2}


def _frame(pairs: Pairs) -> pd.DataFrame:
    return pd.DataFrame(list(pairs), columns=ENDS, dtype=str)
