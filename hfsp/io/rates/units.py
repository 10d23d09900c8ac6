"""Units such as EUR/MWh, ct/kWh and gCO2eq/kWh."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

_CODES = (
    "eur usd gbp chf sek nok dkk pln czk huf ron bgn isk rsd uah try cny jpy krw inr aud nzd cad mxn brl "
    "zar sgd hkd twd thb myr idr php vnd ils aed sar clp cop ars"
)
# The unit in which rates are kept, and the power of ten that leads there. A bare cent or $ names no country.
_AMOUNTS: dict[str, dict[str, tuple[str | None, int]]] = {
    "tariff": {
        r"(?:euro? ?|€ ?)(?:cents?|ct|c)|c€|ceur": ("EUR", -2),
        r"pence|p|gbx": ("GBP", -2),
        r"rp\.?|rappen": ("CHF", -2),
        r"öre": ("SEK", -2),
        r"cents?|cts?\.?|c|¢|øre|ore|snt": (None, -2),
        r"€|euros?": ("EUR", 0),
        r"£|pounds?": ("GBP", 0),
        r"us ?\$": ("USD", 0),
        r"\$|dollars?": ("$", 0),
        r"元|yuan|rmb": ("CNY", 0),
        r"円|yen": ("JPY", 0),
        r"¥": ("¥", 0),
        r"kr\.?": ("kr", 0),
        r"zł": ("PLN", 0),
        r"₹|rs\.?": ("INR", 0),
        **{code: (code.upper(), 0) for code in _CODES.split()},
    },
    "carbon": {
        r"kg|kilograms?|千克": ("kg", 0),
        r"g|grams?|克": ("kg", -3),
        r"t|tonnes?|吨": ("kg", 3),
        r"lbs?": ("lb", 0),
    },
}
_POUND = 0.45359237  # kg
_PER = re.compile(
    r"\s*(?:/|\bper\b|\bpro\b|\bje\b)?\s*(?<![a-z])(?P<energy>[kmg]wh(?![a-z])|度|千瓦时|兆瓦时)"
)
_NO_AMOUNT = re.compile(r"(?:^|[(\[]|prices?|preis|rates?|costs?|tariff)\s*$")
_GAS = re.compile(r"[ .-]?co2[ -]?(?:eq?\b|eq)?\.?")
_KWH_IN = {"kwh": 0, "度": 0, "千瓦时": 0, "mwh": 3, "兆瓦时": 3, "gwh": 6}
# The markets of North America quote these in dollars a MWh, and their exports do not say so.
_NODAL_PRICE = re.compile(r"(?<![a-z])(?:lb?mp|settlement ?point ?price)(?![a-z])")


class Unit(NamedTuple):
    """`factor` leads to `name` a kWh. `text` is for the user."""

    name: str | None
    factor: float
    text: str


def unit_in(text: str, kind: str, currency: str = "") -> Unit | None:
    """The unit that a header, a title or a cell names. `currency` completes a bare 'per MWh'."""
    text = _plain(text)
    found = _PER.search(text)
    if found is None:
        return None
    before = text[: found.start()]
    amount = amount_in(before, kind)
    if amount is None and (kind == "carbon" or not _NO_AMOUNT.search(before)):
        return None
    amount = amount or amount_in(currency, kind)
    word, name, power = amount or ("", None, 0)
    factor = 10.0 ** (power - _KWH_IN[found["energy"]])
    energy = found["energy"].replace("wh", "Wh").replace("mW", "MW").replace("gW", "GW")
    written = f"{word.upper() if word in _CODES.split() else word}/{energy}" if word else f"money a {energy}"
    return Unit("kg", factor * _POUND, written) if name == "lb" else Unit(name, factor, written)


@lru_cache(maxsize=256)
def amount_in(text: str, kind: str) -> tuple[str, str | None, int] | None:
    """The money or mass with which a text ends: as written, as kept, and the power of ten between."""
    text = _plain(text).rstrip(" )]")
    for words, (name, power) in _AMOUNTS[kind].items():
        if found := re.search(rf"(?<![a-zà-ÿ])(?:{words})$", text):
            return found[0], name, power
    return None


def customary_unit(text: str) -> Unit | None:
    """Of a price whose name tells its unit."""
    return Unit("USD", 0.001, "USD/MWh") if _NODAL_PRICE.search(_plain(text)) else None


def _plain(text: str) -> str:
    return _GAS.sub(" ", unicodedata.normalize("NFKC", text[:200]).lower().replace("_", " "))
