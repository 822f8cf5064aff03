"""Which kind of site a row is about."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from biosc.i18n import in_every_language
from biosc.importing.targets import Target
from biosc.importing.vocabulary import stems_in, without_phrase
from biosc.models.registry import MODELS


@lru_cache(maxsize=8192)
def kind_named(model: str, text: str) -> str:
    """The kind that a text names, or mentions as `Planta de pellets` does. Nothing where that is not clear."""
    lengths: dict[str, int] = {}
    for kind in MODELS[model].schema.kinds:
        more = MODELS[model].importing.kind_words.get(kind.name, ())
        for spelling in (kind.name, *in_every_language(kind.label), *kind.aliases, *more):
            if stems_in(spelling) == stems_in(text):
                return kind.name
            if without_phrase(text, spelling) is not None:
                lengths[kind.name] = max(lengths.get(kind.name, 0), len(spelling))
    # In `Central bioeléctrica` the longer word is the more telling.
    return max(lengths, key=lengths.__getitem__, default="")


def kinds_taking(model: str, quantities: Sequence[Sequence[Target]]) -> list[str]:
    """The kinds that can take the most of a site's quantities, each of which comes with its likely targets."""
    usual = MODELS[model].importing.usual_kinds

    def fit(kind: str) -> tuple[int, int]:
        taken = sum(any(takes(model, target, kind) for target in targets) for targets in quantities)
        as_usual = sum(usual.get(targets[0].table.name) == kind for targets in quantities)
        return taken, as_usual

    fits = {kind.name: fit(kind.name) for kind in MODELS[model].schema.kinds}
    best = [kind for kind in fits if fits[kind] == max(fits.values())]
    # A price alone may be a supplier's, but is likelier a buyer's.
    lesser = [targets[0] for targets in quantities if not targets[0].is_amount]
    return sorted(best, key=lambda kind: -sum(takes(model, target, kind) for target in lesser))


def takes(model: str, target: Target, kind: str) -> bool:
    """Whether a kind of site can take a quantity, itself or through the site that feeds it."""
    feeder = MODELS[model].importing.feeders.get(kind)
    return target.takes_kind(kind) or (feeder is not None and target.takes_kind(feeder))


def likeliest_kind(model: str, possible: Sequence[str], hints: Iterable[str], is_land: bool) -> tuple[str, bool]:
    """One of the possible kinds, and whether anything spoke for it. `hints` are such as the sheet's name."""
    for hint in hints:
        if kind_named(model, hint) in possible:
            return kind_named(model, hint), True
    land = [kind for kind in possible if MODELS[model].schema.kind(kind).is_land]
    if is_land and land:
        return land[0], True
    return possible[0], len(possible) == 1
