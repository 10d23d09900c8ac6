"""The zip archive of XML parts that an .xlsx or .ods file is, read within the limits.

No library can serve here. python-calamine shows an error, or a formula without a saved value, as an empty
cell, so that a job would skip a stage. It does not tell hidden columns, and two cells far apart make it
abort the process. openpyxl either hides merged cells or makes an object for every cell that they cover.
"""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from xml.parsers import expat

from hfsp.io.grids.grid import MAX_CELLS, require_table_size
from hfsp.io.grids.workbook import damaged
from hfsp.shop.errors import InputError, shown
from hfsp.shop.limits import MAX_UNPACKED_BYTES

Attributes = dict[str, str]

_CHUNK = 2**20
_MOST_PARTS = 10_000
_MOST_TAGS = 2 * MAX_CELLS
_MOST_LISTED = 200_000  # elements of a part that holds no cells
_DEEPEST = 64
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, OverflowError)


def is_package(content: bytes) -> bool:
    return content.startswith(b"PK\x03\x04")


class Package:
    """The parts of a workbook, by name."""

    def __init__(self, content: bytes) -> None:
        if content.count(b"PK\x01\x02") > _MOST_PARTS:
            raise InputError(f"the workbook has more parts than the limit of {_MOST_PARTS:,}")
        try:
            self._archive = zipfile.ZipFile(io.BytesIO(content))
        except _DAMAGE as error:
            raise damaged(error) from None
        self._parts = {part.filename.replace("\\", "/").lower(): part for part in self._archive.infolist()}
        # zipfile never unpacks more than the size that a part declares.
        if sum(part.file_size for part in self._parts.values()) > MAX_UNPACKED_BYTES:
            raise InputError(f"the workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MB")

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._parts

    def root(self, name: str) -> str:
        """The outermost tag of a part, without parsing it all."""
        found = re.search(
            r"<(?:[\w.-]+:)?(\w+)", next(self._chunks(name), b"").replace(b"\0", b"").decode("latin-1")
        )
        return found[1] if found else ""

    def links(self, name: str) -> dict[str, tuple[str, str]]:
        """The kind and name of each part that a part refers to, by the id of the link."""
        folder, own = posixpath.split(name)
        listing = posixpath.join(folder, "_rels", f"{own}.rels")
        return {
            link.get("Id", ""): (
                link.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join("/", folder, link.get("Target", ""))).lstrip("/"),
            )
            for _, link in (self.elements(listing) if listing in self else [])
        }

    def elements(self, name: str) -> list[tuple[str, Attributes]]:
        """The tags of a small part, in order."""
        found: list[tuple[str, Attributes]] = []

        def start(tag: str, attributes: Attributes) -> None:
            found.append((tag, attributes))
            if len(found) > _MOST_LISTED:
                raise InputError(f"the workbook has more styles or names than the limit of {_MOST_LISTED:,}")

        self.parse(name, start, lambda tag, text: None)
        return found

    def require_bounded(self, names: list[str]) -> None:
        """Count rows and cells in the raw bytes, which is a hundred times faster than parsing them."""
        rows = tags = 0
        for name in names:
            for chunk in self._chunks(name):
                rows += chunk.count(b"row>")
                tags += chunk.count(b"<")
                require_table_size(rows=rows)
                if tags > _MOST_TAGS:
                    raise InputError(f"the workbook has more XML tags than the limit of {_MOST_TAGS:,}")

    def parse(
        self,
        name: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str, str], None],
        characters: Callable[[str], None] | None = None,
    ) -> None:
        """Call `start` with each tag's attributes and `end` with its text. Tags lose their prefix.

        Where text and tags are mixed, `characters` takes the text instead, piece by piece.
        """
        texts: list[str] = []
        depth = tags = 0

        def opened(tag: str, attributes: Attributes) -> None:
            nonlocal depth, tags
            depth += 1
            tags += 1
            if depth > _DEEPEST:
                raise damaged("it is nested too deeply")
            texts.clear()
            start(tag.rpartition(":")[2] if ":" in tag else tag, attributes)

        def closed(tag: str) -> None:
            nonlocal depth
            depth -= 1
            end(tag.rpartition(":")[2] if ":" in tag else tag, "".join(texts) if texts else "")
            texts.clear()

        def refuse_entities(*_: object) -> None:
            raise damaged("it declares a document type")

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = opened, closed
        parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = (
            characters or texts.append,
            refuse_entities,
        )
        try:
            for chunk in self._chunks(name):
                tags = 0
                parser.Parse(chunk, False)
                if len(chunk) == _CHUNK and not tags:
                    raise damaged("a single value is over 1 MB long")
            parser.Parse(b"", True)
        except InputError:
            raise
        except (expat.ExpatError, ValueError, LookupError) as error:
            raise damaged(f"{name}: {error}") from None

    def _chunks(self, name: str) -> Iterator[bytes]:
        part = self._parts.get(name.lower())
        if part is None:
            raise damaged(f"{shown(name)} is missing")
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise damaged("it is packed in an unusual way")
        try:
            with self._archive.open(part) as file:
                while chunk := file.read(_CHUNK):
                    yield chunk
        except _DAMAGE as error:
            raise damaged(error) from None
