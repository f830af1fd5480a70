"""Decimal numbers as text and as integers, so that no digit passes through a 32-bit float."""

PARTS = 1_000_000_000_000  # a ratio kept as an integer is in parts of this


def ratio(text: str) -> "tuple[int, int]":
    """A decimal such as "-1.06e-6" as an exact numerator and a power of ten."""
    # As bytes: MicroPython looks up each new piece of a str among all the names that it knows.
    mantissa, marker, exponent_text = text.encode().lower().partition(b"e")
    whole, _, fraction = mantissa.partition(b".")
    unsigned = (whole[1:] if whole[:1] in b"+-" else whole) + fraction
    power = exponent_text[1:] if exponent_text[:1] in b"+-" else exponent_text
    is_short = len(text) <= 40 and len(power) <= 3
    if not (is_short and unsigned.isdigit() and (power.isdigit() or not marker)):
        raise ValueError("%r is not a decimal number" % text)
    exponent = (int(exponent_text) if marker else 0) - len(fraction)
    digits = int(whole + fraction)
    return (digits * 10**exponent, 1) if exponent > 0 else (digits, 10**-exponent)


def divide(numerator: int, denominator: int) -> int:
    """The nearest integer to a quotient with a positive denominator; ties go to even."""
    whole, rest = divmod(numerator, denominator)
    twice = 2 * rest
    return whole + (twice > denominator or (twice == denominator and whole & 1 == 1))


def scaled(text: str, places: int) -> int:
    """A decimal as a whole number of its last place: scaled("611.15", 1) is 6112."""
    numerator, denominator = ratio(text)
    return divide(numerator * 10**places, denominator)


def less_one(text: str) -> float:
    """A factor's distance from 1, which a 32-bit float holds far better than the factor."""
    return (scaled(text, 18) - 10**18) / 1e18


def to_parts(distance_from_one: float) -> int:
    return PARTS + round(distance_from_one * 1e12)


def to_text(count: int, places: int) -> str:
    """The reverse of `scaled`."""
    digits = str(abs(count)).encode()
    if places:
        digits = b"0" * (places + 1 - len(digits)) + digits
        digits = digits[:-places] + b"." + digits[-places:]
    return (b"-" + digits if count < 0 else digits).decode()
