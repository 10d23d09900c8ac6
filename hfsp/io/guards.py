"""Reversible marks that keep a user's text as it is on its way through a spreadsheet program."""

import re

# What a spreadsheet program would run, or turn into a number, a date or a truth value.
_FORMULA = r"[=+\-@＝＋－＠](?s:.+)"
_NUMBER_OR_DATE = r"(?!(?:0|[1-9]\d{0,10})\Z)\.?\d[\d.,:/\-e+% ]*"
_AT_RISK = re.compile(rf"'*(?:{_FORMULA}|{_NUMBER_OR_DATE}|true|false)", re.IGNORECASE)


def guard_formula(text: str) -> str:
    """For CSV, which has no cell types: `=1+1` becomes `'=1+1`, and `007` becomes `'007`."""
    return f"'{text}" if _AT_RISK.fullmatch(text) else text


def unguard_formula(text: str) -> str:
    return text[1:] if text.startswith("'") and _AT_RISK.fullmatch(text) else text


def guard_spaces(text: str) -> str:
    """Readers drop stray spaces around a cell, so spaces that are meant go inside apostrophes."""
    return f"'{text}'" if _is_padded(text) else text


def unguard_spaces(text: str) -> str:
    return text[1:-1] if text.startswith("'") and _is_padded(text) else text


def _is_padded(text: str) -> bool:
    depth = min(len(text) - len(text.lstrip("'")), len(text) - len(text.rstrip("'")))
    inner = text[depth : len(text) - depth]
    return inner != inner.strip()
