"""A shop with every released rule. Run this against a release, in an empty folder, to store its files."""

from dataclasses import replace

import hfsp
from hfsp import Instance, Job, Machine, Processing, Setup, Stage
from hfsp.cli.main import run

START = "2027-01-04 06:00"
SUFFIXES = "json", "csv", "xlsx"


def released_shop():
    setups = [Setup("steel", "brass", 4), Setup("brass", "steel", 2.5), Setup("steel", "Düse 3", 1)]
    turning = [
        Machine("T1", 6, 0.25, 0.5, 3, 2, 1, setups),
        Machine("T2", 1.5, None, 0.125, available_from=3),
    ]
    stages = [
        Stage("Turning", turning),
        Stage("Härten", [Machine("炉", 12, 0.1, min_off_time=3)], transport_time=2),
        Stage("Grinding", [Machine("G1", 4, 0, setup_power=1, setups=setups[:1])], transport_time=0.5),
    ]
    works = {
        "Shaft": {"T1": (3, 90), "T2": (14, 4), "炉": (3, 30), "G1": (4, 5)},
        "007": {"T1": (2.5, 80), "T2": (22, 2.25), "G1": (5, 5)},
        "Düse 3": {"T1": (3, 7), "炉": (4, 25), "G1": (2, 6)},
    }
    details = (0, "steel"), (2, "brass"), (7, None)
    jobs = [
        Job(name, {machine: Processing(*work) for machine, work in own.items()}, *detail)
        for (name, own), detail in zip(works.items(), details, strict=True)
    ]
    return Instance(stages, jobs, "released", "min", 1.5, "Every rule of the first release.")


def stored_shop(suffix):
    """One CSV file could hold no setups and no base power."""
    shop = released_shop()
    if suffix != "csv":
        return shop
    stages = [replace(s, machines=[replace(m, setups=()) for m in s.machines]) for s in shop.stages]
    return replace(shop, stages=stages, name="shop", base_power=0, description="")


def store():
    for suffix in SUFFIXES:
        hfsp.write_instance(stored_shop(suffix), f"shop.{suffix}")
    commands = [["template", "template.xlsx"], ["convert", "template.xlsx", "template.json"]]
    commands.append(["solve", "shop.json", "--method", "cpsat", "--out", "result.json"])
    for suffix in SUFFIXES:
        pick = ["pick", "result.json", "--plan", "1", "--out"]
        commands += [[*pick, f"plan.{suffix}"], [*pick, f"plan-clock.{suffix}", "--start", START]]
    commands += [["report", "result.json", "--out", f"front.{suffix}"] for suffix in ("csv", "xlsx")]
    for command in commands:
        assert run(command) == 0, command


if __name__ == "__main__":
    store()
