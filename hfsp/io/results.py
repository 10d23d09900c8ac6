"""Read and write results, and read schedules."""

from hfsp.io.decoding import decode
from hfsp.io.files import PathLike, read_bytes, write_file
from hfsp.io.json_text import parse_json
from hfsp.io.result_json import operations_from_json, result_from_json, result_to_text
from hfsp.shop.errors import CheckError, located
from hfsp.shop.instance import Instance
from hfsp.shop.result import Result, result_faults
from hfsp.shop.schedule import Operation


def read_result(path: PathLike) -> Result:
    """A stored result. Raises CheckError if a schedule or a figure in it is wrong."""
    with located(path):
        result = result_from_json(parse_json(decode(read_bytes(path))))
    for fault in result_faults(result.instance, result):
        raise CheckError(f"{path}: {fault}")
    return result


def read_schedules(path: PathLike, instance: Instance) -> Result | tuple[Operation, ...]:
    """The result or the single schedule in a file, as it stands, unchecked."""
    with located(path):
        document = parse_json(decode(read_bytes(path)))
        if isinstance(document, dict) and "points" in document:
            return result_from_json(document, instance)
        return operations_from_json(document)


def write_result(result: Result, path: PathLike) -> None:
    write_file(path, result_to_text(result))
