"""What a study's roads say of some pairs of its sites, whatever was typed."""

import numpy as np
import pandas as pd

from biosc.distance.pairs import ENDS, Pairs, pair_frame
from biosc.distance.sources import lacks_download, study_road_map
from biosc.progress import Monitor
from biosc.study.study import Study


def routes(study: Study, pairs: pd.DataFrame, monitor: Monitor, with_paths: bool = False) -> pd.DataFrame:
    """Each pair's `from` and `to`, with the columns of `RoadMap.routes`."""
    ends = pairs[ENDS].reset_index(drop=True)
    numbers, ids = pd.factorize(ends.to_numpy().ravel())
    points = study.positions(pd.Series(ids, dtype=str))
    found = study_road_map(study, monitor).routes(points, numbers.reshape(-1, 2), monitor, with_paths)
    return ends.join(found)


def paths(study: Study, pairs: Pairs, monitor: Monitor) -> dict[tuple[str, str], np.ndarray]:
    """As (lat, lon) from site to site, for those pairs that the roads join."""
    if not pairs or lacks_download(study.roads):
        return {}
    found = routes(study, pair_frame(pairs), monitor, with_paths=True)["path"]
    # An estimate's path is its two ends alone.
    return {
        pair: path for pair, path in zip(pairs, found, strict=True) if isinstance(path, np.ndarray) and len(path) > 2
    }
