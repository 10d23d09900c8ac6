import shlex

import pytest

from hfsp.shop.options import in_command, layout_option, option


@pytest.mark.parametrize(
    ("values", "flags", "keywords"),
    [
        ({"time_limit": 60}, "--time-limit 60", "time_limit=60"),
        ({"stages": ...}, "--stages", "stages=..."),
        ({"ends": True, "stages": [2, 1]}, "--ends --stages 2,1", "ends=True, stages=[2, 1]"),
        ({"columns": {"time": "run 1"}}, '--column "time=run 1"', "columns={'time': 'run 1'}"),
        ({"ignore": ["a", "b"]}, "--ignore a --ignore b", "ignore=['a', 'b']"),
        ({"objectives": ("a", "b")}, "--objectives a,b", "objectives=('a', 'b')"),
    ],
)
def test_an_option_is_named_as_its_reader_types_it(values, flags, keywords):
    with in_command():
        assert option(**values) == layout_option(**values) == flags
    assert (option(**values), layout_option(**values)) == (keywords, f"Layout({keywords})")


@pytest.mark.parametrize("name", ["Due date", 'say "x"', "it's $5", "a;b", "(kW)"])
def test_a_flag_survives_the_shell(name):
    with in_command():
        assert shlex.split(option(ignore=[name])) == ["--ignore", name]
