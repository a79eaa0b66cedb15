import tomllib

from app.exchange.toml_lines import find_lines

# Every number is the line that it stands on.
TEXT = (
    r'''a = 1  # [not.a.table] "
"b.c" . 'd' = 2
text = """
[fake]
x = \""" # """"
e = [ # ]
  7, [7,
    8],
  { f = 9, "\u0436" = "}, \\", g.h = 9 },

  { when = 1979-05-27 07:32:00, i = [11] }, ]
[[s]]
j = 13
[[ s.t ]]
[[s]]
[[s.t]]
[[s.t]]
k = 18
[s.u]
'''
    + "raw = '''\n' = \\'''\nempty = ''\nm = 23"
)


def numbers(value, place=()):
    if isinstance(value, int):
        yield place, value
    elif isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from numbers(item, (*place, key))


def test_every_value_is_found_on_its_line():
    lines, expected = find_lines(TEXT), dict(numbers(tomllib.loads(TEXT)))
    assert len(expected) == 11
    assert {place: lines[place] for place in expected} == expected


def test_tables_are_found_where_they_begin():
    lines = find_lines(TEXT)
    assert [lines[place] for place in (("s", 1), ("s", 1, "t", 0), ("e", 2, "ж"))] == [15, 16, 9]
    assert ("fake",) not in lines
