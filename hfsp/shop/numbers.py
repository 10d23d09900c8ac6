"""Numbers are plain ints and floats, and a float stands for the decimal that it prints as."""

import math
from decimal import Decimal
from fractions import Fraction
from numbers import Real

from hfsp.shop.errors import InputError, shown
from hfsp.shop.limits import MAX_DECIMALS, MAX_NUMBER

Number = int | float
ENERGY_TOLERANCE = 1e-6
_UNNOTICED = Fraction(1, 10**7)  # well within that


def exact(value: Number) -> int | Decimal:
    """The decimal that a number stands for: 0.1 is one tenth."""
    return value if isinstance(value, int) else Decimal(str(value))


def plain(value: Number | Decimal | Fraction) -> Number:
    """An int if the value is whole, else the nearest float."""
    whole = int(value)
    return whole if whole == value else float(value)


def plain_bound(value: Fraction) -> Number:
    """As `plain`, for a lower bound: where floats are coarse, it is rounded down."""
    number = plain(value)
    while Fraction(exact(number)) > value + _UNNOTICED:
        number = math.nextafter(number, -math.inf)
    return number


def decimals(value: Number) -> int:
    """How many decimal places a number uses."""
    return 0 if isinstance(value, int) else max(0, -int(Decimal(str(value)).normalize().as_tuple().exponent))


def finite(value: object, what: str) -> Number:
    """A finite number of any sign, without float noise such as 0.30000000000000004."""
    if type(value) is int and abs(value) < 10**30:
        return value
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise InputError(f"{what} must be a number, not {shown(value)}")
    if value != value or value in (math.inf, -math.inf):
        raise InputError(f"{what} must be a finite number, not {value}")
    if not -1e30 < value < 1e30:  # type: ignore[operator]
        raise InputError(f"{what} is too large")
    if value == int(value):  # type: ignore[arg-type]
        return int(value)  # type: ignore[arg-type]
    return plain(float(f"{float(value):.15g}"))


def quantity(value: object, what: str) -> Number:
    """A time, power or energy of a shop: not negative, and within the limits."""
    if type(value) is int and 0 <= value <= MAX_NUMBER:
        return value
    number = finite(value, what)
    if number < 0:
        raise InputError(f"{what} must not be negative, but is {number}")
    if number > MAX_NUMBER:
        raise InputError(f"{what} is too large: {number:.6g}, and the limit is {MAX_NUMBER:,}")
    rounded = round(number, MAX_DECIMALS)
    if not math.isclose(rounded, number, rel_tol=1e-13):
        raise InputError(f"{what} is {number}, with more than {MAX_DECIMALS} decimal places; round it")
    return plain(rounded)


def readable(value: Number, places: int = 6) -> str:
    """A number for people: no exponent, no trailing zeros."""
    return str(value) if isinstance(value, int) else f"{value:.{max(places, 1)}f}".rstrip("0").rstrip(".")


def rounded_down(value: Number, places: int) -> Decimal:
    """For a lower bound that is shown: what held of the number holds of the rounded one."""
    return Decimal(f"{math.floor(Fraction(exact(value)) * 10**places)}e-{places}")


def percent_up(share: float, places: int) -> Decimal:
    """A share as a percentage, rounded up, so that "at most" stays true."""
    return -rounded_down(-share, places + 2).scaleb(2)


def share_of(given: object, what: str) -> Number:
    """From 0.02 or "2%". A bare 2 is refused, as it may be meant either way."""
    text = given.strip() if isinstance(given, str) else ""
    if isinstance(given, str):
        try:
            given = float(text.removesuffix("%"))
        except ValueError:
            raise InputError(f"{what} must be a share, such as 2% or 0.02, not {shown(given)}") from None
    number = finite(given, what)
    if number < 0:
        raise InputError(f"{what} must not be negative, but is {text or number}")
    if text.endswith("%"):
        return plain(Fraction(exact(number)) / 100)
    if number >= 1:
        raise InputError(f"{what} {number} may mean two things; write {number}% or {readable(number * 100)}%")
    return number
