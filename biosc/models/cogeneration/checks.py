"""Faults that no single cell shows, and reasons why a study can have no plan."""

from collections.abc import Iterator

from biosc.errors import Problem, errors_in
from biosc.i18n import _, listed, number
from biosc.models.cogeneration.chain import Chain, allowed_technologies, read_chain
from biosc.models.common.base import Distances, sites_without_rows
from biosc.models.common.doubts import unused_supply
from biosc.models.common.haulage.rules import explain_fleet
from biosc.models.common.haulage.tariffs import Tariffs
from biosc.models.common.haulage.trucks import no_truck_for
from biosc.models.common.physics import heating_mwh_per_t
from biosc.solver.modelling import Model
from biosc.solver.program import Program
from biosc.study.study import Study


def check(study: Study, distances: Distances) -> list[Problem]:
    problems = [*Tariffs(study).problems(distances), *_materials(study), *_technologies(study)]
    problems += sites_without_rows(study, {"supply": ("field",), "mills": ("mill",)})
    if errors_in(problems):
        return problems
    chain = read_chain(study, distances)
    return [*problems, *_unused_straw(chain), *_impossible(chain, distances)]


def _unused_straw(chain: Chain) -> Iterator[Problem]:
    """It needs a truck to a mill, and there a depot that makes fuel of it."""
    converted = {(mill, material) for mill, _role, _depot, material, _fuel in chain.yields}
    usable = {(field, material) for field, mill, material in chain.trips if (mill, material) in converted}
    straw = [key for key, row in chain.supply.items() if row["tonnes"] and chain.materials[key[1]]["type"] == "straw"]
    return unused_supply("supply", [key for key in straw if key not in usable])


def _materials(study: Study) -> Iterator[Problem]:
    materials = study.keyed("materials")
    for table, column, types in (
        ("supply", "material", ("cane", "straw")),
        ("conversions", "input", ("bagasse", "straw")),
        ("conversions", "output", ("fuel",)),
    ):
        for row in study.rows(table):
            if materials[row[column]]["type"] not in types:
                yield Problem(
                    _("must be a material of type: {types}.").format(types=", ".join(types)),
                    "error",
                    table,
                    row["row"],
                    column,
                )
    for row in study.rows("conversions"):
        if (
            row["dry_yield"] * materials[row["output"]]["dry_lhv_gj_per_t"]
            > materials[row["input"]]["dry_lhv_gj_per_t"]
        ):
            text = _("would hold more energy than its input. Lower its dry heating value, or the dry matter kept.")
            yield Problem(text, "error", "conversions", row["row"], "output")


def _technologies(study: Study) -> Iterator[Problem]:
    bagasse = [material for material in study.rows("materials") if material["type"] == "bagasse"]
    if len(bagasse) != 1 or not heating_mwh_per_t(bagasse[0]):
        yield Problem(
            _("needs exactly one material of type bagasse, dry enough to burn."), table="materials", column="type"
        )
        return
    technologies = study.keyed("technologies")
    for row in technologies.values():
        for column in ("season_kwh_per_t_steam", "offseason_kwh_per_t_steam"):
            if row[column] / 1000 * row["steam_per_t_bagasse"] > heating_mwh_per_t(bagasse[0]):
                yield Problem(
                    _("would give more power than the bagasse holds."), "error", "technologies", row["row"], column
                )
    for mill in study.rows("mills"):
        if not allowed_technologies(mill, technologies):
            text = _("no technology fits the role and technology chosen for {site}.").format(site=mill["site"])
            yield Problem(text, "error", "mills", mill["row"], "role", (mill["site"],))


def _impossible(chain: Chain, distances: Distances) -> Iterator[Problem]:
    cane = {
        key: row["tonnes"]
        for key, row in chain.supply.items()
        if row["tonnes"] and chain.materials[key[1]]["type"] == "cane"
    }
    hauled = {haul[::2] for haul in chain.trips}
    stuck = sorted({field for field, material in cane if (field, material) not in hauled})
    capacity = sum(mill["cane_capacity_t"] for mill in chain.mills.values())
    if sum(cane.values()) > capacity:
        text = _("The fields have {cane} t of cane, all to be milled, but the mills can grind {capacity} t.")
        yield Problem(
            text.format(cane=number(sum(cane.values())), capacity=number(capacity)),
            "impossible",
            "mills",
            column="cane_capacity_t",
        )
    elif cut_off := [field for field in stuck if not any((field, mill) in distances for mill in chain.mills)]:
        text = _("No mill is within reach of {sites}, whose cane must be milled.")
        yield Problem(text.format(sites=listed(cut_off)), "impossible", sites=tuple(cut_off))
    elif stuck:
        yield no_truck_for(stuck)
    elif chain.settings["grid_target_mwh"] and not chain.mills:
        yield _target_missed(chain, chain.settings["grid_target_mwh"])


def _target_missed(chain: Chain, short_mwh: float) -> Problem:
    text = _("is out of reach: the grid can get about {most} MWh.").format(
        most=number(chain.settings["grid_target_mwh"] - short_mwh)
    )
    return Problem(text, "impossible", "settings", column="grid_target_mwh")


def explain(program: Program, model: Model, chain: Chain) -> list[Problem]:
    """Find the rule that, if it gave way, would let a plan exist."""
    if short := program.shortfalls(model.target, whole=True):
        return [_target_missed(chain, short[None])]
    if problems := explain_fleet(program, model):
        return problems
    if unshipped := program.shortfalls(model.all_surplus, whole=True):
        text = _("The surplus of {sites} must all be shipped, but it has no depot large enough or no plant to go to.")
        return [Problem(text.format(sites=listed(list(unshipped))), "impossible", sites=tuple(unshipped))]
    unmilled = program.shortfalls(model.harvest, whole=True)
    fields = sorted({field for field, _material in unmilled})
    text = _(
        "{tonnes} t of cane from {sites} cannot be milled: the mills within reach lack the capacity, the boilers, "
        "or the bagasse to raise their process steam."
    ).format(tonnes=number(sum(unmilled.values())), sites=listed(fields))
    return [Problem(text, "impossible", sites=tuple(fields))] if unmilled else []
