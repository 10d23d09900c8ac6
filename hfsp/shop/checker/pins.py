"""A pinned operation stays where it is. No other, nor its setup, begins before `now`."""

from collections.abc import Iterator

from hfsp.shop.checker.plan import Plan
from hfsp.shop.numbers import exact


def violations(plan: Plan) -> Iterator[str]:
    instance = plan.instance
    pins = {(pin.job, pin.machine, exact(pin.start)) for pin in instance.pinned}
    for pin in instance.pinned:
        fixed = pin.machine, exact(pin.start), pin.mode
        if not any((visit.machine.name, visit.start, visit.mode) == fixed for visit in plan.routes[pin.job]):
            mode = f" in the mode {pin.mode}" if pin.mode else ""
            yield f"{pin.job} is pinned to start on {pin.machine} at {plan.at(pin.start)}{mode}, but does not"
    now = exact(instance.now)
    for visit in plan.visits() if now else ():
        if visit.begin < now and (visit.job.name, visit.machine.name, visit.start) not in pins:
            what = "starts" if visit.start < now else "has a setup that begins"
            yield f"{plan.described(visit)} is not pinned, and {what} before now, {plan.at(now)}"
