"""The rules under which an argument holds. With any other rule in the shop, the argument is not used."""

from typing import NamedTuple

from hfsp.shop.rules import Rule
from hfsp.shop.scaling import ScaledShop

ARRIVALS = frozenset({Rule.RELEASES, Rule.TRANSPORT, Rule.AVAILABILITY, Rule.NOW, Rule.PINS})
SETUPS = frozenset({Rule.CHANGEOVERS, Rule.OWN_SETUPS, Rule.INITIAL_FAMILY, Rule.FORBIDDEN_CHANGEOVERS})
CALENDARS = frozenset({Rule.SHIFTS, Rule.DOWNTIME})
LIMITS = frozenset({Rule.HORIZON, Rule.DEADLINES})
LATENESS = frozenset({Rule.DUE_DATES, Rule.TARDINESS})
ENERGY = frozenset({Rule.MIN_OFF_TIME, Rule.BASE_POWER})
MODES = frozenset({Rule.MODES})
RATES = frozenset({Rule.TARIFF, Rule.CARBON_INTENSITY, Rule.COST, Rule.CARBON})
WAITS = frozenset({Rule.MAX_WAIT, Rule.BLOCKING})
RESOURCES = frozenset({Rule.POWER_LIMIT, Rule.CREWS})
FLOW = WAITS | RESOURCES


class Scope(NamedTuple):
    """An argument may drop a rule only if no schedule gets lost or dearer without it.

    One that drops the rates bounds the energy itself, whatever the second objective is.
    """

    honours: frozenset[Rule]
    drops: frozenset[Rule]

    def covers(self, shop: ScaledShop) -> bool:
        return shop.rules <= self.honours | self.drops
