"""A program written against a release keeps working. New things may only be added after the old."""

import copy
import json

import pytest

import hfsp
from tests.promises.interface import interface
from tests.shops import DATA, demo_shop

RELEASED = json.loads((DATA / "released" / "interface.json").read_text(encoding="utf-8"))
TODAY = interface()
MODEL_ATTRIBUTES = "model", "makespan", "energy", "horizon"


def parameter_breaks(old, new):
    """A parameter is [name, kind] or [name, kind, default]."""
    places = {parameter[0]: place for place, parameter in enumerate(new)}
    for place, parameter in enumerate(old):
        name, kind = parameter[:2]
        if name not in places:
            yield f"{name} is gone"
        elif new[places[name]][: len(parameter)] != parameter:  # a required one may gain a default
            yield f"{parameter} became {new[places[name]]}"
        elif kind.startswith("POSITIONAL") and places[name] != place:
            yield f"{name} has moved"
    known = {parameter[0] for parameter in old}
    for name, kind, *default in new:
        if name not in known and not default and not kind.startswith("VAR"):
            yield f"{name} is new and has no default"


def name_breaks(old, new):
    yield from parameter_breaks(old.get("parameters", []), new.get("parameters", []))
    if old.get("tuple") != new.get("tuple"):
        yield f"it no longer unpacks to {old.get('tuple')}"
    if new.get("fields", [])[: len(old.get("fields", []))] != old.get("fields", []):
        yield f"its fields no longer begin with {old['fields']}"
    yield from (f"it is no {base}" for base in old.get("bases", []) if base not in new.get("bases", []))
    members = dict.fromkeys(new.get("fields", [])) | new.get("members", {})
    for member, parameters in old.get("members", {}).items():
        if member not in members or (parameters is None) != (members[member] is None):
            yield f"the member {member} is gone"
        elif parameters:
            yield from (f"{member}: {fault}" for fault in parameter_breaks(parameters, members[member]))


def takes_as_much(old, new):
    """An option may come to take text, such as `2 d`, where it took a number."""
    return (
        new["type"] in (old["type"], "str")
        and new["many"] >= old["many"]
        and new["required"] <= old["required"]
        and (old["required"] or new["default"].strip("'") == old["default"].strip("'"))
    )


def command_breaks(old, new):
    before, now = ({**dict(enumerate(shape["arguments"])), **shape["options"]} for shape in (old, new))
    for key, shape in before.items():
        if key not in now or not takes_as_much(shape, now[key]):
            yield f"{key}: {shape} became {now.get(key)}"
    yield from (f"{key} is new and required" for key in now if key not in before and now[key]["required"])


@pytest.mark.parametrize("name", RELEASED["names"])
def test_a_released_name_is_as_it_was(name):
    assert not list(name_breaks(RELEASED["names"][name], TODAY["names"][name]))


@pytest.mark.parametrize("name", RELEASED["commands"])
def test_a_released_command_takes_its_flags(name):
    assert not list(command_breaks(RELEASED["commands"][name], TODAY["commands"][name]))


@pytest.mark.parametrize("kind", ["MilpModel", "CpSatModel"])
def test_the_models_keep_the_attributes_that_only_an_object_shows(kind):
    model = getattr(hfsp, kind)(demo_shop())
    assert [name for name in MODEL_ATTRIBUTES if getattr(model, name, None) is None] == []


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("solve", lambda shape: shape["parameters"].pop()),
        ("solve", lambda shape: shape["parameters"].insert(1, ["new", "POSITIONAL_OR_KEYWORD", "0"])),
        ("solve", lambda shape: shape["parameters"].append(["new", "KEYWORD_ONLY"])),
        ("solve", lambda shape: shape["parameters"][1].__setitem__(2, "'cpsat'")),
        ("Operation", lambda shape: shape["tuple"].append("new")),
        ("Job", lambda shape: shape["fields"].reverse()),
        ("MilpModel", lambda shape: shape["members"].pop("write")),
        ("InputError", lambda shape: shape["bases"].remove("ValueError")),
    ],
)
def test_a_break_is_seen(name, change):
    change(changed := copy.deepcopy(RELEASED["names"][name]))
    assert list(name_breaks(RELEASED["names"][name], changed))


def test_a_lost_flag_is_seen():
    changed = copy.deepcopy(RELEASED["commands"]["solve"])
    del changed["options"]["-o"]
    assert len(list(command_breaks(RELEASED["commands"]["solve"], changed))) == 1
