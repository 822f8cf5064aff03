"""Rail and water: what legs and terminals can carry. Their loads are lanes like any other."""

from collections.abc import Iterator

from biosc.models.network.formulation.haulage import shipments
from biosc.models.network.lanes import Lane
from biosc.models.network.network import Network
from biosc.solver.modelling import PyomoModel, Relation, Variable, constraints, sum_by
from biosc.study.rows import SiteId


def leg_shipments(model: PyomoModel, network: Network) -> Iterator[tuple[Lane, str, int, Variable]]:
    """Each lane by rail or water in each year, with its mode and its variable."""
    has_terminals = any(ends.terminals for ends in network.ends.values())
    for lane, year, shipped_t in shipments(model) if has_terminals else ():
        if lane.is_leg:
            yield lane, network.mode(lane), year, shipped_t


def limit_legs(model: PyomoModel, network: Network) -> None:
    """All materials and vehicles of a mode share its limits."""
    shipped = list(leg_shipments(model, network))
    carried_t = sum_by(((lane.origin, lane.destination, mode, year), tonnes) for lane, mode, year, tonnes in shipped)
    handled_t = sum_by(
        ((site, mode, year), tonnes) for lane, mode, year, tonnes in shipped for site in (lane.origin, lane.destination)
    )

    @constraints(model, list(carried_t))
    def most_on_leg(origin: SiteId, destination: SiteId, mode: str, year: int) -> Relation:
        """Carried ≤ the leg's most."""
        most_t = network.most_on_leg_t.get((origin, destination, mode))
        return None if most_t is None else carried_t[origin, destination, mode, year] <= most_t

    @constraints(model, list(handled_t))
    def most_at_terminal(site: SiteId, mode: str, year: int) -> Relation:
        """Loaded + unloaded ≤ the terminal's most."""
        most_t = network.most_at_terminal_t.get((site, mode))
        return None if most_t is None else handled_t[site, mode, year] <= most_t
