"""The rules that each method honours. A rule that is not listed is refused, so none is ever ignored."""

from collections.abc import Set

from hfsp.shop.errors import UnsuitedShopError
from hfsp.shop.options import option
from hfsp.shop.rules import Rule
from hfsp.shop.scaling import ScaledShop

_FIRST = {
    Rule.RELEASES,
    Rule.TRANSPORT,
    Rule.AVAILABILITY,
    Rule.MIN_OFF_TIME,
    Rule.BASE_POWER,
    Rule.CHANGEOVERS,
}
_RATES = {Rule.TARIFF, Rule.CARBON_INTENSITY, Rule.COST, Rule.CARBON}
_FLOW = {Rule.MAX_WAIT, Rule.BLOCKING, Rule.POWER_LIMIT, Rule.CREWS}
_CHANGEOVERS = {Rule.OWN_SETUPS, Rule.INITIAL_FAMILY, Rule.FORBIDDEN_CHANGEOVERS}
_CALENDARS = {Rule.SHIFTS, Rule.DOWNTIME}
_DATES = {Rule.HORIZON, Rule.NOW, Rule.DUE_DATES, Rule.DEADLINES, Rule.TARDINESS}

HONOURED = {
    "memetic": _FIRST | _CHANGEOVERS | _CALENDARS | _DATES | _RATES | _FLOW | {Rule.PINS, Rule.MODES},
    # Its chromosome takes jobs as they arrive, a stage at a time, and has no gene for a speed.
    "nsga2": _FIRST | _CHANGEOVERS | _CALENDARS | _DATES | _RATES,
    "cpsat": _FIRST | _CHANGEOVERS | _CALENDARS | _DATES | _RATES | _FLOW | {Rule.PINS, Rule.MODES},
    # It has no variable for a moment of time, which rates and shared resources would need.
    "milp": (_FIRST | _CHANGEOVERS | _CALENDARS | _DATES | _RATES | _FLOW | {Rule.PINS, Rule.MODES})
    - {Rule.COST, Rule.CARBON, Rule.POWER_LIMIT, Rule.CREWS},
}
HONOURED["auto"] = HONOURED["memetic"]  # it proves only where cpsat takes the shop too


def rule_refusal(shop: ScaledShop, method: str, honoured: Set[Rule] | None = None) -> str | None:
    """The rules of the shop that the method does not honour, and what to use; None if there are none.

    A method that is not one of hfsp's own brings its rules in `honoured`.
    """
    honoured = HONOURED[method] if honoured is None else honoured
    missing = [rule.value for rule in Rule if rule in shop.rules - honoured]
    if not missing:
        return None
    able = [
        other for other in ("cpsat" if method == "milp" else "auto", "auto") if shop.rules <= HONOURED[other]
    ]
    advice = f"use {option(method=able[0])}" if able else "no method does"
    return f"the method {method} does not honour {' or '.join(missing)}; {advice}"


def require_honoured(shop: ScaledShop, method: str, honoured: Set[Rule] | None = None) -> None:
    if reason := rule_refusal(shop, method, honoured):
        raise UnsuitedShopError(reason)
