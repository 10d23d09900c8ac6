"""Read and write an instance in any format. A file's content, not its name, tells its format."""

import os
import re
from pathlib import Path

from hfsp.examples import example_names, load_example
from hfsp.io.benchmark_text import is_benchmark_text, read_benchmark_text
from hfsp.io.decoding import decode
from hfsp.io.files import PathLike, read_bytes, write_file
from hfsp.io.instance_json import instance_from_json, instance_to_json
from hfsp.io.json_text import dump_json, parse_json
from hfsp.io.result_json import RESULT_FORMAT
from hfsp.shop.errors import InputError, located, suggestion
from hfsp.shop.instance import Instance


def read(source: PathLike) -> Instance:
    """The shop in a file, or the example of that name. `FILE#3` is the third shop of a Taillard file."""
    path, part = split_part(source)
    if not os.path.exists(path) and str(source) in example_names():  # noqa: PTH110 (never raises)
        return load_example(str(source))
    with located(source):
        if not os.path.exists(path) and not path.suffix:  # noqa: PTH110
            raise InputError(f"there is no such file or example; {suggestion(source, example_names())}")
        text = decode(read_bytes(path))
        name = name_from(path)
        if is_benchmark_text(text):
            return read_benchmark_text(text, name, part)
        document = parse_json(text)
        if isinstance(document, dict) and document.get("format") == RESULT_FORMAT:
            document = document.get("instance")
        return instance_from_json(document, name)


def write_instance(instance: Instance, path: PathLike) -> None:
    write_file(path, dump_json(instance_to_json(instance)) + "\n")


def split_part(source: PathLike) -> tuple[Path, int | None]:
    """The file that `FILE#3` names, and the 3."""
    numbered = re.fullmatch(r"(.+)#(\d{1,9})", os.fspath(source))
    if numbered and not os.path.exists(source):  # noqa: PTH110
        return Path(numbered[1]), int(numbered[2])
    return Path(source), None


def name_from(path: Path) -> str:
    """A shop's name from its file's, whatever bytes that holds."""
    stem = os.fsencode(path.stem).decode("utf-8", "replace")
    return "".join(filter(str.isprintable, stem)).strip()[:100] or "shop"
