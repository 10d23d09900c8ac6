"""A single plan's figures in words, and how they differ from another plan's."""

from hfsp.shop.checker import Verdict
from hfsp.shop.clock import Clock
from hfsp.shop.errors import counted
from hfsp.shop.instance import Instance
from hfsp.shop.moves import Move
from hfsp.shop.numbers import exact, plain
from hfsp.shop.objectives import OBJECTIVES
from hfsp.shop.units import amount, duration, instant, reading


def figures_of_plan(shop: Instance, verdict: Verdict, clock: Clock | None) -> str:
    """'ends 2027-01-07 16:59, 2 late jobs, energy 388.5 kWh'. A draft may lack the last."""
    parts = [
        f"ends {reading(shop, clock, verdict.makespan)}"
        if clock
        else f"makespan {duration(shop, verdict.makespan)}"
    ]
    parts += [counted(len(verdict.late), "late job")] * shop.has_due_dates
    parts += [f"{n} {amount(shop, getattr(verdict, n), OBJECTIVES[n].dimension)}" for n in verdict.accounts]
    return ", ".join(parts)


def differences(shop: Instance, old: Verdict, new: Verdict) -> str:
    """'makespan +40 min, late jobs +1, cost -3.20 EUR'. What stays the same is left out."""
    parts = []
    for name in ("makespan", "tardiness", *(name for name in new.accounts if name in old.accounts)):
        if change := plain(exact(getattr(new, name) or 0) - exact(getattr(old, name) or 0)):
            dimension = OBJECTIVES[name].dimension
            size = (
                duration(shop, abs(change)) if dimension == "time" else amount(shop, abs(change), dimension)
            )
            parts.append(f"{name} {'+' if change > 0 else '-'}{size}")
    parts += [f"late jobs {len(new.late) - len(old.late):+}"] * (len(new.late) != len(old.late))
    return ", ".join(parts) or "the same figures"


def move_in_words(shop: Instance, move: Move) -> str:
    both = [operation for operation in (move.old, move.new) if operation]
    places = [f"{op.machine} at {instant(shop, op.start)}{f' ({op.mode})' if op.mode else ''}" for op in both]
    if len(both) == 1:
        return f"{both[0].job}: {move.kind}, on {places[0]}"
    if places[0] == places[1] and move.kind != "order":
        return f"{both[0].job}: on {places[0]}, ends at {instant(shop, both[1].end)}"
    return f"{both[0].job}: from {places[0]} to {places[1]}"
