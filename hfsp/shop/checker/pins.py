"""A pinned operation stays where it is. No other, nor its setup, begins before `now`."""

from collections.abc import Iterator

from hfsp.shop.checker.plan import Plan
from hfsp.shop.numbers import exact


def violations(plan: Plan) -> Iterator[str]:
    instance = plan.instance
    pins = {(pin.job, pin.machine, exact(pin.start)) for pin in instance.pinned}
    for pin in instance.pinned:
        if not any(
            (v.machine.name, v.start) == (pin.machine, exact(pin.start)) for v in plan.routes[pin.job]
        ):
            yield f"{pin.job} is pinned to start on {pin.machine} at {plan.at(pin.start)}, but does not"
    now = exact(instance.now)
    for visit in plan.visits() if now else ():
        if visit.begin < now and (visit.job.name, visit.machine.name, visit.start) not in pins:
            what = "starts" if visit.start < now else "has a setup that begins"
            yield f"{plan.described(visit)} is not pinned, and {what} before now, {plan.at(now)}"
