"""The one cache of what solves have found: plans, and the journals of batches. Losing it costs only time."""

from pathlib import Path

from biosc.paths import cache_folder, code_digest, trim_cache
from biosc.study.digests import study_digest
from biosc.study.study import Study

FOLDER = "solves"


def entry(study: Study, suffix: str, *more: object, without: tuple[str, ...] = ()) -> Path:
    """The file for what this version of biosc finds for a study, given whatever `more` bears on it.

    The tables in `without` do not count.
    """
    return cache_folder(FOLDER) / f"{study_digest(study, code_digest(), *more, without=without)}{suffix}"


def make_room() -> None:
    """Before writing an entry: drop those that were used longest ago, if the cache is over its limit."""
    trim_cache(FOLDER)
