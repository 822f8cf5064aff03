"""The way from field to grid, as the links of a Sankey diagram.

Energy is the heating value of the dry matter, which drying neither adds to nor takes from.
"""

from biosc.i18n import N_
from biosc.models.cogeneration.chain import Chain
from biosc.models.common.physics import dry_mwh_per_t
from biosc.study.schema import Row

CANE, STRAW, BAGASSE, UNUSED = N_("Cane fields"), N_("Straw"), N_("Bagasse"), N_("Unused")
DEPOTS, HAULED, STORE, LOST = N_("Depots"), N_("Hauled to plants"), N_("Off-season stock"), N_("Lost or left over")
BOILERS, LATE_BOILERS, HEAT = N_("Boilers in season"), N_("Boilers out of season"), N_("Process heat and losses")
POWER, OWN_USE, GRID, BOUGHT = N_("Power"), N_("Own use"), N_("Grid"), N_("From the grid")
LATE_HEAT = N_("Heat losses")


def energy_rows(chain: Chain, rows: dict[str, list[Row]]) -> list[Row]:
    def mwh(table: str, tonnes: str, material: str = "material", of: tuple[str, ...] = ()) -> float:
        """The energy in a column of tonnes, for all its materials or those of some types."""
        found = ((chain.materials[row.get(material, chain.bagasse)], row[tonnes]) for row in rows[table])
        return sum(dry_mwh_per_t(what) * t for what, t in found if not of or what["type"] in of)

    def total(column: str) -> float:
        return float(sum(mill[column] for mill in rows["operation"]))

    cane = (flow for flow in rows["flows"] if chain.materials[flow["material"]]["type"] == "cane")
    bagasse_t = sum(flow["tonnes"] * chain.bagasse_per_t(flow["material"]) for flow in cane)
    kept = mwh("treated", "output_t", "output") - mwh("treated", "lost_t", "output")
    hauled, burnt, late = mwh("flows", "tonnes", of=("fuel",)), mwh("operation", "boiler_t"), mwh("fuel", "burnt_t")
    power, grid = total("season_mwh") + total("offseason_mwh"), total("grid_mwh")
    links = {
        (CANE, BAGASSE): bagasse_t * dry_mwh_per_t(chain.materials[chain.bagasse]),
        (BAGASSE, BOILERS): burnt,
        (BAGASSE, DEPOTS): mwh("treated", "input_t", "input", ("bagasse",)),
        (BAGASSE, UNUSED): mwh("operation", "unused_t"),
        (CANE, STRAW): mwh("flows", "tonnes", of=("straw",)),
        (STRAW, DEPOTS): mwh("treated", "input_t", "input", ("straw",)),
        (BOILERS, POWER): total("season_mwh"),
        (BOILERS, HEAT): burnt - total("season_mwh"),
        (DEPOTS, STORE): kept - hauled,
        (DEPOTS, HAULED): hauled,
        (DEPOTS, LOST): mwh("treated", "input_t", "input") - kept,
        (HAULED, STORE): hauled,
        (STORE, LOST): mwh("fuel", "left_t"),
        (STORE, LATE_BOILERS): late,
        (LATE_BOILERS, POWER): total("offseason_mwh"),
        (LATE_BOILERS, LATE_HEAT): late - total("offseason_mwh"),
        (POWER, GRID): max(grid, 0),
        (POWER, OWN_USE): power - max(grid, 0),
        (BOUGHT, OWN_USE): max(-grid, 0),
    }
    return [{"source": a, "target": b, "gwh": value / 1000} for (a, b), value in links.items() if abs(value) > 1e-6]
