"""Materials by the names that people give them. One that is new to the study takes after the likest that it has."""

import re
from functools import lru_cache

from biosc.i18n import _, fold, in_every_language
from biosc.importing.vocabulary import split_moisture, stems_in, words_in
from biosc.models.registry import MODELS
from biosc.study.draft import Draft, MarkedRow
from biosc.study.headings import choice_named
from biosc.study.schema import Column
from biosc.study.study import Study

MOISTURE = "moisture_wet"
MAX_MATERIALS = 200
# Planners know a moisture to a whole per cent at best, and each one is a material of its own.
_MOISTURE_DECIMALS = 2
# The same thing in the other language, or by another name.
_SYNONYMS = (
    ("sawdust", "aserrín", "serrín"),
    ("chips", "astillas"),
    ("logs", "rollos", "rollizos", "trozas"),
    ("shavings", "viruta"),
    ("bark", "corteza"),
    ("offcuts", "costaneros", "despuntes"),
    ("cane", "caña", "caña de azúcar", "sugarcane", "sugar cane"),
    ("straw", "paja", "RAC"),
    ("maize", "maíz", "corn"),
    ("sorghum", "sorgo"),
    ("ethanol", "etanol", "bioetanol"),
)
_USUAL_STEMS = {stems_in(word): words[0] for words in _SYNONYMS for word in words}


@lru_cache(maxsize=8192)
def family_of(name: str) -> str:
    """What all the names of a material have in common, whatever its moisture, the language or the plural."""
    stems = stems_in(split_moisture(name)[0])
    return _USUAL_STEMS.get(stems) or " ".join(stems)


def known_families(study: Study) -> set[str]:
    """The materials that biosc knows by name: the study's own and the usual ones."""
    families = set(_USUAL_STEMS.values())
    if "materials" in study.tables:
        for row in study.tables["materials"][["id", "name"]].to_dict("records"):
            families |= _families(MarkedRow(row))
    return families


def _families(material: MarkedRow) -> frozenset[str]:
    return _families_named(material["id"] or "", material["name"] or "")


@lru_cache(maxsize=1024)
def _families_named(id: str, name: str) -> frozenset[str]:
    return frozenset(map(family_of, (id, *in_every_language(name)))) - {""}


class Materials:
    """Finds the materials of a draft, and adds those that it lacks."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._model = MODELS[draft.base.model]
        self._rows = draft.rows("materials")
        self._columns = draft.base.schema.table("materials").by_name
        self._found: dict[tuple[str, float | None], str] = {}
        self._siblings: dict[str, list[str]] = {}
        self._patterns = self._patterns_in(draft)
        self.added: list[MarkedRow] = []

    def drop_stand_ins(self) -> None:
        """Clear away the materials of an empty study, unless the user has put in a figure for them."""
        for material, related in self._patterns:
            untouched = all(map(_is_all_filled_in, [material, *(row for _table, row in related)]))
            if material["id"] in self._model.importing.stand_ins and untouched:
                self._draft.delete("materials", material["id"])

    def plain_name(self, id: str) -> str:
        """A material's name without its moisture."""
        names = (material["name"] for material, _related in self._patterns if material["id"] == id)
        return split_moisture(next(names, None) or id)[0]

    def family(self, name: str) -> list[str]:
        """The ids that a name covers: every moisture of a material, unless it states one."""
        if split_moisture(name)[1] is not None:
            return [self.find(name)]
        return [row["id"] for row in self._rows if family_of(name) in _families(row)]

    def siblings(self, id: str) -> list[str]:
        """The ids of a material at every moisture."""
        if id not in self._siblings:
            own = next(_families(row) for row in self._rows if row["id"] == id)
            self._siblings[id] = [row["id"] for row in self._rows if own & _families(row)] or [id]
        return self._siblings[id]

    def find(self, name: str, moisture: float | None = None) -> str:
        """The id of the material of this name and moisture, which is added if there is none."""
        if moisture is not None:
            moisture = round(moisture, _MOISTURE_DECIMALS)
        if (name, moisture) not in self._found:
            self._found[name, moisture] = self._find(name, moisture)
        return self._found[name, moisture]

    def _find(self, name: str, moisture: float | None) -> str:
        named = [row for row in self._rows if fold(name) in (fold(row["id"] or ""), fold(row["name"] or ""))]
        if named and (moisture is None or MOISTURE not in self._columns):
            return named[0]["id"]
        if MOISTURE in self._columns:
            name, in_name = split_moisture(name)
            moisture = in_name if moisture is None else moisture
        alike = named + [row for row in self._rows if family_of(name) in _families(row)]
        if moisture is not None and MOISTURE in self._columns:
            alike = [row for row in alike if abs((row[MOISTURE] or 0) - moisture) < 0.005]
            for row in alike:
                if row.is_placeholder(MOISTURE):
                    row.set(MOISTURE, moisture)
            return alike[0]["id"] if alike else self._add(name, moisture)
        return alike[0]["id"] if len(alike) == 1 else self._add(name, None)

    def _add(self, name: str, moisture: float | None) -> str:
        if len(self.added) == MAX_MATERIALS:
            raise ValueError(_("That is over the limit of {limit} new materials.").format(limit=MAX_MATERIALS))
        type = self._type_of(name)
        pattern, related = self._likest(name, type, moisture)
        name = name[:1].upper() + (name[1:].lower() if name.isupper() and len(name) > 4 else name[1:])
        if moisture is not None:
            name = f"{name} {100 * moisture:.0f}%"
        material = pattern.as_pattern(id=self._free_id(name), name=name)
        if type:
            material.set("type", type)
        if moisture is not None:
            material.set(MOISTURE, moisture)
        self._rows.append(material)
        self.added.append(material)
        for table, row in related:
            self._draft.rows(table).append(_as_terms(row, material["id"]))
        return material["id"]

    def _type_of(self, name: str) -> str:
        column: Column | None = self._columns.get("type")
        if column is None:
            return ""
        spellings = (name, family_of(name), *map(family_of, words_in(name)), *words_in(name))
        types = (choice_named(column, spelling) for spelling in spellings)
        return next(filter(None, types), self._model.importing.usual_type)

    def _likest(self, name: str, type: str, moisture: float | None) -> tuple[MarkedRow, list[tuple[str, MarkedRow]]]:
        def unlikeness(material: MarkedRow) -> tuple[bool, bool, float]:
            wetter = abs((material[MOISTURE] or 0) - moisture) if moisture is not None else 0
            other_family = family_of(name) not in _families(material)
            return other_family, (material["type"] or self._model.importing.usual_type) != type, other_family or wetter

        if MOISTURE not in self._columns:
            return MarkedRow({}), []
        return min(self._patterns, key=lambda pattern: unlikeness(pattern[0]))

    def _free_id(self, name: str) -> str:
        taken = {row["id"] for row in self._rows}
        wanted = "_".join(filter(None, map(fold, re.split(r"\W+", name)))) or "material"
        numbered = (f"{wanted}_{number}" for number in range(2, len(taken) + 3))
        return next(id for id in (wanted, *numbered) if id not in taken)

    def _patterns_in(self, draft: Draft) -> list[tuple[MarkedRow, list[tuple[str, MarkedRow]]]]:
        """Each material that a new one may take after, with its rows in other tables. An empty study's come last."""
        empty = Study(self._model.schema)
        for table, rows in self._model.blank.items():
            empty = empty.with_rows(table, rows)
        patterns = []
        for source in (draft, Draft(empty)):
            related: dict[str, list[tuple[str, MarkedRow]]] = {}
            for table in self._model.importing.material_tables:
                for row in source.rows(table):
                    related.setdefault(row["material"], []).append((table, row))
            patterns += [(material, related.get(material["id"], [])) for material in source.rows("materials")]
        return patterns


def _is_all_filled_in(row: MarkedRow) -> bool:
    return all(row.is_placeholder(column) for column, value in row.values.items() if isinstance(value, float))


def _as_terms(row: MarkedRow, material: str) -> MarkedRow:
    """Another material's prices and rates carry over, but not the tonnes that someone holds of it."""
    terms = row.as_pattern(material=material)
    for column in row.values:
        if column.endswith("_t") and not column.endswith("_per_t"):
            terms.set(column, None)
    return terms
