"""Shops that load by name: the paper's 20 cases, regenerated, and the JSON files in this folder."""

from dataclasses import replace
from pathlib import Path

from hfsp.io.instance_json import instance_from_json
from hfsp.io.json_text import parse_json
from hfsp.shop.errors import InputError, shown, suggestion
from hfsp.shop.generator import generate
from hfsp.shop.instance import Instance, Rates

PAPER_CASES = {
    f"j{jobs}c5a{case}": (jobs, case)
    for jobs, cases in ((15, 5), (20, 10), (30, 5))
    for case in range(1, cases + 1)
}
# The paper gives the layout of j20c5a2, and says only that the other four have single machines.
_NARROW_LAYOUTS = {
    "j20c5a1": (2, 1, 3, 2, 2),
    "j20c5a2": (1, 2, 3, 1, 2),
    "j20c5a3": (3, 2, 1, 2, 3),
    "j20c5a4": (2, 3, 2, 1, 1),
    "j20c5a5": (2, 2, 3, 3, 1),
}
_FILES = {path.stem: path for path in sorted(Path(__file__).parent.glob("*.json"))}
_WITH_TARIFF = "plant-week-tariff"
# By the hour of the day at which each rate begins: EUR and kg for a kWh. Sunshine makes midday cheap.
_PRICES = {6: 0.24, 7: 0.38, 10: 0.16, 15: 0.24, 17: 0.42, 20: 0.24, 22: 0.14}
_INTENSITIES = {6: 0.42, 10: 0.28, 15: 0.46, 21: 0.38}


def example_names() -> list[str]:
    """The names that `hfsp.read` and the commands take in place of a file."""
    return [*_FILES, _WITH_TARIFF, *PAPER_CASES]


def load_example(name: str) -> Instance:
    if name in _FILES:
        return instance_from_json(parse_json(_FILES[name].read_text(encoding="utf-8")))
    if name == _WITH_TARIFF:
        return replace(
            load_example("plant-week"),
            name=name,
            description="The week of plant-week, with made-up prices and carbon that change by the hour.",
            objectives=("makespan", "cost"),
            tariff=_daily(_PRICES, "EUR"),
            carbon=_daily(_INTENSITIES, "kg"),
        )
    if name not in PAPER_CASES:
        raise InputError(f"there is no example {shown(name)}; {suggestion(name, example_names())}")
    jobs, case = PAPER_CASES[name]
    shop = generate(jobs, 5, _NARROW_LAYOUTS.get(name), seed=100 * jobs + case, name=name)
    return replace(
        shop, description="Regenerated with the ranges of Song (2022), whose own data are unpublished."
    )


def _daily(by_hour: dict[int, float], unit: str) -> Rates:
    """In minutes from 6:00, when the week starts."""
    return Rates([((hour - 6) * 60, rate) for hour, rate in by_hour.items()], 1440, unit)
