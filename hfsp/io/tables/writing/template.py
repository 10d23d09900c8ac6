"""A small workbook to start from, with every sheet and column filled in and explained."""

from hfsp.io.sheets import Rows
from hfsp.io.tables.writing.workbook import workbook_sheets
from hfsp.shop.instance import Instance, Job, Machine, Processing, Setup, Stage

_GUIDE: Rows = [
    ["sheet", "column", "what to enter"],
    [
        None,
        None,
        "The numbers are made up. Replace them with yours, save, and run: hfsp solve THIS_FILE.xlsx",
    ],
    [None, None, "Only Times and Machines are needed. Delete any other sheet or column that you do not use."],
    [
        "Times",
        "job, machine",
        "One row for each job and each machine that can do it. A job uses one machine of each stage, "
        "and skips a stage in which it has none.",
    ],
    [None, "time", "How long the job takes on this machine. Blank, - or 0: it does not run there."],
    [
        None,
        "power",
        "What the machine draws while it works on this job. "
        "If that is the same for all jobs, move this column to Machines.",
    ],
    ["Machines", "machine, stage", "Every machine has a name of its own and belongs to one stage."],
    [None, "standby_power", "What it draws while it waits between two jobs."],
    [
        None,
        "switch_energy",
        "The energy of switching it off and on again. Blank: it stays on between jobs.",
    ],
    [None, "startup_energy", "The energy of starting it for its first job."],
    [None, "setup_power", "What it draws during a setup."],
    [None, "min_off_time", "The shortest pause in which it may be switched off."],
    [None, "available_from", "The time from which it can work. The plan starts at 0."],
    [
        "Stages",
        "stage",
        "The stages in the order in which jobs pass them. Numbered stages go by their numbers.",
    ],
    [None, "transport_time", "The time that a job needs from its previous machine to this stage."],
    ["Jobs", "release", "The time from which the job can start."],
    [None, "family", "Jobs of one family have the same setups. Blank: the job's own name."],
    [
        "Setups",
        "from, to, time",
        "The time that a machine needs between a job of one family and a job of another. "
        "A pair that is not listed needs none.",
    ],
    [
        "Shop",
        "time_unit",
        "s, min or h. To change it, change it in the headers too. Powers are kW, energies kWh.",
    ],
    [None, "base_power", "What the shop draws until the last job ends: lights, air, ventilation."],
]
_WORK: dict[
    tuple[str, str, int], list[tuple[int, float] | None]
] = {  # minutes and kW on Lathe 1, Lathe 2, Mill and Grinder
    ("Shaft", "steel", 0): [(24, 7.5), (18, 12), (15, 9), (20, 5.5)],
    ("Axle", "steel", 0): [(30, 7.5), (22, 12.5), None, (26, 5.5)],
    ("Flange", "aluminium", 0): [(14, 5), (10, 8.5), (22, 6.5), (8, 4)],
    ("Housing", "aluminium", 30): [None, (16, 9), (28, 7), (10, 4)],
}


def template_shop() -> Instance:
    tool_change = [Setup("steel", "aluminium", 10), Setup("aluminium", "steel", 6)]
    stages = [
        Stage(
            "Turning", [Machine("Lathe 1", 1.5, 0.4, 0.3), Machine("Lathe 2", 3, 0.8, 0.6, available_from=10)]
        ),
        Stage("Milling", [Machine("Mill", 2.5, 0.6, 0.5, 2, min_off_time=10, setups=tool_change)], 2),
        Stage("Grinding", [Machine("Grinder", 2, None, 0.4)], 3),
    ]
    machines = [machine.name for stage in stages for machine in stage.machines]
    jobs = [
        Job(
            name,
            {m: Processing(*work) for m, work in zip(machines, row, strict=True) if work},
            release,
            family,
        )
        for (name, family, release), row in _WORK.items()
    ]
    return Instance(stages, jobs, "My shop", "min", 1.2, "Made-up numbers.")


def template_sheets() -> dict[str, Rows]:
    return {"Read me": _GUIDE, **workbook_sheets(template_shop())}
