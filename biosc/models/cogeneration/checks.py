"""Faults that no single cell shows, and reasons why a study can have no plan."""

from collections.abc import Iterator

from biosc.errors import Problem, errors_in
from biosc.i18n import _, listed, number
from biosc.models.cogeneration.chain import Chain, allowed_technologies, read_chain
from biosc.models.cogeneration.tables import (
    FIELD,
    MILL,
    Conversion,
    Crop,
    DesignSettings,
    Material,
    MaterialType,
    Mill,
    Technology,
)
from biosc.models.common.base import Distances
from biosc.models.common.checking import problem_at, sites_missing_from
from biosc.models.common.doubts import unused_supply
from biosc.models.common.fuel import heating_mwh_per_t
from biosc.models.common.haulage.rules import explain_fleet
from biosc.models.common.haulage.tariffs import Tariffs
from biosc.models.common.haulage.trucks import no_truck_for
from biosc.solver.modelling import PyomoModel
from biosc.solver.program import Program
from biosc.study.rows import MaterialId, Row
from biosc.study.study import Study


def check(study: Study, distances: Distances) -> list[Problem]:
    """All that can be found without solving."""
    problems = [*Tariffs(study).problems(distances), *_materials(study), *_technologies(study)]
    problems += sites_missing_from(study, {Crop: (FIELD,), Mill: (MILL,)})
    if errors_in(problems):
        return problems
    chain = read_chain(study, distances)
    return [*problems, *_unused_straw(study, chain), *_impossible(chain, distances)]


def _unused_straw(study: Study, chain: Chain) -> Iterator[Problem]:
    """It needs a truck to a mill, and there a depot that makes fuel of it."""
    converted = {(treatment.mill, treatment.input) for treatment in chain.yields}
    usable = {(field, material) for field, mill, material in chain.trips if (mill, material) in converted}
    straw = [(crop.site, crop.material) for crop in chain.crops("straw")]
    return unused_supply(study, "supply", [crop for crop in straw if crop not in usable])


def _materials(study: Study) -> Iterator[Problem]:
    materials = study.keyed(Material)

    def of_type(column: object, row: Row, material: MaterialId, *types: MaterialType) -> Iterator[Problem]:
        if materials[material].type not in types:
            yield problem_at(column, row, _("must be a material of type: {types}.").format(types=", ".join(types)))

    for crop in study.rows(Crop):
        yield from of_type(Crop.material, crop, crop.material, "cane", "straw")
    for conversion in study.rows(Conversion):
        yield from of_type(Conversion.input, conversion, conversion.input, "bagasse", "straw")
        yield from of_type(Conversion.output, conversion, conversion.output, "fuel")
        output_gj = conversion.dry_yield * materials[conversion.output].dry_lhv_gj_per_t
        if output_gj > materials[conversion.input].dry_lhv_gj_per_t:
            text = _("would hold more energy than its input. Lower its dry heating value, or the dry matter kept.")
            yield problem_at(Conversion.output, conversion, text)


def _technologies(study: Study) -> Iterator[Problem]:
    bagasse = [material for material in study.rows(Material) if material.type == "bagasse"]
    if len(bagasse) != 1 or not heating_mwh_per_t(bagasse[0]):
        yield problem_at(Material.type, None, _("needs exactly one material of type bagasse, dry enough to burn."))
        return
    for plant in study.rows(Technology):
        most_kwh_per_t_steam = 1000 * heating_mwh_per_t(bagasse[0]) / plant.steam_per_t_bagasse
        text = _("would give more power than the bagasse holds.")
        if plant.season_kwh_per_t_steam > most_kwh_per_t_steam:
            yield problem_at(Technology.season_kwh_per_t_steam, plant, text)
        if plant.offseason_kwh_per_t_steam > most_kwh_per_t_steam:
            yield problem_at(Technology.offseason_kwh_per_t_steam, plant, text)
    for mill in study.rows(Mill):
        if not allowed_technologies(study, mill):
            text = _("no technology fits the role and technology chosen for {site}.").format(site=mill.site)
            yield problem_at(Mill.role, mill, text, sites=[mill.site])


def _impossible(chain: Chain, distances: Distances) -> Iterator[Problem]:
    cane = chain.crops("cane")
    cane_t = sum(crop.tonnes for crop in cane)
    capacity_t = sum(mill.cane_capacity_t for mill in chain.mills.values())
    hauled = {(origin, material) for origin, _mill, material in chain.trips}
    stuck = sorted({crop.site for crop in cane if (crop.site, crop.material) not in hauled})
    if cane_t > capacity_t and chain.settings.shortfall_usd is None:
        text = _("The fields have {cane} t of cane, all to be milled, but the mills can grind {capacity} t.")
        text = text.format(cane=number(cane_t), capacity=number(capacity_t))
        yield problem_at(Mill.cane_capacity_t, None, text, "impossible")
    elif cut_off := [field for field in stuck if not any((field, mill) in distances for mill in chain.mills)]:
        text = _("No mill is within reach of {sites}, whose cane must be milled.")
        yield Problem(text.format(sites=listed(cut_off)), "impossible", sites=tuple(cut_off))
    elif stuck:
        yield no_truck_for(stuck)
    elif chain.settings.grid_target_mwh and not chain.mills:
        yield _target_missed(chain, chain.settings.grid_target_mwh)


def _target_missed(chain: Chain, short_mwh: float) -> Problem:
    most_mwh = chain.settings.grid_target_mwh - short_mwh
    text = _("is out of reach: the grid can get about {most} MWh.").format(most=number(most_mwh))
    return problem_at(DesignSettings.grid_target_mwh, None, text, "impossible")


def explain(program: Program, model: PyomoModel, chain: Chain) -> list[Problem]:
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
