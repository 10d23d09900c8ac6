"""Shops that load by name: the paper's 20 cases, regenerated, and the JSON files in this folder."""

from dataclasses import replace
from pathlib import Path

from hfsp.io.instance_json import instance_from_json
from hfsp.io.json_text import parse_json
from hfsp.shop.errors import InputError, shown, suggestion
from hfsp.shop.generator import generate
from hfsp.shop.instance import Instance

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


def example_names() -> list[str]:
    """The names that `hfsp.read` and the commands take in place of a file."""
    return [*_FILES, *PAPER_CASES]


def load_example(name: str) -> Instance:
    if name in _FILES:
        return instance_from_json(parse_json(_FILES[name].read_text(encoding="utf-8")))
    if name not in PAPER_CASES:
        raise InputError(f"there is no example {shown(name)}; {suggestion(name, example_names())}")
    jobs, case = PAPER_CASES[name]
    shop = generate(jobs, 5, _NARROW_LAYOUTS.get(name), seed=100 * jobs + case, name=name)
    return replace(
        shop, description="Regenerated with the ranges of Song (2022), whose own data are unpublished."
    )
