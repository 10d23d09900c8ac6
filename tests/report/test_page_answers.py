"""What the HTML report answers: why a start, where a job, which plan; and the same on a phone."""

from collections import Counter
from dataclasses import replace

import pytest

import hfsp
from hfsp import Instance, Job, Machine, Operation, Processing, Shifts, Stage
from hfsp.shop.checker.open_hours import OpenHours
from hfsp.shop.numbers import exact, plain
from hfsp.shop.result import checked_point
from tests.plans import dispatched, due_result, night_result, oven_result, priced_result, random_results

PHONE = {"viewport": {"width": 360, "height": 700}, "is_mobile": True, "has_touch": True}
ALL_REASONS = """chosen.routes.flat().filter((span) => !span.resumes).map(({ row, job }) =>
    ({ job: shop.jobs[job], machine: shop.machines[row].name, ...new Visit(chosen, row, job).why() }))"""


def moved(shop, operations, old, start):
    """The plan with one operation at another start."""
    machine = next(machine for machine in shop.machines if machine.name == old.machine)
    left, end = exact(shop.job_named[old.job].work(old.machine, old.mode).time), exact(start)
    if machine.at_breaks == "pause":
        for begin, until in OpenHours(machine).between(end, exact(old.end) + 10**4):
            end, left = min(until, begin + left), left - (until - begin)
            if left <= 0:
                break
    else:
        end += left
    new = Operation(old.job, old.machine, plain(exact(start)), plain(end), old.mode)
    return [new if operation is old else operation for operation in operations]


def with_waits(result):
    """Each operation is put off a little where the rules allow it, the last one first."""
    shop, plan = result.instance, list(result.points[0].operations)
    for old in sorted(plan, key=lambda operation: -operation.start):
        tries = (moved(shop, plan, old, exact(old.start) + by) for by in (7, 3, 1))
        plan = next((later for later in tries if hfsp.check(shop, later)), plan)
    return replace(result, points=(checked_point(shop, plan),))


def test_the_checker_agrees_with_every_reason(opened):
    results = list(random_results(range(26)))
    causes = Counter()
    for result in [*results, *map(with_waits, results), night_result(), priced_result()]:
        shop, point = result.instance, hfsp.pick(result)
        second = shop.axes[1]
        for reason in opened(result).evaluate(ALL_REASONS):
            causes[reason["cause"]] += 1
            (old,) = (op for op in point.operations if op[:2] == (reason["job"], reason["machine"]))
            earliest = exact(reason.get("earliest", old.start))
            if earliest:
                assert not hfsp.check(shop, moved(shop, point.operations, old, earliest - exact(0.01))), (
                    reason
                )
            if "earliest" in reason:
                verdict = hfsp.check(shop, moved(shop, point.operations, old, earliest))
                if "saving" in reason:
                    assert verdict, (reason, verdict)
                    saving = getattr(verdict, second) - getattr(point, second)
                    assert reason["saving"] == pytest.approx(saving, abs=1e-5), reason
                else:
                    assert reason["cause"] in " ".join(verdict.violations), (reason, verdict)
    assert causes.keys() >= {"machine", "previous stage", "release", "shift", "saving", "slack", "pin"}, (
        causes
    )
    assert causes.keys() >= {"crew", "power limit", "waiting limit"}, causes


def test_the_reasons_in_words(opened):
    saw = Machine("Saw", shifts=Shifts([(0, 60), (90, 400)]), downtime=[(100, 120)], at_breaks="fit")
    stages = [Stage("Sawing", [saw]), Stage("Painting", [Machine("Booth", 6)], transport_time=5)]
    times = {"A": (30, 10), "B": (30, 10), "C": (10, 10), "D": (20, 10)}
    jobs = [Job(n, {"Saw": Processing(a, 1), "Booth": Processing(b, 1)}) for n, (a, b) in times.items()]
    starts = {"A": (0, 55), "B": (30, 65), "C": (90, 105), "D": (120, 145)}
    plan = [
        Operation(name, machine, start, start + time)
        for name in times
        for machine, start, time in zip(("Saw", "Booth"), starts[name], times[name], strict=True)
    ]
    shop = Instance(stages, jobs, time_unit="min")
    page, told = opened(hfsp.Result(shop, (checked_point(shop, plan),))), []
    for name in times:
        page.fill("#find", name)
        told += page.locator("#route .why").all_text_contents()
    assert told[:5] + told[6:7] == [
        "It starts as the plan begins.",
        "It waits on purpose: a start at 35 min would use 2 kWh more energy.",
        "It waits for its machine: A is done there at 30 min.",
        "It waits for its previous stage: the job is done on Saw at 60 min, and the transport takes 5 min.",
        "It waits for the next shift. Job and machine are ready at 60 min, when the machine is closed.",
        "It waits for the end of the downtime. Job and machine are ready at 100 min.",
    ]


def test_a_job_is_found_by_a_part_of_its_name_or_by_a_detail(opened):
    shop = hfsp.generate(4, 2, 2)
    names = "WO-41", "WO-410", "Tür 7", "WO-52"
    jobs = [
        replace(j, name=n, details={"Customer": f"{j.name} Ltd"})
        for j, n in zip(shop.jobs, names, strict=True)
    ]
    page = opened(dispatched(replace(shop, jobs=jobs)))
    for query, name in (("TUR", "Tür 7"), (" 52", "WO-52"), ("WO-41", "WO-41"), ("j2 ltd", "WO-410")):
        page.fill("#find", query)
        assert page.inner_text("#route h3") == f"{name} in plan 1"
    page.fill("#find", "41")
    assert page.locator("#matches button").all_text_contents() == ["WO-41", "WO-410"]
    assert page.get_attribute("#gantt .marked", "d").count("M") == 4
    page.locator("#matches button").last.click()
    assert (page.input_value("#find"), page.locator("#route li").count()) == ("WO-410", 2)
    page.fill("#find", "<b>")
    assert (page.inner_text("#matches"), page.is_visible("#route")) == ("No job fits “<b>”.", False)


def test_two_plans_are_compared_in_figures_by_job_and_on_one_time_axis(opened):
    page = opened(night_result())
    page.select_option("#compare", "1")
    rows = [
        row.replace("\xa0", " ").split("\t") for row in page.locator("#compared-figures tr").all_inner_texts()
    ]
    assert rows[0][1:] == ["plan 1", "plan 2", "difference"]
    assert rows[1] == ["tardiness", "1 h", "1 h 15 min", "−15 min (−20.0%)"]
    assert rows[-1] == ["late jobs", "1", "2", "−1"]
    assert page.locator("#compared-jobs td").all_text_contents() == [
        *("B", "−10 h 20 min", "2027-10-30 21:50", "2027-10-31 07:10, late", "Spare, not Press")
    ]
    page.focus("#other-gantt")
    page.keyboard.press("+")
    own, other = page.evaluate("[gantt, otherGantt].map(({ x }) => [x.least, x.most])")
    assert own == other and own[0] > 0
    page.select_option("#compare", "")
    assert not page.is_visible("#comparison") and not page.is_visible("#other-gantt")


@pytest.mark.parametrize("opened", [PHONE], indirect=True)
def test_on_a_phone_nothing_overflows_and_a_finger_does_it_all(opened):
    for result in (priced_result(), night_result(), oven_result()):
        page = opened(result)
        page.select_option("#compare", "0")
        for summary in page.locator("summary:visible").all():
            summary.tap()
        assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert min(button.bounding_box()["height"] for button in page.locator("button:visible").all()) >= 44

    page.locator("#gantt").scroll_into_view_if_needed()
    box = page.locator("#gantt").bounding_box()
    x, y = page.evaluate("[gantt.x(195), gantt.middle(0)]")
    page.touchscreen.tap(box["x"] + x, box["y"] + y)
    assert page.inner_text("#tip").startswith("Tart") and page.inner_text("#route h3") == "Tart in plan 2"

    page.tap("#zoom-in")
    page.locator("#gantt").scroll_into_view_if_needed()
    before, y = page.evaluate("gantt.start"), page.locator("#gantt").bounding_box()["y"] + 20
    touch = page.context.new_cdp_session(page)
    for kind, places in (("touchStart", [120]), ("touchMove", [160]), ("touchMove", [220]), ("touchEnd", [])):
        touch.send(
            "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y} for x in places]}
        )
    assert page.evaluate("gantt.start") < before


def test_a_button_leads_to_the_last_plan_with_nothing_late(opened):
    page = opened(due_result((4, 100), (5, 50), (10, 49), (30, 48), objectives=None))
    page.click("#punctual")
    assert page.inner_text("#plan-name") == "Plan 3 of 4"
