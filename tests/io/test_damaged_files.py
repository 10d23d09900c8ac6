import gc
import random
import re
from pathlib import Path

import pytest

import hfsp
from hfsp import InputError
from hfsp.io.instance_json import instance_to_json
from hfsp.io.json_text import dump_json
from tests.shops import demo_shop

ODD = [
    b"",
    b"0",
    b"-1",
    b"1e999",
    b"9" * 400,
    b'"',
    b",",
    b"\n",
    b"\0",
    b"\xff",
    b"[",
    b"null",
    b"job",
    b"1,5",
]


@pytest.mark.parametrize("name", ["a.json", "a.csv", "a.xlsx", "a.fjs", "a.txt"])
def test_a_damaged_file_gives_a_shop_or_a_message_that_names_it(name, read_text, tmp_path):
    times_only = read_text("3 2\n2 1\n4 5 6\n7 8 9\n")
    hfsp.write_instance(times_only if Path(name).suffix in (".fjs", ".txt") else demo_shop(), tmp_path / name)
    whole, chance = (tmp_path / name).read_bytes(), random.Random(0)
    for word in chance.choices(list(re.finditer(rb"\w+", whole)), k=150):
        try:
            shop = read_text(whole[: word.start()] + chance.choice(ODD) + whole[word.end() :], name)
        except InputError as error:
            assert f"{name}: " in str(error)
        else:
            assert shop.jobs


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [("\n]\n}", ",\n]\n}", "remove the comma"), ("{\n", "// mine\n{\n", "JSON has no comments")],
)
def test_common_slips_in_json_are_named(old, new, expected, read_text):
    text = dump_json(instance_to_json(demo_shop())).replace("\n ]", "\n]")
    with pytest.raises(InputError, match=expected):
        read_text(text.replace(old, new), "a.json")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le"])
def test_json_opens_in_any_unicode_encoding(encoding, read_text):
    assert read_text(dump_json(instance_to_json(demo_shop())).encode(encoding), "a.json") == demo_shop()


def test_a_refusal_leaves_the_garbage_collector_on(read_text):
    with pytest.raises(InputError):
        read_text("job\n")
    assert gc.isenabled()
