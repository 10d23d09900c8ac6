"""JSON text to plain values and back, with messages that name the place."""

import json
from collections.abc import Collection
from typing import Any

import numpy as np

from hfsp.shop.errors import InputError, shown, suggestion
from hfsp.shop.limits import MAX_JSON_VALUES, MAX_NESTING

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{},'))


def parse_json(text: str) -> Any:
    _require_bounded(text)
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: broken JSON: {_cause(error)}") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a number has thousands of digits") from None


def json_object(value: Any, required: Collection[str], optional: Collection[str] | None) -> dict[str, Any]:
    """An object with the `required` keys. Keys beyond `optional` are an error, unless that is None."""
    if not isinstance(value, dict):
        raise InputError(f"expected an object {{...}}, found {shown(value)}")
    for key in value:
        if optional is not None and key not in required and key not in optional:
            raise InputError(f"unknown key {shown(key)}; {suggestion(key, [*required, *optional])}")
    for key in required:
        if key not in value:
            raise InputError(f"the key {key!r} is missing")
    return value


def json_list(value: Any, what: str) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"{what} must be a list [...], not {shown(value)}")
    return value


def require_format(document: Any, expected: str) -> None:
    """Refuse a document of another kind or of a newer version. One that names no format passes."""
    found = document.get("format", expected) if isinstance(document, dict) else expected
    kind, _, version = str(found).partition("/")
    own_kind, _, own_version = expected.partition("/")
    if kind == own_kind and version in map(str, range(1, int(own_version) + 1)):
        return
    if kind == own_kind and version.isdecimal() and float(version) > int(own_version):
        raise InputError(
            f"the format {shown(found)} is newer than this hfsp reads ({expected}); upgrade hfsp"
        )
    raise InputError(f"expected the format {expected!r}, found {shown(found)}")


def dump_json(value: Any, depth: int = 2, indent: str = "") -> str:
    """JSON with one item a line down to `depth`: easy to read and compare, and still compact."""
    if depth == 0 or not value or not isinstance(value, dict | list):
        return json.dumps(value, ensure_ascii=False, allow_nan=False)
    inner = indent + " "
    if isinstance(value, list):
        items, brackets = [dump_json(item, depth - 1, inner) for item in value], "[]"
    else:
        items, brackets = (
            [f"{dump_json(k)}: {dump_json(v, depth - 1, inner)}" for k, v in value.items()],
            "{}",
        )
    return f"{brackets[0]}\n{inner}" + f",\n{inner}".join(items) + f"\n{indent}{brackets[1]}"


def _cause(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos :]
    if before.endswith(",") and after.startswith(("]", "}")):
        return "remove the comma before this bracket"
    return "JSON has no comments" if after.startswith(("//", "/*", "#")) else error.msg


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                owner = f"the object named {shown(found['name'])}" if "name" in found else "one object"
                raise InputError(f"the key {shown(key)} stands twice in {owner}")
            seen.add(key)
    return found


def _require_bounded(text: str) -> None:
    """Count values and nesting before the parser spends memory on them."""
    unescaped = text.encode("utf-8", "replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(unescaped.translate(None, _NOT_STRUCTURE), np.uint8)
    quote = marks == ord('"')
    marks = marks[~(quote | np.logical_xor.accumulate(quote))]
    if len(marks) > 2 * MAX_JSON_VALUES or np.count_nonzero(marks == ord(",")) > MAX_JSON_VALUES:
        raise InputError(f"the JSON holds more values than the limit of {MAX_JSON_VALUES:,}")
    steps = np.isin(marks, tuple(b"[{")).astype(np.int8) - np.isin(marks, tuple(b"]}"))
    if np.cumsum(steps, dtype=np.int32).max(initial=0) > MAX_NESTING:
        raise InputError(f"the JSON is nested more than {MAX_NESTING} levels deep")
