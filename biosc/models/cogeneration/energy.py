"""The way from field to grid, as the links of a Sankey diagram.

Energy is the heating value of the dry matter, which drying neither adds to nor takes from.
"""

from biosc.i18n import N_
from biosc.models.cogeneration.chain import Chain
from biosc.models.cogeneration.outputs import EnergyLink, FuelUse, Operation, Treated
from biosc.models.common.auditing import sums
from biosc.models.common.fuel import dry_mwh_per_t
from biosc.models.common.haulage.outputs import SeasonFlow
from biosc.study.rows import MaterialId

CANE, STRAW, BAGASSE, UNUSED = N_("Cane fields"), N_("Straw"), N_("Bagasse"), N_("Unused")
DEPOTS, HAULED, STORE, LOST = N_("Depots"), N_("Hauled to plants"), N_("Off-season stock"), N_("Lost or left over")
BOILERS, LATE_BOILERS, HEAT = N_("Boilers in season"), N_("Boilers out of season"), N_("Process heat and losses")
POWER, OWN_USE, GRID, BOUGHT = N_("Power"), N_("Own use"), N_("Grid"), N_("From the grid")
LATE_HEAT = N_("Heat losses")
_ROUNDING_MWH = 1e-6


def energy_links(
    chain: Chain, flows: list[SeasonFlow], mills: list[Operation], treated: list[Treated], fuel: list[FuelUse]
) -> list[EnergyLink]:
    """The links that carry any energy, from the plan's other rows."""

    def mwh(material: MaterialId, tonnes: float) -> float:
        return dry_mwh_per_t(chain.materials[material]) * tonnes

    cane = [flow for flow in flows if chain.materials[flow.material].type == "cane"]
    bagasse_t = sum(flow.tonnes * chain.bagasse_per_t(flow.material) for flow in cane)
    # These two are by type of material.
    hauled = sums((chain.materials[flow.material].type, mwh(flow.material, flow.tonnes)) for flow in flows)
    taken_in = sums((chain.materials[one.input].type, mwh(one.input, one.input_t)) for one in treated)
    stored = sum(mwh(one.output, one.output_t - one.lost_t) for one in treated)
    burnt = mwh(chain.bagasse, sum(mill.boiler_t for mill in mills))
    burnt_late = sum(mwh(use.material, use.burnt_t) for use in fuel)
    season_power = sum(mill.season_mwh for mill in mills)
    late_power = sum(mill.offseason_mwh for mill in mills)
    grid = sum(mill.grid_mwh for mill in mills)
    links = {
        (CANE, BAGASSE): mwh(chain.bagasse, bagasse_t),
        (BAGASSE, BOILERS): burnt,
        (BAGASSE, DEPOTS): taken_in["bagasse"],
        (BAGASSE, UNUSED): mwh(chain.bagasse, sum(mill.unused_t for mill in mills)),
        (CANE, STRAW): hauled["straw"],
        (STRAW, DEPOTS): taken_in["straw"],
        (BOILERS, POWER): season_power,
        (BOILERS, HEAT): burnt - season_power,
        (DEPOTS, STORE): stored - hauled["fuel"],
        (DEPOTS, HAULED): hauled["fuel"],
        (DEPOTS, LOST): sum(taken_in.values()) - stored,
        (HAULED, STORE): hauled["fuel"],
        (STORE, LOST): sum(mwh(use.material, use.left_t) for use in fuel),
        (STORE, LATE_BOILERS): burnt_late,
        (LATE_BOILERS, POWER): late_power,
        (LATE_BOILERS, LATE_HEAT): burnt_late - late_power,
        (POWER, GRID): max(grid, 0),
        (POWER, OWN_USE): season_power + late_power - max(grid, 0),
        (BOUGHT, OWN_USE): max(-grid, 0),
    }
    return [
        EnergyLink(source=source, target=target, gwh=energy / 1000)
        for (source, target), energy in links.items()
        if abs(energy) > _ROUNDING_MWH
    ]
