"""Short names for a study's inputs, under which results are kept."""

import hashlib
from collections.abc import Mapping

import pandas as pd

from biosc.files.cells import cell_text
from biosc.files.disk import digest
from biosc.study.study import Study


def tables_digest(tables: Mapping[str, pd.DataFrame]) -> str:
    """The same for tables with the same names, columns and cells, in the same order."""
    hashed = hashlib.sha256()
    for name, frame in tables.items():
        hashed.update(repr((name, list(frame.columns), len(frame))).encode())
        hashed.update(pd.util.hash_pandas_object(frame, index=False, categorize=False).to_numpy().tobytes())
    return hashed.hexdigest()


def study_digest(study: Study, *more: object, without: tuple[str, ...] = ()) -> str:
    """It changes with all that bears on a plan, and so not with the title, the marks or the scenarios."""
    roads = study.roads
    tables = {name: frame for name, frame in study.tables.items() if name not in ("marks", *without)}
    files = sorted((name, digest(content)) for name, content in roads.files.items())
    settings = sorted((name, cell_text(v)) for name, v in study.settings.items())
    facts = (
        study.model,
        settings,
        tables_digest(tables),
        roads.sources,
        roads.by,
        roads.tracks,
        roads.frozen,
        files,
        more,
    )
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:32]
