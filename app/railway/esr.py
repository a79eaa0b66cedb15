"""A station's code in the railways' common list (ЕСР): five digits and a check digit."""

import re


def is_code(code: str) -> bool:
    return re.fullmatch(r"[0-9]{6}", code) is not None


def check_digit(code: str) -> str:
    for first_weight in (1, 3):
        rest = sum(weight * int(digit) for weight, digit in enumerate(code[:5], first_weight)) % 11
        if rest < 10:
            return str(rest)
    return "0"
