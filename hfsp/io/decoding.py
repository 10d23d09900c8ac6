"""Bytes to text, in the encodings that people's programs save."""

import codecs
import re
from contextlib import suppress

from hfsp.io.code_pages import bits_by_encoding, odd_words
from hfsp.shop.errors import InputError, notice, shown
from hfsp.shop.options import layout_option

_MARKED = {
    codecs.BOM_UTF32_LE: "UTF-32",  # it starts like the mark of UTF-16
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
    codecs.BOM_UTF8: "UTF-8",
}
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "a workbook or another Office document, where text is expected",
    b"PK\x03\x04": "a workbook or a zip archive, where text is expected",
    b"\x1f\x8b": "compressed; unpack it first",
    b"%PDF": "a PDF; save the table as .xlsx or .csv",
}
_SAMPLE = 50_000
_CLOSE, _NO_CHANCE = 8, 30  # bits by which another code page is behind
_NAMES = {"gbk": "GBK", "cp1252": "Windows-1252"}


def decode(content: bytes, source: object, encoding: str | None = None) -> str:
    """The text of a file. An encoding that had to be guessed gets a notice."""
    for start, what in _NOT_TEXT.items():
        if content.startswith(start):
            raise InputError(f"the file is {what}")
    marked = next((name for mark, name in _MARKED.items() if content.startswith(mark)), None)
    known = marked or encoding or _unmarked_utf16(content[:_SAMPLE])
    try:
        text = content.decode(known or "UTF-8")
    except UnicodeDecodeError as error:
        text = (
            _legacy_text(content, error.start, str(source))
            if known is None
            else _refuse(content, error.start, known)
        )
    except (LookupError, ValueError):
        raise InputError(f"{shown(encoding)} is no text encoding; try utf-8, cp1252 or gbk") from None
    if "\0" in text.rstrip("\0"):
        raise InputError("the file is not text: hfsp reads JSON, CSV, workbooks and benchmark text")
    return text.lstrip("\ufeff").rstrip("\0\x1a")  # old programs pad a file, or mark its end


def _unmarked_utf16(sample: bytes) -> str | None:
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) < len(sample) / 10 or min(even, odd) > max(even, odd) / 4:
        return None
    return "UTF-16-BE" if even > odd else "UTF-16-LE"


def _legacy_text(content: bytes, first_odd_byte: int, source: str) -> str:
    start = max(content.rfind(b"\n", 0, first_odd_byte) + 1, first_odd_byte - 200)
    sample = content[start : start + _SAMPLE]
    if b"\0" not in sample and not _is_damaged_utf8(content[: start + _SAMPLE]):
        words = odd_words(sample)
        bits = bits_by_encoding(words)
        for guess in bits:
            if bits[guess] > min(bits.values()) + _NO_CHANCE:
                break
            with suppress(UnicodeDecodeError):
                text = content.decode("gb18030" if guess == "gbk" else guess)
                _report(source, guess, bits, words)
                return text
    return _refuse(content, first_odd_byte, "UTF-8")


def _is_damaged_utf8(content: bytes) -> bool:
    """Whether most of what is not ASCII is valid UTF-8."""
    letters = re.findall(r"[^\x00-\x7f]", content.decode("utf-8", "replace")[-_SAMPLE:])
    return 2 * letters.count("\ufffd") <= len(letters)


def _report(source: str, guess: str, bits: dict[str, float], words: list[bytes]) -> None:
    def spelt(word: bytes, encoding: str) -> str:
        return word.decode(encoding, "replace")

    rivals = (
        f"; {layout_option(encoding=rival)} gives {shown(spelt(word, rival))}"
        for rival in bits
        if bits[rival] < bits[guess] + _CLOSE
        for word in words
        if spelt(word, rival) != spelt(word, guess)
    )
    notice(
        f"{source}: the file is not UTF-8. It was read as {_NAMES.get(guess, guess)}, which gives "
        f"{shown(spelt(words[0], guess))}. If that is wrong, name the encoding"
        f"{next(rivals, f' with {layout_option(encoding=...)}')}."
    )


def _refuse(content: bytes, at: int, encoding: str) -> str:
    line = content.count(b"\n", 0, at) + 1
    raise InputError(
        f"line {line}: this is not valid {encoding} text; save the file as UTF-8, "
        f"or name its encoding with {layout_option(encoding=...)}"
    )
