import pytest

import hfsp

TAILLARD = (
    "number of jobs, number of machines, initial seed :\r\n 3 2 99\r\nprocessing times :\r\n{}\r\n4 5 6\r\n"
)


@pytest.fixture
def read(tmp_path):
    def from_text(text, part=""):
        (tmp_path / "shop").write_bytes(text.encode())
        return hfsp.read(f"{tmp_path / 'shop'}{part}")

    return from_text


def times(shop):
    return [[work.time for work in job.processing.values()] for job in shop.jobs]


@pytest.mark.parametrize(
    "text",
    [
        "3\t2\n2\t1\n1 2 3\n4 5 6\n",
        "3\n2\n2 1\n1 4\n2 5\n3 6\n",
        "3 3 1.5\n2 2 1 1 2 1 1 3 4\n2 2 1 2 2 2 1 3 5\n2 2 1 3 2 3 1 3 6\n",
        "3 3\n2 2 2 1 3 1 1 1 4\n2 2 2 2 3 2 1 1 5\n2 2 2 3 3 3 1 1 6\n",
    ],
    ids=["carlier-neron", "naderi", "fjsplib", "fjsplib with machines out of order"],
)
def test_the_format_is_told_by_content(read, text):
    shop = read(text)
    assert [len(stage.machines) for stage in shop.stages] == [2, 1]
    assert times(shop) == [[1, 1, 4], [2, 2, 5], [3, 3, 6]]


def test_a_number_picks_from_a_taillard_file(read):
    text = TAILLARD.format("1 2 3") + TAILLARD.format("7 8 9")
    assert times(read(text, "#2")) == [[7, 4], [8, 5], [9, 6]]
    with pytest.raises(hfsp.InputError, match="no #3: the file holds 2 shops"):
        read(text, "#3")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2 2 1\n2 1 1 5 1 2 5\n2 1 2 5 1 1 5\n", "no flow shop: jobs pass machines in different orders"),
        ("1 2 1\n2 2 1 5 2 5 1 2 5\n", "no flow shop: operations 1 and 2 of job 1 use the same group"),
        ("3 2\n2 1\n1 2 3\n4 5\n", "line 4: expected 3 numbers"),
        ("3\n2\n2 1\n1 4\n2 x\n3 6\n", "line 5: 'x' is not a number"),
    ],
)
def test_what_is_wrong_is_named(read, text, message):
    with pytest.raises(hfsp.InputError, match=message):
        read(text)


GATES = [[4, 6], [9, 2], [3, 8]]
LIBRARY = (
    " instance {0}\n +++++++++++++\n Our {0} 3x2 instance\n 3 2\n 0 4 1 6\n 0 9 1 2\n 0 {1} 1 8\n ++++\n"
)


@pytest.mark.parametrize(
    "text",
    [
        "3 2\n0 4 1 6\n0 9 1 2\n0 3 1 8\n",
        "3\t2\r\n\t1\t4\t2\t6\r\n\t1\t9\t2\t2\r\n\t1\t3\t2\t8\r\n",
        "3 2\n1 4 0 6\n1 9 0 2\n1 3 0 8",
        "This file holds 1 shop.\n\n" + LIBRARY.format("one", 3) + " END OF DATA\n",
    ],
    ids=["from 0", "from 1", "the second machine first", "with titles"],
)
def test_pairs_of_machine_and_time_are_read(read, text):
    shop = read(text)
    assert times(shop) == GATES
    assert [list(job.processing) for job in shop.jobs] == [[m.name for m in shop.machines]] * 3


def test_a_number_picks_from_a_file_of_pairs(read, caplog):
    text = LIBRARY.format("one", 3) + LIBRARY.format("two", 7)
    assert (times(read(text))[2], times(read(text, "#2"))[2]) == ([3, 8], [7, 8])
    assert "holds 2 shops" in caplog.text


@pytest.mark.parametrize(
    "text", ["3 2\n4 9 3\n6 2 8\n", "3 2 8736 21 19\n4 6\n9 2\n3 8\n", "3\n2\n4\t6\t\n9\t2\t\n3\t8\t\n"]
)
def test_counts_above_a_matrix_tell_which_way_it_goes(read, text, caplog):
    text = text.replace("4\t6", "40\t6")  # a first line of small numbers may count machines
    assert times(read(text))[1:] == GATES[1:]
    assert "one machine a stage" in caplog.text


@pytest.mark.parametrize(
    "text", ["4 9 3\n6 2 8\n", "  4.0   9.0   3.0\r\n\r\n  6.0   2.0   8.0\r\n", "4\t9\t3\t\n6\t2\t8\t"]
)
def test_a_bare_matrix_is_read_as_the_user_says(text, read_text):
    with pytest.raises(hfsp.InputError, match=r"matrix.rows"):
        read_text(text, "a.txt")
    assert times(read_text(text, "a.txt", matrix_rows="machines", stages=[1, 1])) == GATES


@pytest.mark.parametrize("text", ["2 2\n4 6\n9 2\n", "3 2\n4 6\n9 2\n3 8\n", "3 3\n4 6 1\n9 2 1\n3 8 1\n"])
def test_counts_that_leave_a_doubt_are_asked_about(text, read_text):
    with pytest.raises(hfsp.InputError, match=r"matrix.rows"):
        read_text(text, "a.txt")


def test_the_counts_above_a_square_matrix_are_no_times(read_text):
    shop = read_text("3 3\n4 6 1\n9 2 1\n3 8 1\n", matrix_rows="jobs", stages=[1, 1, 1])
    assert times(shop) == [[*row, 1] for row in GATES]


@pytest.mark.parametrize(
    ("text", "due"),
    [
        ("3\n2\n20\t0\t15\t\n4\t6\t\n9\t2\t\n3\t8\t\n", [20, 0, 15]),
        ("2\n2\n900 700\n4 6\n9 2\n", [900, 700]),
        ("2\r\n2\r\ndue 12 30\r\n4 6\r\n9 2\r\n", [12, 30]),
        ("2\n2\nmachines 12 30\n4 6\n9 2\n", [None, None]),
        ("2\n2\n3 1\n4 6\n9 2\n", [None, None]),
    ],
)
def test_a_line_of_due_dates_is_not_lost(read, text, due):
    assert [job.due for job in read(text).jobs] == due


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2 2\n0 4 1 6\n1 9 0 2\n", "no flow shop: jobs pass machines in different orders"),
        ("2 2\n0 4 1 6\n0 9 0 2\n", "line 3: .* each machine once"),
        ("3 2\n0 4 1 6\n0 9 1 2\n", "ends where the machines and times of job 3"),
        ("4 9 3 7 1 1\n6 2 8 1 1\n", "line 2: expected 6 numbers"),
        ("2\n2\n12 30\n4 6\n9 2\n", "line 3: .* machines of each stage, or the due date"),
        ("2\n1\n30\n40\n", "ends where the times of job 2"),
        ("3\n2\n2 1\n4 6\n9 2\n", "line 3: .* the last job is missing"),
    ],
)
def test_text_that_fits_no_format_or_two_is_refused(read, text, message):
    with pytest.raises(hfsp.InputError, match=message):
        read(text)


def test_a_shop_with_due_dates_is_not_written_without_them(read, tmp_path):
    with pytest.raises(hfsp.InputError, match="due dates"):
        hfsp.write_instance(read("2\n2\n900 700\n4 6\n9 2\n"), tmp_path / "a.txt")
