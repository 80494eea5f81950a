"""Values as they are written on a schematic: 100k, 4k7, 4.7µH."""

import math
import re
import sys
import unicodedata

from leddrv.host.errors import UserError

# NFKC folds the micro sign into the Greek mu, and the ohm sign into the Greek omega.
_EXPONENTS = {"": 0, "p": -12, "n": -9, "u": -6, "μ": -6, "m": -3, "k": 3, "K": 3, "M": 6, "G": 9}
_EXPONENTS |= {"meg": 6, "Meg": 6, "MEG": 6}  # as in SPICE
_PREFIXES = {-12: "p", -9: "n", -6: "u", -3: "m", 0: "", 3: "k", 6: "M", 9: "G"}
_SPELLINGS = (("ohm", "ohms", "ω", "r"), ("c", "°c"))
_SECONDS_IN = {"min": 60, "h": 3600}
_PLAIN = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+))(?:[eE]([+-]?\d{1,4}))? ?(\D*)", re.ASCII)
_INFIX = re.compile(r"([+-]?\d*)([^\d\s.,+-])(\d+) ?(\D*)", re.ASCII)


def parse(text: str, unit: str = "") -> float:
    """The value of `text` in SI units. Raises `UserError`, a `ValueError`, if it has none.

    `text` may end in `unit`, such as "Hz" or "ohm", and in no other. A percentage is read only
    where there is no unit, or it is "%": "1%" is 0.01. M is mega and m is milli.
    A time may also end in "min" or "h". One with a bare m, as in "2m", prints a warning.
    """
    clean = unicodedata.normalize("NFKC", text).strip().replace("\N{MINUS SIGN}", "-")
    plain = _PLAIN.fullmatch(clean) if unit == "s" else None
    if plain and (factor := _SECONDS_IN.get(plain[3].lower())):
        number: str | float | None = float(f"{plain[1]}e{plain[2] or 0}") * factor
    else:
        number = _number(clean, unit)
    if number is None:
        expected = f"a value in {unit}" if unit not in ("", "%") else "a number"
        hint = ": write the decimal point as a dot" if "," in text else ""
        raise UserError(f"{text!r} is not {expected}{hint}")
    value = float(number)
    if not math.isfinite(value):
        raise UserError(f"{text!r} is too large")
    if unit == "s" and re.search(r"m\d*$", clean):
        seconds = format_value(value, unit)
        print(f"warning: {text!r} is read as {seconds}; for minutes, write min", file=sys.stderr)
    return value


def format_value(value: float, unit: str = "", digits: int = 4) -> str:
    """`value` to `digits` significant digits, as `parse` reads it: "4.7 uH", "100k", "1.5 %"."""
    if unit == "%":
        return f"{_rounded(value * 100, digits):g} %"
    value = _rounded(value, digits)
    prefix = ""
    if math.isfinite(value) and unit not in ("C", "°C"):
        exponent = int(f"{value:.{digits}e}".partition("e")[2]) // 3 * 3
        if exponent in _PREFIXES:
            value, prefix = value / 10.0**exponent, _PREFIXES[exponent]
    return f"{value:.{max(digits, 3)}g}{' ' if unit else ''}{prefix}{unit}"


def _rounded(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}") + 0.0  # the sum drops the sign of -0.0


def _number(text: str, unit: str) -> str | None:
    """`text` in Python's notation, so that `float()` rounds it only once."""
    names = next((names for names in _SPELLINGS if unit.lower() in names), (unit.lower(),))
    if plain := _PLAIN.fullmatch(text):
        digits, power, suffix = plain[1], int(plain[2] or 0), plain[3]
        if suffix == "%":
            return f"{digits}e{power - 2}" if unit in ("", "%") else None
        for prefix, exponent in _EXPONENTS.items():
            rest = suffix[len(prefix) :].lower()
            if suffix.startswith(prefix) and (not rest or rest in names):
                return f"{digits}e{power + exponent}"
        return f"{digits}e{power}" if not unit and suffix in ("R", "r") else None
    if infix := _INFIX.fullmatch(text):  # the letter stands for the point: 4k7, 4R7, R47, 3V3
        whole, letter, fraction, suffix = infix.groups()
        if suffix and suffix.lower() not in names:
            return None
        if letter.lower() in names or (not unit and letter in "Rr"):
            return f"{whole}.{fraction}"
        if letter in _EXPONENTS and whole.lstrip("+-"):
            return f"{whole}.{fraction}e{_EXPONENTS[letter]}"
    return None
