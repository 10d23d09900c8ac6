"""Limits on flow that the reader gives to a whole shop, as benchmark files hold only times."""

from dataclasses import replace

from hfsp.io.tables.layout import Layout
from hfsp.shop.errors import InputError, notice, shown
from hfsp.shop.instance import Instance
from hfsp.shop.options import layout_option


def with_flow_options(shop: Instance, layout: Layout) -> Instance:
    """No job comes to the first stage from another, and none leaves the last for another."""
    limit = 0 if layout.no_wait else layout.max_wait
    if limit is None and not layout.blocking:
        return shop
    stages = list(shop.stages)
    if len(stages) == 1:
        notice(f"{shop.name} has one stage, so no job waits between stages or blocks a machine.")
    if limit is not None:
        given = layout_option(no_wait=True) if layout.no_wait else layout_option(max_wait=...)
        for stage in stages[1:]:
            if stage.max_wait not in (None, limit):
                raise InputError(
                    f"the waiting limit of stage {shown(stage.name)} is {stage.max_wait}, "
                    f"but {given} says {limit}"
                )
        stages[1:] = [replace(stage, max_wait=limit) for stage in stages[1:]]
    if layout.blocking:
        stages[:-1] = [replace(stage, blocking=True) for stage in stages[:-1]]
    return replace(shop, stages=stages)
