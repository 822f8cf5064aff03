"""Candidate sites for a study."""

from collections.abc import Sequence
from os import PathLike

from biosc.api.studies import FilePath, open_study, warn
from biosc.planning import proposals
from biosc.progress import Monitor
from biosc.study.study import Study


def propose(
    study: Study | FilePath,
    count: int = 10,
    *,
    kind: str | None = None,
    exclude: FilePath | Sequence[FilePath] = (),
    margin_km: float = 0,
    only_there: bool = False,
    monitor: Monitor | None = None,
) -> Study:
    """Add candidate sites on the roads, near the biomass. Their positions are marked as assumed.

    Args:
        study: A network or plantation study with supply, or the path of one. Its files are not changed.
        count: How many to add. They fill the gaps between the sites of their kind that the study has.
        kind: The kind of the new sites: for a network `plant`, the usual, or `depot`.
        exclude: Areas to keep out of: GIS files, or the names of the study's own layers.
        margin_km: How far to keep from those areas.
        only_there: Let what may now be built at every site be built only at the sites of this kind.

    Returns:
        The new study. If fewer places were found than asked for, there is a `BioscWarning`.

    Example:
        >>> study = biosc.propose("my-study", 20, kind="depot", exclude="reserves.gpkg", margin_km=2)
    """
    opened = open_study(study)
    named = [exclude] if isinstance(exclude, str | PathLike) else exclude
    excluded = proposals.layers_named(opened, map(str, named))
    kind = kind or proposals.siting_of(opened).kinds[0]
    proposed = proposals.propose(opened, kind, count, excluded, margin_km, monitor or Monitor())
    warn(proposed.notes)
    return proposals.with_proposed(opened, proposed, only_there)
