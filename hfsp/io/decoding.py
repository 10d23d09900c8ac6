"""Bytes to text, in the encodings that people's programs save."""

import codecs

from hfsp.shop.errors import InputError


def decode(content: bytes) -> str:
    """The text of a file."""
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return content.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        raise InputError(f"byte {error.start} is not valid text; save the file as UTF-8") from None
