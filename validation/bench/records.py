"""What is kept of a finished run: one small JSON file, named after everything that shaped the run."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

from hfsp.files import write_file
from hfsp.shop.errors import notice
from hfsp.validation.bench.cases import Pair


@dataclass(frozen=True)
class Record:
    front: list[Pair]
    trace: list[tuple[float, list[Pair]]]  # seconds, and the front by then
    run_time: float
    search_time: float  # without the time for the bound
    evaluations: int
    gap: float | None
    complete: bool
    probed: dict[str, float]  # what an experiment has measured on the schedules


def save_record(record: Record, path: Path, about: dict[str, object]) -> None:
    write_file(path, json.dumps({"about": about, **asdict(record)}, separators=(",", ":"), default=repr))


def load_record(path: Path) -> Record | None:
    """None if the run is still to do."""
    try:
        stored = json.loads(path.read_bytes())
        del stored["about"]
        stored["front"] = [(first, second) for first, second in stored["front"]]
        stored["trace"] = [(time, [(c, e) for c, e in front]) for time, front in stored["trace"]]
        return Record(**stored)
    except FileNotFoundError:
        return None
    except (OSError, ValueError, TypeError, KeyError):
        notice(f"{path} is damaged, so its run is repeated.")
        return None
