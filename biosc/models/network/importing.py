"""How a planner's own lists of crops and markets become a network."""

from itertools import product

from biosc.i18n import N_, _
from biosc.models.common.importing import DEMAND_WORDS, PRICE_WORDS, SUPPLY_WORDS, Importing, Need
from biosc.models.network.tables.materials import Demand, Supply
from biosc.study.draft import Draft, MarkedRow
from biosc.study.rows import path_of
from biosc.study.study import Study

# Past this, made-up plants would only hide the few that the user means.
_MOST_PLANTS = 24


def _connect(study: Study, new_materials: list[str]) -> Study:
    """Let trucks carry the new materials, and let the plant of an empty study take each crop to each product."""
    draft = Draft(study)
    for truck in draft.rows("trucks")[:1]:
        draft.rows("loads").extend(MarkedRow({"truck": truck["id"], "material": id}) for id in new_materials)
    plants = draft.rows("technologies")
    if new_materials and plants and all(plant.is_placeholder("max_capacity") for plant in plants):
        _add_plants(draft, plants[0])
        _drop_idle_stand_ins(draft)
    return draft.study()


def _materials_in(draft: Draft, table: str) -> list[str]:
    return list(dict.fromkeys(row["material"] for row in draft.rows(table)))


def _add_plants(draft: Draft, pattern: MarkedRow) -> None:
    names = {row["id"]: row["name"] or row["id"] for row in draft.rows("materials")}
    made = {plant["id"]: plant["product"] for plant in draft.rows("technologies")}
    present = {(row["material"], made.get(row["technology"])) for row in draft.rows("recipes")}
    recipe = next((row for row in draft.rows("recipes") if row["technology"] == pattern["id"]), None)
    crops = _materials_in(draft, "supply")
    sold = _materials_in(draft, "demand") or [pattern["product"]]
    wanted = list(product(crops, [material for material in sold if material not in crops]))
    if recipe is None or len(wanted) > _MOST_PLANTS:
        return
    for crop, output in wanted:
        id = f"{crop}_to_{output}"
        if (crop, output) in present or id in made:
            continue
        name = _("{product} from {crop}").format(product=names[output], crop=names[crop])
        draft.rows("technologies").append(pattern.as_pattern(id=id, name=name, product=output))
        draft.rows("recipes").append(recipe.as_pattern(technology=id, material=crop))
        draft.rows("options").append(MarkedRow({"technology": id}))


def _drop_idle_stand_ins(draft: Draft) -> None:
    """`crop` and `product` go, with their plants, once the user's own have taken their place."""
    placed = {row["technology"] for table in ("existing", "required") for row in draft.rows(table)}
    for stand_in, table in (("crop", "supply"), ("product", "demand")):
        in_use = _materials_in(draft, table)
        plants = {row["technology"] for row in draft.rows("recipes") if row["material"] == stand_in}
        plants |= {row["id"] for row in draft.rows("technologies") if row["product"] == stand_in}
        others = len(draft.rows("technologies")) - len(plants)
        if not in_use or stand_in in in_use or plants & placed or not others:
            continue
        for plant in plants:
            draft.delete("technologies", plant)
        draft.delete("materials", stand_in)


IMPORTING = Importing(
    needs=(
        Need(N_("Add the places that supply biomass, with their tonnes."), table="supply"),
        Need(N_("Add the markets, with their demand and prices."), table="demand"),
    ),
    main={
        path_of(Supply.tonnes): SUPPLY_WORDS,
        path_of(Demand.tonnes): (*DEMAND_WORDS, "ventas", "sales"),
        path_of(Supply.usd_per_t): PRICE_WORDS,
        path_of(Demand.usd_per_t): PRICE_WORDS,
    },
    kind_words={
        "market": ("cliente", "comprador", "puerto", "buyer"),
        "mill": ("proveedor", "acopio", "supplier"),
        "depot": ("centro de acopio",),
    },
    usual_kinds={"supply": "mill", "demand": "market"},
    complete=_connect,
)
