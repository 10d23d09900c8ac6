"""Bytes in and out: bounded reads, atomic writes."""

import codecs
import os
import sys
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from hfsp.shop.errors import InputError, shown
from hfsp.shop.limits import MAX_FILE_BYTES

PathLike = str | os.PathLike[str]
_REPLACE_PAUSES = (0.05, 0.2, 0.75)  # seconds
_LOCKED = "it is open in another program, such as Excel, or protected; close it there and try again"


def on_windows() -> bool:
    return sys.platform == "win32"


def path_of(given: object) -> Path:
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {shown(given)}")
    return Path(given)


def read_bytes(path: PathLike) -> bytes:
    """The content of a file. The caller puts the file's name in front of any error."""
    source = path_of(path)
    try:
        with source.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = "it is a folder" if os.path.isdir(path) else _cause(error)  # noqa: PTH112 (never raises)
        cause = _LOCKED if _is_lock(error) and os.path.isfile(path) else cause  # noqa: PTH113
        raise InputError(f"cannot read the file: {cause}") from None
    if len(content) > MAX_FILE_BYTES:
        raise InputError(f"the file is larger than the limit of {MAX_FILE_BYTES // 2**20} MB")
    if not content.removeprefix(codecs.BOM_UTF8).strip():
        raise InputError("the file is empty")
    return content


def write_file(path: PathLike, content: bytes | str) -> None:
    """Write a file whole or not at all: if it fails, an older file stays as it was."""
    data = content.encode("utf-8") if isinstance(content, str) else content
    with _draft_for(path) as (draft, target):
        with draft.open("wb") as file:
            file.write(data)
            if draft == target:
                return
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        _replace(draft, target)


def _replace(draft: Path, target: Path) -> None:
    """On Windows, a virus scanner or a sync client often holds a fresh file for a moment."""
    for pause in (*_REPLACE_PAUSES, None):
        try:
            draft.replace(target)
            return
        except OSError as error:
            if not _is_lock(error):
                raise
            if pause is None:
                raise PermissionError(_LOCKED) from None
            time.sleep(pause)


def require_writable(path: PathLike, *inputs: PathLike | None) -> None:
    """Fail now, before any long work, if `path` cannot be written or is one of the `inputs`."""
    for source in filter(None, inputs):
        with suppress(OSError, ValueError):
            if Path(path).samefile(source):
                break
    else:
        with _draft_for(path) as (draft, target):
            if draft != target:
                draft.touch()
                _require_unlocked(target)
        return
    raise InputError(f"{path}: this is an input of the command; choose another name for the output")


def _require_unlocked(target: Path) -> None:
    try:
        target.open("r+b").close()
    except OSError as error:
        if _is_lock(error):
            raise PermissionError(_LOCKED) from None


def _is_lock(error: Exception) -> bool:
    """Windows denies access to a file that another program has open."""
    return isinstance(error, PermissionError) and on_windows()


@contextmanager
def _draft_for(path: PathLike) -> Iterator[tuple[Path, Path]]:
    """Where to write first, and where the file belongs. Devices and pipes are written in place."""
    target = path_of(path)
    try:
        if target.is_dir():
            raise IsADirectoryError("it is a folder")
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError("it is read-only")
        if target.exists() and not target.is_file():
            yield target, target
            return
        target = target.resolve()
        draft = target.with_name(f".hfsp-{uuid.uuid4().hex[:12]}.tmp")
        try:
            yield draft, target
        finally:
            draft.unlink(missing_ok=True)
    except (OSError, ValueError) as error:
        cause = "its folder does not exist" if isinstance(error, FileNotFoundError) else _cause(error)
        raise InputError(f"{path}: cannot write the file: {cause}") from None


def _cause(error: Exception) -> str:
    return reason.lower() if (reason := getattr(error, "strerror", None)) else str(error)
