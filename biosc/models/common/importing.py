"""What a model tells the importer, beyond the declarations of its tables. A target is `table.column`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from biosc.study.study import Study

# The words under which people give the commonest quantities.
SUPPLY_WORDS = (
    *("oferta", "suministro", "disponible", "disponibilidad", "producción", "generación", "residuos", "subproductos"),
    *("cosecha", "excedente", "supply", "available", "production", "residues", "harvest", "output"),
)
DEMAND_WORDS = ("demanda", "consumo", "necesidad", "requerimiento", "compra", "demand", "consumption", "need", "intake")
PRICE_WORDS = ("precio", "precio de compra", "precio de venta", "paga", "costo", "coste", "price", "pays", "cost")
POWER_WORDS = ("potencia", "capacidad instalada", "power", "installed capacity")
CANE_WORDS = ("caña", "molienda", "molida", "zafra", "cane", "sugarcane", "crushed")


@dataclass(frozen=True)
class Need:
    """A step towards a first plan. A site of one of the `kinds` meets it, or else a row in the `table`."""

    text: str
    kinds: tuple[str, ...] = ()
    table: str = ""


@dataclass(frozen=True)
class Importing:
    """How a planner's own columns and materials find their place in a model's study."""

    # What a study must have before a plan can mean anything.
    needs: tuple[Need, ...] = ()
    # The main targets, the likeliest first, each with the words that head it. A unit alone may mean one of these.
    main: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # Lesser columns whose made-up value changes what the planner's own figures mean.
    weighty: tuple[str, ...] = ()
    # More words for the kinds of site.
    kind_words: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # The kind of a site that has rows in a table, where the table takes any kind.
    usual_kinds: Mapping[str, str] = field(default_factory=dict)
    # For a kind of site, the kind that supplies it. A supply listed under the first gets such a site beside it.
    feeders: Mapping[str, str] = field(default_factory=dict)
    # The materials of an empty study that give way to the user's own. The first is the pattern for new ones.
    stand_ins: tuple[str, ...] = ()
    # The tables in which a new material needs rows like those of the material that it takes after.
    material_tables: tuple[str, ...] = ()
    # The type of a new material whose name tells none.
    usual_type: str = ""
    # Adds whatever else the imported figures need, given the ids of the new materials.
    complete: Callable[[Study, list[str]], Study] | None = None


def feeder_id(site: str) -> str:
    """The id of the site that holds the supply which was listed under another."""
    return f"{site}-supply"
