"""Bytes to text, in the encodings that people's programs save."""

import codecs
import re
from contextlib import suppress

from hfsp.shop.errors import InputError, notice, shown

_MARKED = {
    codecs.BOM_UTF32_LE: "UTF-32",  # it starts like the mark of UTF-16
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
    codecs.BOM_UTF8: "UTF-8",
}
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password; save it as .xlsx without one",
    b"PK\x03\x04": "a workbook or a zip archive, where text is expected",
    b"\x1f\x8b": "compressed; unpack it first",
    b"%PDF": "a PDF; save the table as .xlsx or .csv",
}
_SAMPLE = 50_000
# Two accented letters within a Latin word, as in "Größe", also spell one Chinese character.
_ACCENTS_IN_A_WORD = re.compile(rb"(?<=[A-Za-z])[\xdf-\xff]{2}(?=[a-z])|(?<=[A-Z])[\xc0-\xdf]{2}(?=[A-Z])")


def decode(content: bytes, encoding: str | None = None) -> str:
    """The text of a file. An encoding that had to be guessed gets a notice."""
    for start, what in _NOT_TEXT.items():
        if content.startswith(start):
            raise InputError(f"the file is {what}")
    marked = next((name for mark, name in _MARKED.items() if content.startswith(mark)), None)
    known = marked or encoding or _unmarked_utf16(content[:_SAMPLE])
    try:
        text = content.decode(known or "UTF-8")
    except UnicodeDecodeError as error:
        text = _legacy_text(content, error.start) if known is None else _refuse(content, error.start, known)
    except (LookupError, ValueError):
        raise InputError(f"{shown(encoding)} is no text encoding; try utf-8, cp1252 or gbk") from None
    if "\0" in text.rstrip("\0"):
        raise InputError("the file is not text: hfsp reads JSON, CSV, xlsx and the benchmark text formats")
    return text.lstrip("\ufeff").rstrip("\0\x1a")  # old programs pad a file, or mark its end


def _unmarked_utf16(sample: bytes) -> str | None:
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) < len(sample) / 10 or min(even, odd) > max(even, odd) / 4:
        return None
    return "UTF-16-BE" if even > odd else "UTF-16-LE"


def _legacy_text(content: bytes, first_odd_byte: int) -> str:
    start = max(content.rfind(b"\n", 0, first_odd_byte) + 1, first_odd_byte - 200)
    sample = content[start : start + _SAMPLE]
    as_utf8 = re.findall(r"[^\x00-\x7f]", content[: start + _SAMPLE].decode("utf-8", "replace")[-_SAMPLE:])
    damaged_utf8 = 2 * as_utf8.count("\ufffd") <= len(as_utf8)
    if not damaged_utf8 and b"\0" not in sample and (guess := _code_page(sample)):
        with suppress(UnicodeDecodeError):
            text = content.decode("gb18030" if guess == "GBK" else guess)
            word = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text[max(0, start // 2 - 20) :][:_SAMPLE])
            example = f", which gives {shown(word[0])}" if word else ""
            notice(
                f"A file is not UTF-8 and was read as {guess}{example}. If that is wrong, save it as UTF-8."
            )
            return text
    return _refuse(content, first_odd_byte, "UTF-8")


def _code_page(sample: bytes) -> str | None:
    """The two usual code pages by their shape, since statistics fail on a few short names."""
    chinese = re.findall(r"[^\x00-\x7f]", _ACCENTS_IN_A_WORD.sub(b"", sample).decode("gb18030", "replace"))
    everyday = sum(
        letter >= "\u3000" and not "\u3040" <= letter <= "\u30ff" and bool(letter.encode("gb2312", "ignore"))
        for letter in chinese
    )
    if everyday > 0.7 * len(chinese) and "\ufffd" not in chinese[:-1]:
        return "GBK"
    if not re.search(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]", sample):
        return "Windows-1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample).best()
    return best.encoding if best else None


def _refuse(content: bytes, at: int, encoding: str) -> str:
    line = content.count(b"\n", 0, at) + 1
    raise InputError(f"line {line}: this is not valid {encoding} text; save the file as UTF-8")
