"""The tables with trends, harvests and site terms applied. The formulation, the screening and the audit start here."""

import numpy as np

from biosc.models.network.tables import PLANT, TERMS, WAREHOUSE
from biosc.study.schema import Row
from biosc.study.study import Study

Place = tuple[str, str, int]  # site, material, year
Option = tuple[str, str]  # site, technology


def demand_of(study: Study) -> dict[Place, Row]:
    points: dict[str, list[tuple[int, float]]] = {}
    for row in study.rows("trends"):
        points.setdefault(row["material"], []).append((row["year"], row["factor"]))
    trends = {id: np.array(sorted(stated)) for id, stated in points.items()}
    factors = {id: np.interp(study.periods, trend[:, 0], trend[:, 1]).tolist() for id, trend in trends.items()}
    rows = {
        key: row | {"tonnes": row["tonnes"] * (factors[key[1]][key[2] - 1] if key[1] in factors else 1)}
        for key, row in study.keyed("demand").items()
    }
    return {key: row for key, row in rows.items() if row["tonnes"]}


def supply_of(study: Study, harvest: str) -> dict[Place, Row]:
    crop = study.keyed("harvests").get(harvest, {"material": None})
    return {
        key: row | {"tonnes": row["tonnes"] * (crop["supply_factor"] if key[1] == crop["material"] else 1)}
        for key, row in study.keyed("supply").items()
        if row["tonnes"]
    }


def recipes_of(study: Study, harvest: str) -> dict[str, dict[str, float]]:
    """For each plant, the tonnes of each material for one of its main product, that included."""
    crop = study.keyed("harvests").get(harvest, {"material": None})
    recipes = {id: {row["product"]: 1.0} for id, row in study.keyed("technologies").items() if row["type"] == PLANT}
    for (technology, material), row in study.keyed("recipes").items():
        if row["per_t"]:
            recipes[technology][material] = row["per_t"] / (
                crop["yield_factor"] if material == crop["material"] and row["per_t"] < 0 else 1
            )
    return recipes


def terms_of(study: Study) -> dict[Option, Row]:
    """Each technology at each site where it may stand or already does, with that site's terms."""
    options, existing, found = study.keyed("options"), study.keyed("existing"), {}
    for id, technology in study.keyed("technologies").items():
        for site in study.sites:
            option, standing = options.get((site, id)) or options.get((None, id)), existing.get((site, id))
            if not (option or standing or technology["type"] == WAREHOUSE):
                continue
            own = {term.name: option[term.name] for term in TERMS if option and option[term.name] is not None}
            most = option["most"] if option else None if technology["type"] == WAREHOUSE else 0
            most = most if most is None or not standing else max(most, standing["count"])
            if most != 0:
                found[site, id] = (
                    technology
                    | own
                    | {"most": most, "existing": standing, "required": (site, id) in study.keyed("required")}
                )
    return found


def existing_capacity(terms: Row) -> float:
    """What existing plants have at the least."""
    standing = terms["existing"]
    if not standing:
        return 0
    return float(standing["count"] * terms["min_capacity"] if standing["capacity"] is None else standing["capacity"])
