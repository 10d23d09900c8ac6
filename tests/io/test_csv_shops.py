import pytest

from hfsp import InputError, Layout, Processing
from hfsp.shop.survey import same_shop
from tests.shops import demo_shop

CLEAN = """job,stage,machine,time,power,standby_power,switch_energy
Shaft,Turning,T1,12,6,2,25
Shaft,Turning,T2,9,9,3,20
Shaft,Grinding,G1,14,5,4,30
"""
HEADER, BODY = CLEAN.split("\n", 1)
SHORT = "job,stage,machine,time\n"

SAME_AS_CLEAN = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "semicolons": CLEAN.replace(",", ";"),
    "declared delimiter": "sep=;\n" + CLEAN.replace(",", ";"),
    "decimal commas": CLEAN.replace(",", ";").replace(";12;", ";12,0;"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "titles": "Week 12; hall 2, draft\n\nAll jobs,,,,,,\n" + CLEAN,
    "empty rows and columns": "".join(f",{line.replace(',', ',,', 1)},\n,,,\n" for line in CLEAN.split()),
    "spaces and case": " JOB , Stage,Machine ,TIME,Power,Standby Power,switch-energy\n"
    + BODY.replace(",", " , "),
    "other names": "Part,Process,Resource,Duration,Working power,Idle power,On/off energy\n" + BODY,
    "Chinese names": "工件,工序,机器,加工时间,加工功率,待机功率,开关机能耗\n" + BODY,
    "float noise": CLEAN.replace(",12,", ",12.000000000000002,"),
    "quoted": "\n".join(",".join(f'"{cell}"' for cell in line.split(",")) for line in CLEAN.split()),
    "header repeated": CLEAN.replace("Shaft,Grinding", f"{HEADER}\nShaft,Grinding"),
    "full-width digits": CLEAN.replace(",14,", ",１４,"),
}


@pytest.mark.parametrize("form", SAME_AS_CLEAN)
def test_files_as_people_save_them_give_the_same_shop_without_a_notice(form, read_text, caplog):
    assert same_shop(read_text(SAME_AS_CLEAN[form]), demo_shop())
    assert not caplog.text


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *((name, "cp1252") for name in ("Größe", "Fräsen", "GRÖßE", "Pièce à 5 €", "Peça ação", "Öl")),
        *((name, "gbk") for name in ("齿轮", "A轴", "轴")),
    ],
)
def test_a_code_page_is_recognised_and_named(name, encoding, read_text, caplog):
    assert read_text(CLEAN.replace("Shaft", name).encode(encoding)).jobs[0].name == name
    assert ("GBK" if encoding == "gbk" else "Windows-1252") in caplog.text


def test_the_user_can_name_the_encoding(read_text):
    assert read_text(CLEAN.replace("Shaft", "Вал").encode("cp1251"), encoding="cp1251").jobs[0].name == "Вал"


@pytest.mark.parametrize("name", ["=1+1", "007", "</script><b>", "'quoted", "1e3", "NA"])
def test_names_in_a_hand_written_file_stay_as_written(name, read_text):
    assert read_text(CLEAN.replace("Shaft", name)).jobs[0].name == name


def test_every_optional_field_is_a_column_and_may_be_given_once(read_text):
    shop = read_text(
        "job,stage,machine,time,release,family,transport_time,min_off_time,base_power,time_unit\n"
        "A,Cut,C1,5,2,steel,,4,1.5,minutes\nA,Paint,P1,6,,,3,,,\nB,,C1,7,,,,4,,\n"
    )
    assert (shop.jobs[0].release, shop.jobs[0].family, shop.jobs[1].family) == (2, "steel", None)
    assert (shop.stages[1].transport_time, shop.machines[0].min_off_time) == (3, 4)
    assert (shop.base_power, shop.time_unit) == (1.5, "min")


@pytest.mark.parametrize("time", ["", "-", "0", "–"])
def test_a_job_does_not_run_where_it_has_no_time(time, read_text):
    shop = read_text(f"{SHORT}A,Cut,C1,{time}\nA,Cut,C2,3\n")
    assert (list(shop.jobs[0].processing), len(shop.machines)) == (["C2"], 2)


@pytest.mark.parametrize(
    ("listed", "route"),
    [
        ("2 10 1", "1 2 10"),
        ("S2 S10 S1", "S1 S2 S10"),
        ("Oven2 Mill1", "Oven2 Mill1"),
        ("5-axis 3D", "5-axis 3D"),
    ],
)
def test_stages_go_by_number_or_else_by_first_appearance(listed, route, read_text):
    shop = read_text(SHORT + "".join(f"A,{stage},on {stage},1\n" for stage in listed.split()))
    assert [stage.name for stage in shop.stages] == route.split()


def test_units_in_headers_set_the_time_unit_and_are_converted(read_text):
    shop = read_text(
        "job,stage,machine,Time (min),Power [W],release_h,switch energy (MJ)\nA,S,M,3,1500,0.5,3.6\n"
    )
    assert (shop.time_unit, shop.jobs[0].release, shop.machines[0].switch_energy) == ("min", 30, 1)
    assert shop.jobs[0].processing == {"M": Processing(3, 1.5)}


@pytest.mark.parametrize(
    ("times", "layout", "expected"),
    [
        (["1,250", "2,5"], {}, [1.25, 2.5]),
        (["1.250", "2,5"], {}, [1250, 2.5]),
        (["1.250", "2.5"], {}, [1.25, 2.5]),
        (["1 250,5", "1.250,5"], {}, [1250.5, 1250.5]),
        (["1,250", "2"], {"decimal": "."}, [1250, 2]),
    ],
)
def test_other_numbers_or_the_user_settle_the_decimal_mark(times, layout, expected, read_text):
    shop = read_text("job;stage;machine;time\nA;S;M1;{}\nA;S;M2;{}\n".format(*times), **layout)
    assert [work.time for work in shop.jobs[0].processing.values()] == expected


def test_times_by_stage_mean_identical_machines(read_text):
    shop = read_text("job,stage,time\nA,Cut,5\nA,Paint,7\n", stages=[2, 1])
    assert {m: w.time for m, w in shop.jobs[0].processing.items()} == {"Cut-1": 5, "Cut-2": 5, "Paint": 7}


def test_a_row_of_equal_numbers_is_data(read_text):
    assert len(read_text(SHORT + "2,1,1,4\n1,1,1,1\n").jobs) == 2


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (CLEAN + "Total,,,35,,,\n", "row 5: 'Total' below the table"),
        (CLEAN + "Axle,Turning,T1,3\n", "row 5: the row is shorter"),
        (CLEAN + "Axle,Turning,T1,3,,,\n", "row 5: an operation has no power"),
        (CLEAN + "shaft,Turning,T1,3,1,,\n", "'shaft' and 'Shaft' are read as two jobs"),
        (CLEAN.replace(",power", ",power (kW)"), "Layout(time_unit=...)"),
        (SHORT + "A,Bend,B,1\nA,Cut,C,1\nA,Dry,D,1\n", "listed in alphabetical order"),
    ],
)
def test_nothing_is_dropped_or_guessed_in_silence(text, expected, read_text, caplog):
    read_text(text)
    assert expected in caplog.text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (CLEAN.replace(",12,", ",abc,"), "row 2, column D ('time'): 'abc' is not a number"),
        (CLEAN.replace(",12,", ",nan,"), "'nan' is not a number"),
        (CLEAN.replace(",12,", ",1e999,"), "must be a finite number"),
        (CLEAN.replace(",12,", ",12 min,"), "has no unit, but other times have one"),
        (CLEAN.replace(",12,", ",-12,"), "row 2, column D ('time'): time must not be negative"),
        (CLEAN.replace(",12,", ',"1,200",'), "'1,200' may mean 1.2 or 1200"),
        (CLEAN.replace(",", ";").replace(";12;", ";1.200;"), "Layout(decimal="),
        (CLEAN.replace(",12,", ",12,5,"), "row 2: the row has 8 cells, but the header has 7"),
        (CLEAN.replace("Shaft,Turning,T2", '"Shaft,Turning,T2'), "row 3: a quotation mark is left open"),
        (CLEAN + "Axle,Turning,T1,3,1,7,25\n", "standby_power of machine 'T1' is 7 here, but 2 in row 2"),
        (CLEAN + "Axle,Grinding,T1,3,1,2,25\n", "the stage of machine 'T1' is 'Grinding' here"),
        (CLEAN + "Shaft,Turning,T1,13,6,2,25\n", "job 'Shaft' comes to 'T1' again, after row 2"),
        (CLEAN + ",Turning,T1,3,1,2,25\n", "row 5, column A ('job'): the row gives a time, but no job"),
        (CLEAN + "Axle,Turning,T1,-,1,2,25\n", "job 'Axle' has no time above 0"),
        (
            CLEAN.replace("time", "Dauer"),
            "no column for the time. Add or rename it, or name it with Layout(columns=",
        ),
        (CLEAN.replace("time", "time (weeks)"), "'weeks' is no unit"),
        (CLEAN.replace("power", "duration", 1), "both seem to give the time"),
        ("job,machine,time\nA,M1,1\nA,M2,1\n", "Layout(flow_shop=True)"),
        ("a,b\nx,1\n", "Layout(matrix_rows=...)"),
        (SHORT, "no rows below the header"),
        (",,,\n", "every cell is empty"),
        (b"\xd0\xcf\x11\xe0\0\0", "save it as .xlsx"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\x0d", "not"),
    ],
)
def test_a_message_names_file_place_and_cause(text, expected, read_text):
    with pytest.raises(InputError, match=r"shop\.csv: ") as refusal:
        read_text(text)
    assert expected in str(refusal.value)


def test_the_user_can_name_a_column_and_choose_between_two(read_text):
    text = CLEAN.replace("job", "Auftrag").replace("power", "duration", 1)
    shop = read_text(text, columns={"job": "auftrag", "time": "duration"})
    assert shop.jobs[0].processing["T1"] == Processing(6)
    with pytest.raises(InputError, match=r"no column 'Auftrg' for the job; did you mean 'Auftrag'\?"):
        read_text(text, columns={"job": "Auftrg"})


def test_the_time_unit_must_agree_with_the_file(read_text):
    assert read_text(CLEAN, time_unit="Hours").time_unit == "h"
    with pytest.raises(
        InputError, match=r"the time unit is 'min' here, but Layout\(time_unit=...\) says 'h'"
    ):
        read_text(CLEAN.replace("time", "time (min)"), time_unit="h")


@pytest.mark.parametrize(
    "given",
    [
        {"stages": "3,3"},
        {"stages": [0]},
        {"columns": {"tiem": "x"}},
        {"sheets": ["x"]},
        {"time_unit": "weeks"},
    ],
)
def test_a_bad_layout_is_refused(given):
    with pytest.raises(InputError):
        Layout(**given)


def test_a_fields_own_name_beats_its_other_names(read_text, caplog):
    assert read_text("product,job,stage,machine,time\nGear,A,S,M,1\n").jobs[0].name == "A"
    assert "column A ('product') is not used" in caplog.text


@pytest.mark.parametrize("twin", ["Fräse\xa01", "Fra\u0308se 1"])
def test_names_that_look_the_same_are_the_same(twin, read_text):
    shop = read_text(f"{SHORT}A,Fräse 1,Fräse 1,1\nA,Oven,O,1\nB,{twin},{twin},2\n")
    assert (list(shop.jobs[1].processing), len(shop.stages)) == (["Fräse 1"], 2)


def test_one_stray_byte_does_not_turn_utf8_into_a_code_page(read_text):
    with pytest.raises(InputError, match="line 5: this is not valid UTF-8"):
        read_text(CLEAN.replace("Shaft", "Größe").encode() + b"\xe9,Turning,T1,1,1,,\n")


def test_an_odd_column_among_numbered_jobs_is_pointed_out(read_text, caplog):
    read_text("machine,stage,J1,J2,extra\nM1,Cut,4,5,1.2\n")
    assert "read as a job, also 'extra'" in caplog.text
