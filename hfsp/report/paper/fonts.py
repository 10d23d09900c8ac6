"""Measure and wrap users' text, each letter in a font that has it."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache, cached_property
from itertools import groupby
from pathlib import Path

from matplotlib import get_data_path
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFont

from hfsp.report.lettering import installed_fonts, lacking
from hfsp.shop.errors import notice, shown

_OWN = {False: "DejaVuSans.ttf", True: "DejaVuSans-Bold.ttf"}  # matplotlib brings them; by boldness
_VIEWERS_FONTS = {"STSong-Light": "gbk", "HYSMyeongJo-Medium": "euc_kr"}  # with the letters that each has
_BOX = "□"
_PIECES = re.compile(r"[\u2e80-\uffef]|[^ \-/\u2e80-\uffef]*[ \-/]*")  # a line may end after each


class Fonts:
    """Those of one document."""

    def __init__(self) -> None:
        self._own = {
            bold: _embedded(str(Path(get_data_path(), "fonts", "ttf", name))) for bold, name in _OWN.items()
        }
        self._others: list[TTFont] = []
        self._not_embedded: set[str] = set()
        self._missing: set[str] = set()
        self._leftwards: set[str] = set()
        self._set = cache(self._set_letter)
        self.runs = cache(self._runs)

    def width(self, text: str, size: float, bold: bool = False) -> float:
        return size * sum(width for _, _, width in self.runs(text, bold))

    def wrapped(self, text: str, room: float, size: float, bold: bool = False) -> list[str]:
        """A word is broken only if it is wider than the room."""
        if self.width(text, size, bold) <= room:
            return [text]
        lines, used = [""], 0.0
        for word in filter(None, _PIECES.findall(text)):
            for piece in [word] if self.width(word.rstrip(), size, bold) <= room else word:
                if lines[-1] and used + self.width(piece.rstrip(), size, bold) > room:
                    lines.append("")
                    used = 0
                lines[-1] += piece
                used += self.width(piece, size, bold)
        return [line.strip() for line in lines]

    def cut(self, text: str, room: float, size: float, bold: bool = False, lines: int = 1) -> list[str]:
        """Wrapped, with an ellipsis in place of further lines."""
        own = self.wrapped(text, room, size, bold)
        return own if len(own) <= lines else [*own[: lines - 1], f"{own[lines - 1][:-1]}…"]

    def tell_what_is_missing(self) -> None:
        if self._not_embedded:
            notice(
                f"The PDF holds no font for the letters {_some(self._not_embedded)}, so the viewer or the "
                "printer must bring one. To be sure, install a TrueType font that has them, such as "
                "WenQuanYi Micro Hei for Chinese, and save the PDF again."
            )
        if self._missing:
            notice(
                f"No installed TrueType font has the letters {_some(self._missing)}, so the PDF shows boxes "
                "for them. Install one that does, or print the workbook."
            )
        if self._leftwards:
            notice(
                f"The PDF sets all text from left to right, also the letters {_some(self._leftwards)}. "
                "For such names, print the workbook."
            )

    def _runs(self, text: str, bold: bool) -> list[tuple[str, str, float]]:
        """Each stretch in one font: the font's name, the letters, and their width at size 1."""
        letters = (self._set(letter, bold) for letter in unicodedata.normalize("NFC", text))
        runs = []
        for font, group in groupby(letters, lambda own: own[0]):
            _, run, widths = zip(*group, strict=True)
            runs.append((font, "".join(run), sum(widths)))
        return runs

    def _set_letter(self, letter: str, bold: bool) -> tuple[str, str, float]:
        if not letter.isprintable():
            letter = " "
        if unicodedata.bidirectional(letter) in ("R", "AL"):
            self._leftwards.add(letter)
        font = next((own.fontName for own in self._candidates(letter, bold) if _has(own, letter)), None)
        if font is None and (font := _viewers_font(letter)):
            self._not_embedded.add(letter)
        if font is None:
            self._missing.add(letter)
            return self._set(_BOX, bold)
        return font, letter, pdfmetrics.stringWidth(letter, font, 1)

    @cached_property
    def _installed(self) -> list[str]:
        return list(dict.fromkeys(path for _, path in installed_fonts()))

    def _candidates(self, letter: str, bold: bool) -> Iterator[TTFont]:
        yield from filter(None, (self._own[bold], self._own[False], *self._others))
        for path in self._installed:
            if not lacking(path, frozenset(letter)) and (font := _embedded(path)):
                self._others.append(font)
                yield font


@cache
def _embedded(path: str) -> TTFont | None:
    """None for a font that reportlab cannot embed, as one with PostScript outlines."""
    try:
        font = TTFont(f"hfsp {path}", path)
    except Exception:  # a damaged font fails in many ways
        return None
    pdfmetrics.registerFont(font)
    return font


def _has(font: TTFont, letter: str) -> bool:
    return bool((font.face.charToGlyph or {}).get(ord(letter)))


def _viewers_font(letter: str) -> str | None:
    """PDF viewers know these by name, and put a font of their own in their place."""
    for name, encoding in _VIEWERS_FONTS.items():
        if letter.encode(encoding, "ignore"):
            if name not in pdfmetrics.getRegisteredFontNames():
                pdfmetrics.registerFont(UnicodeCIDFont(name))
            return name
    return None


def _some(letters: set[str]) -> str:
    return shown("".join(sorted(letters)[:12]))
