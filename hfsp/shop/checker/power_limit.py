"""The operations that are being worked on draw no more than the power limit at once."""

from collections.abc import Iterator

from hfsp.shop.checker.loads import overloads
from hfsp.shop.checker.open_hours import Exact
from hfsp.shop.checker.plan import Plan, Visit
from hfsp.shop.numbers import exact, plain
from hfsp.shop.units import amount


def violations(plan: Plan) -> Iterator[str]:
    shop = plan.instance
    if shop.power_limit is not None:
        limit = amount(shop, shop.power_limit, "power", 9)
        for who, load in overloads(plan, power_drawn, exact(shop.power_limit)):
            yield f"{who} draws {amount(shop, plain(load), 'power', 9)}, but the power limit is {limit}"


def power_drawn(visit: Visit) -> Exact:
    return exact(visit.work.power) if visit.work else 0
