"""Which shops are a grid of slots. A rule that is not listed here sends a shop to the general search."""

from hfsp.shop.rules import Rule
from hfsp.shop.scaling import NEVER, ScaledShop

_KNOWN = {
    Rule.BASE_POWER,
    Rule.MIN_OFF_TIME,
    Rule.DUE_DATES,
    Rule.HORIZON,
    Rule.TARIFF,
    Rule.CARBON_INTENSITY,
    Rule.COST,
    Rule.CARBON,
}
_LONGEST_JOB = 32  # ticks; with longer ones, two windows seldom have their edges in the same places
_MOST_SLOTS = 2**18  # of all machines together


def is_slot_grid(shop: ScaledShop) -> bool:
    """One stage, in which a job is as long on any machine, and a machine draws power only while it works."""
    arrays = shop.arrays
    if not (shop.stages == 1 and shop.by_makespan and shop.is_priced and shop.rules <= _KNOWN):
        return False
    longest = arrays.duration.max(axis=1, keepdims=True)
    idles = arrays.standby_power.any() or arrays.startup_energy.any() or (arrays.switch_energy % NEVER).any()
    is_small = longest.max() <= _LONGEST_JOB and shop.machines * shop.horizon <= _MOST_SLOTS
    return bool(is_small and not idles and not (arrays.duration % longest).any())
