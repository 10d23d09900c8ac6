"""Price and carbon files in the layouts of their publishers. The files are made here, from one curve."""

import json
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

import hfsp
from hfsp import InputError, Instance, Job, Layout, Machine, Processing, Stage

BERLIN, CHICAGO = ZoneInfo("Europe/Berlin"), ZoneInfo("America/Chicago")
STARTS = {  # the evening before the clock is put forward, put back, and left alone
    BERLIN: ["2026-03-28", "2026-10-24", "2026-06-03"],
    CHICAGO: ["2026-03-07", "2026-10-31", "2026-06-03"],
}


def price(n):
    """Of the n-th row, a MWh. Some are negative."""
    return (n * 3701 % 9973 - 1500) / 100


def comma(number):
    return f"{number:.2f}".replace(".", ",")


def slots(day, zone, minutes=60):
    """Three days of (begin, end, price)."""
    first = datetime.fromisoformat(day).replace(tzinfo=zone)
    last, step = (first + timedelta(3)).astimezone(UTC), timedelta(minutes=minutes)
    moments = [first.astimezone(UTC) + n * step for n in range((last - first.astimezone(UTC)) // step)]
    return [(t.astimezone(zone), (t + step).astimezone(zone), price(n)) for n, t in enumerate(moments)]


def by_day(rows):
    days = {}
    for begin, _, value in rows:
        days.setdefault(begin.date(), []).append(value)
    return days.items()


def utc(moment):
    return moment.astimezone(UTC)


def intervals(rows):
    yield '"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency","BZN|XY"'
    yield from (f'"{a:%d.%m.%Y %H:%M} - {b:%d.%m.%Y %H:%M}","{p}","EUR"' for a, b, p in rows)


def labelled_intervals(rows):
    yield "MTU (CET/CEST),Area,Sequence,Day-ahead Price (EUR/MWh),Intraday Price (EUR/MWh)"
    for a, b, p in rows:
        form = "%d/%m/%Y %H:%M:%S" + (" (%Z)" if 1 <= a.hour <= 3 else "")
        yield f"{a:{form}} - {b:{form}},BZN|XY,Sequence 1,{p},n/e"
        yield f"{a:{form}} - {b:{form}},BZN|XY,Sequence 2,{p + 1},"


def two_stamps(rows):
    yield "\ufeffDatum von;Datum bis;Nord [€/MWh] Original;Nordost [€/MWh] Original;West [€/MWh] Original"
    yield from (f"{a:%d.%m.%Y %H:%M};{b:%d.%m.%Y %H:%M};{comma(p)};1,00;-" for a, b, p in rows)


def date_begin_end(rows):
    yield "Datum;Anfang;Ende;Preis [ct/kWh]"
    yield from (
        f"{a:%d.%m.%Y;%H:%M};{b:%H:%M};{p / 10:.3f}".replace(
            f"{p / 10:.3f}", f"{p / 10:.3f}".replace(".", ",")
        )
        for a, b, p in rows
    )


def titles_and_hours(rows):
    yield from ("Spot prices in EUR/MWh,,,", "Last updated 31-12-2026,,,", "Date,Hours,Z1,Z2")
    yield from (f"{a:%d-%m-%Y,%H}\xa0-\xa0{(a.hour + 1) % 24:02},7,{p}" for a, _, p in rows)


def offsets_newest_first(rows):
    yield "value (SEK per MWh)\tvalid to\tvalid from"
    yield from (f"{p}\t{b.isoformat()}\t{a.isoformat()}" for a, b, p in reversed(rows))


def no_header(rows):
    yield from (f"{utc(a):%Y-%m-%dT%H:%M:%SZ},{a:%H:%M},C,Town,{p / 10:.3f}" for a, _, p in rows)


def records(rows):
    data = [
        {
            "start_timestamp": int(a.timestamp() * 1000),
            "end_timestamp": int(b.timestamp() * 1000),
            "marketprice": p,
            "unit": "Eur/MWh",
        }
        for a, b, p in rows
    ]
    yield json.dumps({"object": "list", "data": data})


def row_a_day(rows):
    yield "Prices in EUR/MWh"
    yield "Day;" + ";".join(f"H{n}" for n in range(1, 26))
    yield from (f"{day};" + ";".join(map(comma, values)) for day, values in by_day(rows))


def numbered_periods(rows):
    yield "Settlement date,Settlement period,Price (£/MWh)"
    yield from (f"{day:%d %b %Y},{n},{p}" for day, values in by_day(rows) for n, p in enumerate(values, 1))


def column_a_day(rows):
    days = by_day(rows)
    yield "EUR/MWh," + ",".join(f"{day:%d.%m.%Y}" for day, _ in days)
    yield from (
        f"{n + 1}," + ",".join(str(own[n]) if n < len(own) else "" for _, own in days) for n in range(25)
    )


def parts_of_dates(rows):
    yield "Year,Month,Day,Hour,Price"
    yield from (f"{a.year},{a.month},{a.day},{a.hour},{p} €/MWh" for a, _, p in rows)


def compact_dates(rows):
    yield "Trade date,HE,USD/MWh"
    yield from (f"{a:%Y%m%d},HE{a.hour + 1:02},{p}" for a, _, p in rows)


def interval_ends(rows):
    yield "Interval ending (UTC),Rate $/MWh"
    yield from (f"{utc(b):%Y/%m/%d %H:%M},{p}" for _, b, p in rows)


def hour_ending(rows):
    yield "DeliveryDate,HourEnding,SettlementPoint,SettlementPointPrice,DSTFlag"
    for a, _, p in rows:
        for point, own in (("HUB_A", p + 2), ("HUB_B", p)):
            yield f"{a:%m/%d/%Y},{a.hour + 1:02}:00,{point},{own},{'NY'[a.fold]}"


def two_clocks(rows):
    yield "datetime_beginning_utc,datetime_beginning_cpt,id,energy_price,total_lmp,congestion_price"
    yield from (f"{utc(a):%m/%d/%Y %I:%M:%S %p},{a:%m/%d/%Y %I:%M:%S %p},1,9.5,{p},0.1" for a, _, p in rows)


def zone_column(rows):
    yield "Date Hour,Time Zone,Zone Name,Zone PTID,Zonal LBMP,Zonal Losses,Zonal Price Version"
    yield from (f"{a.month}/{a.day}/{a:%y} {a.hour}:00,{a:%Z},CITY,617,{p},1.5,1" for a, _, p in rows)


def unsorted_items(rows):
    yield "INTERVALSTARTTIME_GMT,INTERVALENDTIME_GMT,OPR_DT,OPR_HR,OPR_INTERVAL,NODE,LMP_TYPE,POS,MW,GROUP"
    for a, b, p in sorted(rows, key=lambda row: row[2]):
        times = f"{utc(a):%Y-%m-%dT%H:%M:%S}-00:00,{utc(b):%Y-%m-%dT%H:%M:%S}-00:00,{a:%Y-%m-%d},{a.hour + 1}"
        yield from (f"{times},0,N1,{item},1,{own},1" for item, own in (("MCC", 0.5), ("LMP", p)))


def intensities(rows):
    yield "Datetime (UTC),Zone id,Carbon gCO₂eq/kWh (direct),Carbon gCO₂eq/kWh (Life cycle),Share"
    yield from (f"{utc(a):%Y-%m-%d %H:%M:%S},XY,1,{p},50" for a, _, p in rows)


def tonnes(rows):
    yield "time;price (EUR/MWh);emissions (t CO2/MWh)"
    yield from (f"{a:%d.%m.%Y %H:%M};3;{p / 1000:.5f}" for a, _, p in rows)


def nested_records(rows):
    data = [
        {"from": f"{utc(a):%Y-%m-%dT%H:%MZ}", "to": f"{utc(b):%Y-%m-%dT%H:%MZ}", "intensity": {"actual": p}}
        for a, b, p in rows
    ]
    yield json.dumps({"unit": "gCO2/kWh", "data": data})


LAYOUTS = [
    (intervals, BERLIN, 60, "EUR", {}),
    (intervals, BERLIN, 15, "EUR", {}),
    (labelled_intervals, BERLIN, 15, "EUR", {"tariff_column": "Sequence 1"}),
    (two_stamps, BERLIN, 60, "EUR", {"tariff_column": "nord"}),
    (date_begin_end, BERLIN, 15, None, {}),
    (titles_and_hours, BERLIN, 60, "EUR", {"tariff_column": "Z2"}),
    (offsets_newest_first, BERLIN, 60, "SEK", {}),
    (no_header, BERLIN, 30, "GBP", {"tariff_unit": "p/kWh"}),
    (records, BERLIN, 60, "EUR", {}),
    (row_a_day, BERLIN, 60, "EUR", {}),
    (numbered_periods, BERLIN, 30, "GBP", {}),
    (column_a_day, BERLIN, 60, "EUR", {}),
    (parts_of_dates, BERLIN, 60, "EUR", {}),
    (compact_dates, CHICAGO, 60, "USD", {}),
    (interval_ends, CHICAGO, 5, "$", {}),
    (hour_ending, CHICAGO, 60, "USD", {"tariff_column": "HUB_B"}),
    (two_clocks, CHICAGO, 60, "USD", {"tariff_column": "total_lmp"}),
    (zone_column, CHICAGO, 60, "USD", {}),
    (unsorted_items, CHICAGO, 60, "USD", {"tariff_column": "LMP"}),
    (intensities, BERLIN, 60, "kg", {"carbon_column": "life cycle"}),
    (tonnes, BERLIN, 60, "kg", {}),
    (nested_records, CHICAGO, 30, "kg", {}),
]


@pytest.fixture
def read(tmp_path):
    """One machine that draws 1 MW for two days, with the rates of some lines of text."""

    def reading(lines, kind="tariff", minutes=2880, **options):
        shop = Instance(
            [Stage("S", [Machine("M")])], [Job("J", {"M": Processing(minutes, 1000)})], time_unit="min"
        )
        hfsp.write_instance(shop, tmp_path / "shop.json")
        (tmp_path / "rates.csv").write_text("\n".join(lines), encoding="utf-8")
        options = {"start": "2026-06-03 00:00", "time_zone": "Europe/Berlin", **options}
        return hfsp.read(tmp_path / "shop.json", Layout(**{kind: tmp_path / "rates.csv"}, **options))

    return reading


@pytest.mark.parametrize("season", range(3))
@pytest.mark.parametrize(("layout", "zone", "minutes", "unit", "options"), LAYOUTS)
def test_a_megawatt_for_two_days_costs_the_sum_of_its_rows(
    read, layout, zone, minutes, unit, options, season
):
    day, kind = STARTS[zone][season], "carbon" if unit == "kg" else "tariff"
    rows = slots(day, zone, minutes)
    shop = read(layout(rows), kind, start=f"{day} 06:00", time_zone=zone.key, **options)
    verdict = hfsp.check(shop, [("J", "M", 0, 2880)])
    expected = sum(p for _, _, p in rows[360 // minutes : 3240 // minutes]) * minutes / 60
    assert (verdict.carbon if unit == "kg" else verdict.cost) == pytest.approx(expected, abs=1e-6)
    assert (getattr(shop, kind).unit, getattr(shop, kind).until) == (unit, len(rows) * minutes - 360)


JUNE = slots("2026-06-03", BERLIN)
AUTUMN = {"start": "2026-10-24 00:00"}


def plain(rows, header="time,price (EUR/MWh)"):
    return [header, *(f"{a:%Y-%m-%d %H:%M},{p}" for a, _, p in rows)]


@pytest.mark.parametrize(
    ("lines", "options", "words"),
    [
        (two_stamps(JUNE), {}, "several columns.*tariff_column='Nord"),
        (two_stamps(JUNE), {"tariff_column": "Original"}, "fits the columns"),
        (two_stamps(JUNE), {"tariff_column": "Süd"}, "no column of numbers named 'Süd'"),
        (hour_ending(JUNE), {}, "'SettlementPoint' holds 'HUB_A', 'HUB_B'.*tariff_column='HUB_A'"),
        (no_header(JUNE), {}, "does not name its unit.*tariff_unit"),
        (plain(JUNE, "time,price"), {"tariff_unit": "EUR"}, "takes a unit such as"),
        (plain(JUNE, "time (EST),price (EUR/MWh)"), {}, "may follow the clock in summer.*tariff_zone"),
        (
            plain(JUNE[:5] + JUNE[7:]),
            {},
            "row 7: there is no price from 2026-06-03 05:00 to 2026-06-03 07:00",
        ),
        (intervals([*JUNE[:5], (*JUNE[5][:2], "-"), *JUNE[6:]]), {}, "no price from 2026-06-03 05:00"),
        (intervals([(JUNE[0][0], JUNE[1][1], 4), *JUNE[1:]]), {}, "row 3: this row overlaps row 2"),
        (plain(JUNE[1:]), {}, "run from 2026-06-03 01:00 .* the plan starts at 2026-06-03 00:00"),
        (plain(JUNE), {"start": "2027-01-01 00:00"}, "the plan starts at 2027-01-01"),
        (plain(JUNE), {"horizon": "73h"}, "end at 2026-06-06 00:00, before the horizon.*horizon='2026-06-06"),
        (plain(JUNE), {"start": None}, "must know when the plan starts"),
        (intervals(JUNE), {"time_zone": None}, "times are in CET.*time_zone"),
        (plain(slots("2026-10-24", BERLIN)), {**AUTUMN, "time_zone": None}, "put back.*time_zone"),
        (plain(slots("2026-10-24", UTC)), AUTUMN, "no price from 2026-10-25 02:00.*tariff_zone"),
        (plain(slots("2026-03-28", UTC)), {"start": "2026-03-28 00:00"}, "does not exist.*tariff_zone"),
        ([*plain(JUNE), "2026-06-06 00:00,cheap"], {}, "row 74, column .*'cheap' is not a number"),
        (
            ["time,price (EUR/MWh)", "03/06/2026 00:00,1", "03/06/2026 01:00,2"],
            {},
            "two readings.*date_order",
        ),
        (intensities(JUNE), {"tariff_column": "direct"}, "does not name its unit"),
        (plain(JUNE[1:49]), {}, "may be when each row ends"),
        (["date,EUR/MWh", "46400,1", "46401,2"], {}, "46400 is no date"),
        (["a,b"], {}, "no row has a time and a number"),
        (['{"data": []}'], {}, "no list of records"),
    ],
)
def test_what_is_open_is_asked(read, lines, options, words):
    with pytest.raises(InputError, match=f"rates.csv: .*{words}"):
        read(lines, **options)


def test_the_user_is_told_what_was_read(read, caplog):
    read(intervals(JUNE))
    assert (
        "column 'Day-ahead Price [EUR/MWh]', in EUR/MWh, with times in CET/CEST: "
        "72 prices from 2026-06-03 00:00 to 2026-06-06 00:00" in caplog.text
    )


def test_a_zone_can_be_named(read):
    assert read(plain(JUNE), tariff_zone="UTC+3").tariff.rates[0] == (0, pytest.approx(price(1) / 1000))


def test_a_price_in_the_skipped_hour_is_named_and_left_out(read, caplog):
    lines = list(intervals(slots("2026-03-28", BERLIN)))
    right = read(lines, start="2026-03-28 00:00").tariff
    lines.insert(27, '"29.03.2026 02:00 - 29.03.2026 03:00","999","EUR"')
    assert read(lines, start="2026-03-28 00:00").tariff == right
    assert "2026-03-29 02:00 does not exist" in caplog.text


def test_hours_may_give_way_to_quarter_hours(read):
    rates = read(plain(JUNE + slots("2026-06-06", BERLIN, 15))).tariff
    assert ([since for since, _ in rates.rates[71:74]], rates.until) == ([4260, 4320, 4335], 8640)


def test_a_hole_after_the_horizon_ends_the_rates(read):
    assert read(plain(JUNE[:60] + JUNE[62:]), horizon="50h").tariff.until == 3600


def test_no_plan_runs_past_the_end_of_the_data(read):
    shop = read(plain(JUNE[:50]))
    assert "after the last known rate" in hfsp.check(shop, [("J", "M", 180, 3060)]).violations[0]
    assert hfsp.solve(shop, "cpsat", threads=1, max_points=2).instance.horizon == 3000
    with pytest.raises(InputError, match="known up to time 3000"):
        hfsp.solve(shop, horizon="51h")


def test_the_commands_take_a_file(cli, read, tmp_path):
    expected = read(two_stamps(JUNE), tariff_column="Nord").tariff
    document = json.loads((tmp_path / "shop.json").read_text())
    document |= {"format": "hfsp-instance/2", "objectives": ["makespan", "cost"], "start": "2026-06-03T00:00"}
    (tmp_path / "shop.json").write_text(json.dumps(document))
    for name in ("new.json", "new.xlsx"):
        cli("convert", "shop.json", name, "--tariff", "rates.csv", "--tariff-column", "Nord")
        assert hfsp.read(tmp_path / name).tariff == expected
    before = (tmp_path / "rates.csv").read_bytes()
    cli("convert", "example", "rates.csv", "--tariff", "rates.csv")
    assert (tmp_path / "rates.csv").read_bytes() == before
