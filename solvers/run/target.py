"""The target gap: whether a run has reached it, and what to tell the user if its result does not show it."""

from fractions import Fraction

from hfsp.shop import front
from hfsp.shop.numbers import exact, percent_up, plain, readable
from hfsp.shop.result import Result
from hfsp.solvers.run.outcome import sound_bound
from hfsp.solvers.run.state import Run


def meets_target(run: Run) -> bool:
    """Whether the front's gap is within the target. For a deadline or a budget, the answer's own gap."""
    shop, settings = run.shop, run.settings
    if settings.target_gap is None or not run.solutions:
        return False
    pairs, bound = run.pairs, sound_bound(run)
    if settings.deadline is not None:  # only the second objective counts, among what ends in time
        cap = shop.to_ticks(settings.deadline)
        pairs, bound = ([(0, second) for first, second in own if first <= cap][-1:] for own in (pairs, bound))
    elif settings.energy_budget is not None:
        most = shop.second_within(settings.energy_budget)
        pairs, bound = ([(first, 0) for first, second in own if second <= most][:1] for own in (pairs, bound))
    return bool(pairs) and front.gap_is_within(pairs, bound, Fraction(exact(settings.target_gap)))


def target_notice(run: Run, result: Result) -> str:
    """Empty if there is no target, or if the result speaks for itself."""
    settings = run.settings
    if settings.target_gap is None or not result.points:
        return ""
    target = f"{readable(plain(percent_up(settings.target_gap, 9)), 9)}%"
    is_query = settings.deadline is not None or settings.energy_budget is not None
    if meets_target(run):
        if is_query or (result.gap is not None and result.gap <= settings.target_gap):
            return ""
        return f"All plans found meet the target gap of {target} together; those that are kept do not."
    if result.stop_reason in ("request answered", "interrupted"):
        return ""
    shares = [result.gap]
    if is_query:
        shares = [gap.shares[settings.deadline is not None] for gap in result.plan_gaps]
    why = ": where the bound is 0 or less, a plan must meet it exactly" if None in shares else ""
    return f"The target gap of {target} was not reached{why}."
