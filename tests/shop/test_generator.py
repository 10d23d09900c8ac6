import pytest

import hfsp


def test_values_fill_the_papers_ranges():
    shop = hfsp.generate(40, 20, 5, seed=1)
    works = [work for job in shop.jobs for work in job.processing.values()]
    assert {work.time for work in works} == set(range(10, 31))
    assert {work.power for work in works} == set(range(5, 11))
    assert {machine.standby_power for machine in shop.machines} == set(range(1, 6))
    assert {machine.switch_energy for machine in shop.machines} == set(range(20, 31))


def test_a_seed_gives_one_shop():
    assert hfsp.generate(5, seed=3) == hfsp.generate(5, seed=3)
    assert hfsp.generate(5, seed=3).jobs != hfsp.generate(5, seed=4).jobs


def test_the_twenty_cases_load_by_name_and_say_that_they_are_regenerated():
    cases = [hfsp.read(name) for name in hfsp.example_names() if name.startswith("j")]
    assert [len(case.jobs) for case in cases] == [15] * 5 + [20] * 10 + [30] * 5
    assert all(case.description.startswith("Regenerated") for case in cases)
    assert [len(stage.machines) for stage in hfsp.read("j20c5a2").stages] == [1, 2, 3, 1, 2]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((0,), "at least 1"),
        ((3, 2, [1, 2, 3]), "counts for 3"),
        ((10**9,), "too large"),
        ((5, 10**9), "too large"),
        (("5",), "jobs must be a whole number, not '5'"),
        ((5, 2.5), "stages must be a whole number"),
        ((5, 2, "2,2"), "machines must be a whole number"),
        ((5, 2, [1, None]), "each count of machines"),
    ],
)
def test_impossible_sizes_are_refused(arguments, cause):
    with pytest.raises(hfsp.InputError, match=cause):
        hfsp.generate(*arguments)
