"""Whether a road is paved, from the words that OpenStreetMap and road agencies use."""

import re
import unicodedata
from functools import lru_cache

from biosc.i18n import fold

PAVED, UNPAVED = "paved", "unpaved"
# An OpenStreetMap way with no surface tag. It counts as paved.
UNTAGGED = "untagged"
# A road from a source that tells no surfaces.
UNKNOWN = ""
SURFACES = (PAVED, UNPAVED, UNTAGGED, UNKNOWN)

_UNPAVED = re.compile(
    r"\b(unpaved|compacted|gravel|pebblestone|rock|ground|dirt|earth|soil|clay|laterite|grass(?! paver)|mud|sand"
    r"|shells|woodchips|salt|snow|ice|tierra|terraplen|ripio|enripiad[oa]|grava|arena|tosca|broza|natural"
    r"|consolidad[oa]|mejorad[oa]|afirmado|terraceria|(sin|no) (paviment|asfalt)\w*)\b"
)
_PAVED = re.compile(
    r"\b(paved|asphalt|chipseal|concrete|paving|paver|sett|cobblestone|bricks?|metal|wood"
    r"|paviment\w*|asfalt\w*|hormigon|concreto|adoquin\w*|empedrad[oa])\b"
)


def plain_words(text: str) -> str:
    """Text without case or accents, and with one space for whatever parts its words."""
    return " ".join(fold(word) for word in re.findall(r"[^\W_]+", unicodedata.normalize("NFC", text)))


@lru_cache(maxsize=1000)
def surface_named(text: str) -> str:
    """`PAVED`, `UNPAVED` or `UNKNOWN`. A road that is partly unpaved is unpaved."""
    words = plain_words(text)
    if _UNPAVED.search(words):
        return UNPAVED
    return PAVED if _PAVED.search(words) else UNKNOWN
