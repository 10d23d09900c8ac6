"""What hfsp says that it understood."""

from dataclasses import replace

import pytest

import hfsp
from hfsp import Instance, Job, Machine, Processing, Stage
from hfsp.shop.survey import rules_of
from tests.promises.files import released_shop
from tests.shops import demo_shop


def test_the_summary_names_size_units_stages_energy_and_every_rule():
    shop = released_shop()
    size, stages, energy, rules = hfsp.describe(shop).summary.splitlines()
    assert (
        size == "Shop released: 3 jobs, 3 stages, 4 machines. Times are in min, power in kW, energy in kWh."
    )
    assert stages == "Stages: Turning (T1, T2) > Härten (炉) > Grinding (G1)"
    assert "switching off (3 machines)" in energy and "work (3 jobs)" in energy
    assert len(rules_of(shop)) == 6 and all(rule.value in rules for rule in rules_of(shop))
    assert "skipped stages (1 job)" in rules and "a limited choice of machines (1 job)" in rules
    assert "Time 0 is 2027-01-04 06:00" in hfsp.describe(replace(shop, start="2027-01-04 06:00")).summary


@pytest.mark.parametrize(("stages", "machines"), [(50, 20), (1, 1000)])
def test_the_summary_stays_short_for_a_thousand_machines(stages, machines):
    groups = [Stage(f"S{s}", [Machine(f"M{s}-{m}") for m in range(machines)]) for s in range(stages)]
    shop = Instance(groups, [Job("a", {m.name: Processing(1) for s in groups for m in s.machines})])
    description = hfsp.describe(shop)
    assert len(description.summary.splitlines()) == 4 and len(description.summary) < 600
    assert f"S{stages - 1} (" in description.summary and "no power is given" in description.summary
    assert len(description.to_frame()) == stages


def test_a_load_allows_for_slow_and_dedicated_machines():
    times = {"fast": 1, "slow": 100, "p": 3, "q": 3, "only": 4}
    stages = [["fast", "slow"], ["p", "q"], ["only", "idle"]]
    shop = Instance(
        [Stage(names[0], [Machine(name) for name in names]) for names in stages],
        [Job(f"J{j}", {name: Processing(time) for name, time in times.items()}) for j in range(10)],
    )
    description = hfsp.describe(shop)
    assert description.loads == (("fast", 2, 10, 10), ("p", 2, 10, 15), ("only", 2, 10, 40))
    assert description.bottleneck == "only"


def test_a_near_tie_and_an_unused_stage_show_and_names_are_escaped():
    stages = [Stage(name, [Machine(name)]) for name in ("<a>", "b", "unused")]
    description = hfsp.describe(Instance(stages, [Job("j", {"<a>": Processing(100), "b": Processing(97)})]))
    assert "bottleneck is <a>, with a load of 100. Within 5% of that: b." in str(description)
    assert description.loads[2] == ("unused", 1, 0, 0)
    assert "<a>" not in description._repr_html_()


def test_solve_says_it_on_standard_error_and_describe_alone(cli, caplog):
    hfsp.write_instance(demo_shop(), "demo.json")
    description = hfsp.describe(demo_shop())
    assert cli("describe", "demo.json") == (0, f"{description}\n", "")
    solved = cli("solve", "demo.json", "--method", "cpsat")
    assert solved.err == description.summary + "\n" and "Stages:" not in solved.out
    assert cli("solve", "demo.json", "--method", "none").err.startswith("error:")
    caplog.clear()
    hfsp.solve(demo_shop(), "cpsat")
    assert not caplog.text
