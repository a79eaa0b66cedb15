"""A sound request with one value at a time made odd, which reaches past the checks of its form."""

import json
import math
from copy import deepcopy

_DEEP = json.loads("[" * 600 + "]" * 600)
TEXTS = (
    *("", " ", "x", "\0", "a\r\nb", "\ud800", "я" * 199, "x" * 3000, "{x}%s", "'\"<\\", "..", ","),
    *("0", "-1", "²", "٣", "1.5", "nan", "inf", "1e308", "2147483648", "9" * 19, "9" * 5000),
    *("[]", "{}", "null", '{"a":[1]}', "[" * 3000, "1:1", "1,1", "1.1", "lipki,lipki", "draft"),
    *("0001-01-01", "9999-12-31", "1971-01-01T00:00:00Z", "2199-12-31T23:59:59-23:59"),
    *("0001-01-01T00:00:00+23:59", "9999-12-31T23:59:59", "0001-01-01T00:00"),
)
VALUES = (
    *("", " ", "x", "\0", "a\r\nb", "\ud800", "я" * 199, "{x}%s", "²", "9" * 5000),
    *("0001-01-01T00:00:00+23:59", "2199-12-31T23:59:59Z", "9999-12-31"),
    *(0, -1, 2**31, 2**63, 10**400, 1e308, 1e-320, math.nan, math.inf, True, None),
    *([], {}, [[]], [None], {"\ud800": "\ud800"}, {"\0": {}}, _DEEP),
)
_HEADERS = ("X-Seen-At", "X-Seen-Version", "Origin", "Cookie", "Content-Type")


def _places(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value))[:1]:
            yield from _places(value[key], (*path, key))


def changes(sound, queries, fields):
    """Each is a place and a value. `queries` and `fields` name all that the route takes."""
    for part, names in (("path", sound["path"]), ("query", queries)):
        yield from (((part, name), text) for name in names for text in TEXTS)
    if isinstance(body := sound["body"], dict):
        for place in dict.fromkeys([*_places(body), *((name,) for name in fields)]):
            yield from ((("body", *place), value) for value in VALUES)


def header_changes():
    texts = [t for t in TEXTS if t.isprintable() and t.strip()]
    return [(("headers", name), text) for name in _HEADERS for text in texts]


def changed(sound, place, value):
    request = holder = deepcopy(sound)
    for key in place[:-1]:
        holder = holder[key]
    holder[place[-1]] = value
    return request
