"""Names that are nearly the same: probably one name, mistyped once."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator

from hfsp.io.tables.cells import appearance

# A letter that stands alone, or a capital that ends a word, tells machines apart on purpose: "Laser A".
_WORD = re.compile(r"[^\W\d_][^\W\dA-Z_]{2,}|[A-Z]{4,}")
_SURELY_A_SLIP = 6  # letters; shorter words often differ by one, as Bolt and Belt do
_MOST_COMPARED = 20


def loose(name: str) -> str:
    """Equal for names that differ only by case, spaces, a full stop at the end, or full-width letters."""
    plain = name if name.isascii() else unicodedata.normalize("NFKC", appearance(name))
    return "".join(plain.casefold().split()).rstrip(".")


def near_names(names: Iterable[str], meet: Callable[[str, str], bool]) -> Iterator[tuple[str, str]]:
    """Each name that is an earlier one but for case, spaces or one letter, with that one.

    A slip splits one thing in two, so the halves seldom `meet`, as two machines do that can do one job.
    """
    by_key: dict[str, list[str]] = {}
    for name in names:
        keys = _keys(name)
        others = dict.fromkeys(other for key in keys for other in by_key.get(key, ())[:_MOST_COMPARED])
        for other in others:
            slip = _slip(name, other)
            if slip == "sure" or (slip and not meet(name, other)):
                yield name, other
                break
        for key in keys:
            by_key.setdefault(key, []).append(name)


def _keys(name: str) -> list[str]:
    """The name, and the name less each letter of its words. Names one slip apart share a key."""
    gaps = (n for word in _WORD.finditer(name) if _has_case(word[0]) for n in range(*word.span()))
    return [loose(name), *(loose(name[:n] + name[n + 1 :]) for n in gaps)]


def _has_case(word: str) -> bool:
    """In Chinese, one sign is a word of its own."""
    return word.lower() != word.upper()


def _slip(name: str, other: str) -> str | None:
    short, long = sorted((loose(name), loose(other)), key=len)
    if short == long:
        return "sure"
    at = next((n for n, letter in enumerate(short) if letter != long[n]), len(short))
    if len(short) == len(long) and short[at + 1 :] == long[at + 1 :]:
        return "possible"
    swapped = short[at : at + 2] == long[at : at + 2][::-1] and short[at + 2 :] == long[at + 2 :]
    if swapped or short[at:] == long[at + 1 :]:
        return "sure" if sum(map(str.isalpha, long)) >= _SURELY_A_SLIP else "possible"
    return None
