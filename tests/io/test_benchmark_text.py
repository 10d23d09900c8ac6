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
