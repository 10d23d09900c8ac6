"""Prices, carbon, the power limit, crews, blocking and speeds in the charts."""

from dataclasses import replace

import pytest
from matplotlib.figure import Figure

import hfsp
from hfsp import InputError, report
from hfsp.report.calendars import calendars_of, closed_shop
from hfsp.report.strips import rate_strips
from hfsp.shop.instance import Rates, Shifts
from tests.plans import night_result, priced_result

RESULT = priced_result()
SHOP, (FAST, CHEAP) = RESULT.instance, RESULT.points


def drawn(figure, gid):
    (artist,) = figure.findobj(lambda artist: artist.get_gid() == gid)
    return artist


def steps(figure, gid):
    return [tuple(point) for point in drawn(figure, gid).get_xydata()[:-1]]


@pytest.mark.parametrize("own_axes", [False, True])
def test_rates_and_crews_lie_under_the_power_curve(own_axes):
    ax = report.plot_power(SHOP, FAST, Figure().add_subplot() if own_axes else None)
    figure = ax.figure
    assert steps(figure, "price") == [(0, 0.5), (2, -0.1)]
    assert steps(figure, "carbon") == [(hour, 0.2 if hour % 2 else 0.4) for hour in range(6)]
    assert steps(figure, "Bakers") == [(0, 1), (1, 2), (2, 1), (5, 0)]
    assert [own.get_ylabel() for own in figure.axes[1:3]] == ["price\n(EUR/kWh)", "carbon\n(kg/kWh)"]
    assert {own.get_xlim() for own in figure.axes} == {ax.get_xlim()}
    assert drawn(figure, "price").axes.get_ylim()[0] < -0.1


def test_processing_stands_on_the_axis_where_it_has_a_limit():
    figure = report.plot_power(replace(SHOP, base_power=7), FAST).figure
    heights = drawn(figure, "processing").get_paths()[0].vertices[:, 1]
    assert (heights.min(), heights.max(), drawn(figure, "power limit").get_ydata()[0]) == (0, 35, 35)


def test_the_gantt_chart_shows_blocking_and_speeds(tmp_path):
    ax = report.plot_gantt(SHOP, FAST)
    (bar,) = drawn(ax.figure, "blocked").get_paths()
    assert set(bar.vertices[:, 0]) == {2, 3}
    report.save_chart(ax, tmp_path / "gantt.svg")
    assert ">B (hot)<" in (tmp_path / "gantt.svg").read_text(encoding="utf-8")


def test_what_earns_money_points_to_the_left():
    ax = report.plot_energy(SHOP, CHEAP, figure="cost")
    assert [bar.get_width() for bar in ax.containers[0]] == [-4, 1]
    assert [text.get_text() for text in ax.texts][:2] == ["-4.00 EUR", "1.00 EUR"] and ax.get_xlim()[0] < -4
    with pytest.raises(InputError, match="needs the shop's carbon"):
        report.plot_energy(replace(SHOP, carbon=None), CHEAP, figure="carbon")


def test_the_overview_of_a_stored_plan_tells_its_saving_in_dollars(tmp_path):
    hfsp.write_result(priced_result(tariff=Rates([(0, 0.5), (2, 0.1)], unit="$")), tmp_path / "r.json")
    result = hfsp.read_result(tmp_path / "r.json")
    result = replace(result, points=[replace(point, cost=point.cost + 1e-9) for point in result.points])
    report.save_chart(report.plot_overview(result, result.points[1]), tmp_path / "all.svg")
    assert "saves 28.00 $" in (tmp_path / "all.svg").read_text(encoding="utf-8")


def test_the_power_chart_shades_the_time_when_all_machines_are_closed():
    result = night_result()
    shop = result.instance
    assert closed_shop(shop, calendars_of(shop, 800)) == []
    press, spare = shop.machines
    spare = replace(spare, shifts=Shifts([(0, 200), (300, 620)]), downtime=[(640, 700)])
    shop = replace(shop, stages=[replace(shop.stages[0], machines=[press, spare])])
    shaded = drawn(report.plot_power(shop, result.points[1]).figure, "closed").get_paths()
    assert [tuple(path.vertices[:2, 0]) for path in shaded] == [(200, 300), (620, 660)]


def test_only_the_rates_in_view_are_drawn(caplog):
    year = Rates([(quarter / 4, quarter % 7) for quarter in range(35_040)])
    assert len(next(rate_strips(replace(SHOP, tariff=year), 5)).times) == 20
    assert [strip.name for strip in rate_strips(SHOP, 10**6)] == ["price"] and "too often" in caplog.text
