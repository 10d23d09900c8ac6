import random
from contextlib import suppress
from dataclasses import replace

import pandas as pd
import pytest

import hfsp
from hfsp import InputError, Instance, Job, Machine, Processing, Setup, Stage
from hfsp.shop.rules import Rule
from hfsp.shop.survey import rules_of, same_shop
from tests.random_shops import random_shop
from tests.shops import DATA, demo_shop, plain_shop

AWKWARD = [
    *(
        "=1+1",
        "'=1+1",
        "007",
        "7",
        "1.50",
        "1e3",
        "</script><b>",
        "[red]",
        "$x_$",
        "齿轮",
        "a,b;c",
        'say "x"',
    ),
    *(
        " padded ",
        "' a '",
        "-",
        "+1",
        "@x",
        "TRUE",
        "#N/A",
        "Total",
        "job",
        "time",
        "_x0041_",
        "1/2",
        "S2",
        "S1",
    ),
    *("M (min)", "😀", "\uffff", "a\u2028b"),
]


def awkward_shop(seed):
    """A shop with every rule, under names that spreadsheets like to change."""
    shop = plain_shop(seed, jobs=4, stages=3, longest=1500, decimals=seed % 2)
    chance = random.Random(seed)
    names = [*(item.name for item in (*shop.stages, *shop.machines, *shop.jobs)), *"ABC"]
    new = dict(zip(names, chance.sample(AWKWARD, len(names)), strict=True))

    def machine(old):
        setups = [Setup(new[s.from_family], new[s.to_family], s.time) for s in old.setups]
        return replace(old, name=new[old.name], setups=setups)

    def job(old):
        return Job(
            new[old.name], {new[m]: w for m, w in old.processing.items()}, old.release, new.get(old.family)
        )

    stages = [Stage(new[s.name], list(map(machine, s.machines)), s.transport_time) for s in shop.stages]
    jobs = list(map(job, shop.jobs))
    return replace(shop, stages=stages, jobs=jobs, name=chance.choice(AWKWARD), description="a\r\n\tb\x01 ")


def without_setups(shop):
    stages = [replace(s, machines=[replace(m, setups=()) for m in s.machines]) for s in shop.stages]
    return replace(shop, stages=stages)


@pytest.mark.parametrize("suffix", [".json", ".xlsx"])
@pytest.mark.parametrize("seed", range(25))
def test_json_and_workbooks_lose_nothing(seed, suffix, tmp_path):
    shop = awkward_shop(seed)
    hfsp.write_instance(shop, tmp_path / f"a{suffix}")
    back = hfsp.read(tmp_path / f"a{suffix}")
    assert (back, back.description) == (shop, shop.description)


@pytest.mark.parametrize("seed", range(40))
def test_csv_loses_only_name_and_description_and_says_so(seed, tmp_path, caplog):
    shop = without_setups(awkward_shop(seed))
    hfsp.write_instance(shop, tmp_path / "a.csv")
    assert hfsp.read(tmp_path / "a.csv") == replace(shop, name="a")
    assert "does not keep the shop's name" in caplog.text


@pytest.mark.parametrize("seed", range(4))
def test_a_workbook_reads_the_same_through_pandas(seed, tmp_path):
    shop = plain_shop(seed, decimals=True)
    hfsp.write_instance(shop, tmp_path / "a.xlsx")
    assert hfsp.read(pd.read_excel(tmp_path / "a.xlsx", sheet_name=None)) == shop


@pytest.mark.parametrize(("suffix", "machine_name"), [(".txt", "S{s}M{m}"), (".fjs", "M{n}")])
@pytest.mark.parametrize("seed", range(15))
def test_text_formats_keep_all_times(seed, suffix, machine_name, tmp_path):
    chance = random.Random(seed)
    numbers = iter(range(1, 99))
    groups = [
        [machine_name.format(s=s + 1, m=m + 1, n=next(numbers)) for m in range(chance.randint(1, 3))]
        for s in range(chance.randint(1, 4))
    ]

    def processing():
        times = [chance.randint(1, 40) / 4 for _ in groups]
        spread = 5 if suffix == ".fjs" else 0
        return {
            m: Processing(t + chance.randint(0, spread))
            for t, g in zip(times, groups, strict=True)
            for m in g
        }

    stages = [Stage(f"S{s}", list(map(Machine, group))) for s, group in enumerate(groups, 1)]
    shop = Instance(stages, [Job(f"J{j + 1}", processing()) for j in range(chance.randint(1, 5))])
    hfsp.write_instance(shop, tmp_path / f"a{suffix}")
    assert same_shop(hfsp.read(tmp_path / f"a{suffix}"), shop)


def shop_of(*machines):
    return Instance(
        [Stage("S", machines)], [Job("J", {m.name: Processing(n) for n, m in enumerate(machines, 1)})]
    )


@pytest.mark.parametrize(
    ("shop", "name", "expected"),
    [
        (shop_of(Machine("M", setups=[Setup("J", "J", 1)])), "a.csv", "cannot hold the shop's setups"),
        (demo_shop(), "a.fjs", "not the shop's powers, machine data"),
        (shop_of(Machine("M"), Machine("N")), "a.txt", "needs identical machines"),
        (replace(demo_shop(), description="x" * 40_000), "a.xlsx", "characters of a cell"),
        (demo_shop(), "a.ods", "must end in"),
    ],
)
def test_a_format_that_cannot_hold_the_shop_is_refused(shop, name, expected, tmp_path):
    with pytest.raises(InputError, match=expected):
        hfsp.write_instance(shop, tmp_path / name)
    assert not list(tmp_path.iterdir())


def with_named_rates(shop, seed):
    """A workbook always names the kg of carbon. Some rates that do not repeat come to an end."""

    def named(rates, unit):
        until = None if rates.period or seed % 3 else int(max(shop.horizon, rates.rates[-1][0])) + 1
        return replace(rates, unit=unit, until=until)

    units = {"tariff": [None, "EUR"][seed % 5 > 1], "carbon": "kg"}
    return replace(
        shop, **{kind: named(own, unit) for kind, unit in units.items() if (own := getattr(shop, kind))}
    )


@pytest.mark.parametrize(("kind", "unit"), [("tariff", "ct"), ("tariff", "credits"), ("carbon", "g")])
def test_a_unit_that_a_workbook_cannot_keep_changes_no_rate_and_is_named(kind, unit, tmp_path, caplog):
    shop = replace(demo_shop(), **{kind: hfsp.Rates([(0, 0.5), (9, 0.25)], unit=unit)})
    hfsp.write_instance(shop, tmp_path / "a.xlsx")
    assert f"does not keep the {kind}'s unit '{unit}'" in caplog.text
    assert same_shop(hfsp.read(tmp_path / "a.xlsx"), shop)


@pytest.mark.parametrize("seed", range(80))
def test_a_workbook_keeps_every_declared_field_and_a_csv_keeps_it_or_refuses(seed, tmp_path):
    shop = random_shop(seed, set(Rule), jobs=4, stages=3, longest=[3, 90][seed % 2], decimals=seed % 4 > 0)
    shop = with_named_rates(shop, seed)
    hfsp.write_instance(shop, tmp_path / "a.xlsx")
    assert hfsp.read(tmp_path / "a.xlsx") == shop
    for name in ("a.csv", "a.fjs"):
        with suppress(InputError):
            hfsp.write_instance(shop, tmp_path / name)
        assert not (tmp_path / name).exists() or rules_of(hfsp.read(tmp_path / name)) == rules_of(shop)


@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
def test_a_plants_week_keeps_its_dates_and_details(zone, tmp_path):
    shop = hfsp.read(DATA / "tables" / "plant.xlsx", hfsp.Layout(time_zone=zone))
    hfsp.write_instance(shop, tmp_path / "a.xlsx")
    assert hfsp.read(tmp_path / "a.xlsx") == shop
    sheets = pd.read_excel(tmp_path / "a.xlsx", sheet_name=None, engine="openpyxl")
    assert str(sheets["Jobs"]["due (min)"][0]) == "2027-01-04 14:00:00"
    assert zone or list(sheets["Shifts"]["days"]) == ["Mon-Fri", "Mon-Fri"]


def test_families_that_look_like_slips_stay_as_they_are(tmp_path):
    machine = Machine("M", setups=[Setup("start", "steel", 3)])
    shop = Instance([Stage("S", [machine])], [Job("J", {"M": Processing(1)}, family="Steel")])
    hfsp.write_instance(shop, tmp_path / "a.xlsx")
    assert hfsp.read(tmp_path / "a.xlsx") == shop
