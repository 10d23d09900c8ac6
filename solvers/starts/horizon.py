"""A horizon for a shop with rates that has none. Without one, a cheaper hour might always lie ahead."""

import math
from dataclasses import replace

from hfsp.shop.instance import Instance
from hfsp.shop.numbers import Number
from hfsp.shop.scaling import scale
from hfsp.solvers.run.solutions import ends_of
from hfsp.solvers.starts.dispatch import first_schedules

_ROOM = 0.5  # of a thrifty plan's length, to move work into cheap hours


def chosen_horizon(instance: Instance) -> Number:
    """A thrifty plan's end, with half as much again or one period of the rates, whichever is more."""
    shop = scale(replace(instance, objectives=(instance.axes[0], "energy")))
    plans = first_schedules(shop)
    kept = [plan for plan in plans if not plan.overrun] or plans
    end = max(int(ends_of(shop, plan.choice, plan.start).max()) for plan in kept)
    periods = [shop.to_ticks(rates.period or 0) for rates in (instance.tariff, instance.carbon) if rates]
    return shop.to_time(end + max(math.ceil(_ROOM * (end - shop.to_ticks(instance.now))), *periods))
