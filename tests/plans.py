"""Plans and results for tests, made without a search."""

from dataclasses import replace

from hfsp import Instance, Job, Machine, Objectives, Operation, Processing, Result, Setup, Stage
from hfsp.shop.instance import Crew, Pin, Rates, Shifts
from hfsp.shop.result import checked_point
from hfsp.shop.scaling import scale
from hfsp.solvers.run.solutions import schedule_of
from hfsp.solvers.starts.dispatch import dispatch
from tests.random_shops import random_shop

AWKWARD_NAMES = (
    *("=1+1", "</script><b>", "[red]", "$x_$", "007", "齿轮", "_hidden", '"a", b;c', " padded ", "'=2"),
    *("-5", "@home", "1e3", "TRUE", "3-4", "' quoted'", "<!--", "${name}", "12"),
)


def result_with_front(pairs, **fields):
    """One job, and a machine for each (makespan, energy) pair."""
    machines = [Machine(f"M{n}", startup_energy=energy) for n, (_, energy) in enumerate(pairs)]
    job = Job("J", {f"M{n}": Processing(makespan) for n, (makespan, _) in enumerate(pairs)})
    shop = Instance([Stage("S", machines)], [job])
    proven = fields.pop("proven", ())
    points = [
        checked_point(shop, [Operation("J", f"M{n}", 0, makespan)], n in proven)
        for n, (makespan, _) in enumerate(pairs)
    ]
    bound = tuple(Objectives(*corner) for corner in fields.pop("lower_bound", ()))
    return Result(shop, tuple(points), lower_bound=bound, **fields)


def oven_result():
    """Three plans in minutes. The second, the recommended one, has work, standby, a setup and an off period.

    Its oven works 0–30, stands by 30–40, works 40–70, is off 70–160, is set up 160–180 and works 180–210.
    """
    oven = Machine("Oven", 6, 3, 2, 12, 20, setups=[Setup("bread", "cake", 20)])
    stage = Stage("Baking", [oven, Machine("Grill"), Machine("Solar")])
    times = {"Oven": Processing(30, 10), "Grill": Processing(5, 900), "Solar": Processing(900, 0)}
    jobs = [Job("Rye", times, 0, "bread"), Job("Spelt", times, 0, "bread"), Job("Tart", times, 0, "cake")]
    shop = Instance([stage], jobs, "bakery", "min", 0.06)
    starts = {"Grill": (0, 5, 10), "Oven": (0, 40, 180), "Solar": (0, 900, 1800)}
    plans = [
        [
            Operation(job.name, machine, at, at + times[machine].time)
            for job, at in zip(jobs, own, strict=True)
        ]
        for machine, own in starts.items()
    ]
    return Result(shop, tuple(checked_point(shop, plan) for plan in plans))


def night_result(**changes):
    """Two plans for the night in which the clock is put back: time 420 is 02:00 for the second time.

    The press is set up 0–40, and works on A, which is pinned, 40–120 and 360–430. In the second plan it
    goes on with B, 430–600 and, after its downtime, 660–730. In the first, the spare machine does B.
    """
    press = Machine(
        "Press",
        standby_power=6,
        switch_energy=1,
        setups=[Setup("white", "black", 30)],
        initial_family="white",
        shifts=Shifts([(0, 120), (360, 900)]),
        downtime=[(600, 660)],
    )
    details = {"Customer": "=Mill, Ltd", "Quantity": 12.5, "Start": "soon", "Product": "lid"}
    jobs = [
        Job("A", {"Press": Processing(150, 10, 10)}, family="black", due=400, weight=2, details=details),
        Job("B", {"Press": Processing(240, 10), "Spare": Processing(60, 90)}, 0, "black", 715, deadline=800),
    ]
    fields = {
        "objectives": ("tardiness", "energy"),
        "start": "2027-10-30 20:00",
        "time_zone": "Europe/Berlin",
    }
    fields |= {"now": 50, "pinned": [Pin("A", "Press", 40)], **changes}
    shop = Instance([Stage("Pressing", [press, Machine("Spare")])], jobs, "night", "min", **fields)
    plans = (Operation("B", "Spare", 50, 110), Operation("B", "Press", 430, 730))
    return Result(shop, tuple(checked_point(shop, [Operation("A", "Press", 40, 430), b]) for b in plans))


def due_result(*figures, objectives=("tardiness", "energy")):
    """One job that is due at 10, and a machine for each (makespan, energy) pair."""
    result = result_with_front(figures)
    shop = replace(result.instance, jobs=[replace(result.instance.jobs[0], due=10)], objectives=objectives)
    return Result(shop, tuple(checked_point(shop, point.operations) for point in result.points))


def awkward_result():
    """Jobs, stages, machines and the shop itself all have names that programs like to misread."""
    stages = [
        Stage("=A1", [Machine("Plan", 1), Machine("+x/$y_$", 1)]),
        Stage("车削", [Machine("007", 2, 1)]),
    ]
    work = {"Plan": Processing(2.5, 1), "+x/$y_$": Processing(3.1, 2), "007": Processing(1.2, 3)}
    jobs = [Job(name, work) for name in AWKWARD_NAMES]
    return dispatched(Instance(stages, jobs, "</title>$a^$", "h", description="<img src=x>$size"))


def random_results(seeds):
    """A quick schedule for each of these shops with any mix of rules, if dispatching finds one."""
    for seed in seeds:
        shop = random_shop(seed, jobs=5, stages=3, longest=6, decimals=seed % 2)
        scaled = scale(shop)
        if (found := dispatch(scaled)) and not found.overrun:
            yield Result(shop, (checked_point(shop, schedule_of(scaled, found)),))


def dispatched(shop):
    """A result with one quick schedule."""
    scaled = scale(shop)
    return Result(shop, (checked_point(shop, schedule_of(scaled, dispatch(scaled))),))


def priced_result(**changes):
    """Two plans in hours, for a line with every rule of rates, speeds and flow.

    A kWh costs 0.50 until hour 2, -0.10 until hour 6, and then 0.20. In the fast plan the oven bakes A 0–1
    and B 1–2 at 30 kW; in the other, A 2–4 and B 4–6 at 10 kW. Packing takes 2 h at 5 kW: in the fast plan
    from 1 and 3, so that B blocks the oven 2–3.
    """
    oven = [Processing(1, 30, mode="hot"), Processing(2, 10, mode="low")]
    jobs = [Job(name, {"Oven": oven, "Packer": Processing(2, 5)}) for name in "AB"]
    stages = [
        Stage("Baking", [Machine("Oven", crew="Bakers")], blocking=True),
        Stage("Packing", [Machine("Packer", crew="Bakers")], max_wait=1),
    ]
    fields = {
        "tariff": Rates([(0, 0.5), (2, -0.1), (6, 0.2)], unit="EUR"),
        "carbon": Rates([(0, 0.4), (1, 0.2)], period=2),
        "horizon": 12,
        "power_limit": 35,
        "crews": [Crew("Bakers", 2)],
    }
    shop = Instance(stages, jobs, "bakery", "h", **fields | changes)
    plans = [
        [
            ("A", "Oven", 0, 1, "hot"),
            ("B", "Oven", 1, 2, "hot"),
            ("A", "Packer", 1, 3),
            ("B", "Packer", 3, 5),
        ],
        [
            ("A", "Oven", 2, 4, "low"),
            ("B", "Oven", 4, 6, "low"),
            ("A", "Packer", 4, 6),
            ("B", "Packer", 6, 8),
        ],
    ]
    return Result(shop, tuple(checked_point(shop, [Operation(*row) for row in plan]) for plan in plans))
