"""The order in which people count: 2П before 10П."""

import re
from collections.abc import Iterable

from app.railway.objects import StationObject


def in_natural_order(items: Iterable[StationObject]) -> list[StationObject]:
    return sorted(items, key=lambda item: (item.kind, _key(item.name)))


def _key(name: str) -> list[str | int]:
    # Text and numbers alternate, so like is always compared with like.
    parts = re.split(r"([0-9]{1,9})", name)
    return [int(part) if odd % 2 else part for odd, part in enumerate(parts)]
