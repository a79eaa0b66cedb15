"""The colour of a train on the plans and the graph, which goes by its number."""

import re
from collections.abc import Iterable
from typing import Literal, NamedTuple

Colour = Literal["red", "green", "black", "blue", "brown", "violet", "grey"]


class NumberRange(NamedTuple):
    first: int
    last: int
    colour: Colour


USUAL_RANGES = (NumberRange(1, 999, "red"), NumberRange(6001, 6999, "green"))
"""Passenger and suburban trains. The rest are freight."""


def colour_of(number: str, ranges: Iterable[NumberRange], *, temporary: bool = False) -> Colour:
    """By the first range that holds the digits which the number begins with."""
    if temporary:
        return "grey"
    digits = re.match(r"[0-9]{1,9}", number)
    fitting = (r.colour for r in ranges if digits and r.first <= int(digits[0]) <= r.last)
    return next(fitting, "black")
