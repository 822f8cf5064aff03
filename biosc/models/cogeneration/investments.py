"""What a plan commits to: its plants, its depots and the trucks that it buys."""

from biosc.models.cogeneration.chain import Plant
from biosc.models.cogeneration.outputs import Operation, Purchase
from biosc.models.cogeneration.tables import Depot, Mill, Technology
from biosc.models.common.investments import COUNT, Investment, Key
from biosc.models.common.shortfalls import Promise
from biosc.study.rows import name_of
from biosc.study.study import Study


def _is_a_build(study: Study, key: Key) -> bool:
    mill, technology = key
    return Plant(study.keyed(Mill)[mill], study.keyed(Technology)[technology]).is_a_build


def _is_a_depot(study: Study, key: Key) -> bool:
    """A mill with no depot has a blank there."""
    _mill, depot = key
    return depot in study.keyed(Depot)


def _in_either_role(index: Key) -> Key:
    mill, _role, depot = index
    return mill, depot


INVESTMENTS = (
    Investment(
        "plants",
        table="operation",
        key=(name_of(Operation.site), name_of(Operation.technology)),
        item=name_of(Operation.technology),
        listed_in="technologies",
        variables={COUNT: "has_plant"},
        covers=_is_a_build,
    ),
    Investment(
        "depots",
        table="operation",
        key=(name_of(Operation.site), name_of(Operation.depot)),
        item=name_of(Operation.depot),
        listed_in="depots",
        variables={COUNT: "has_depot"},
        covers=_is_a_depot,
        key_of=_in_either_role,
    ),
    Investment(
        "trucks",
        table="purchases",
        key=(name_of(Purchase.truck),),
        item=name_of(Purchase.truck),
        listed_in="fleet",
        variables={COUNT: "bought"},
        key_of=lambda truck: (truck,),
        may_grow=True,
    ),
)
# What a design may fail to do in a bad year.
PROMISES = (Promise("target"), Promise("all_surplus"), Promise("harvest", covers=lambda of_cane: of_cane.equality))
