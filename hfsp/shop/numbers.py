"""Numbers are plain ints and floats, and a float stands for the decimal that it prints as."""

import math
from decimal import Decimal
from fractions import Fraction
from numbers import Real

from hfsp.shop.errors import InputError, shown
from hfsp.shop.limits import MAX_DECIMALS, MAX_NUMBER

Number = int | float
_UNNOTICED = Fraction(1, 10**7)  # well within the 1e-6 to which energies are compared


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
