"""A small sound project, and a way to spoil it."""

from app.exchange.project import check_project

PROJECT = """\
format = 1
name = "Участок"
timezone = "Europe/Minsk"

[links.main]
backend = "trakt"
listen = ["127.0.0.1:47501"]
gateways = ["127.0.0.1:47511"]

[[stations]]
id = "a"
name = "А"
link = "main"
address = 0x0310
km = 12.5
row = 2

[[stations.districts]]
id = "yard"
name = "Парк"
objects = ["point:1"]

[[stations]]
id = "b"
name = "Б"
link = "main"
address = 0x0320
hub = "a"
autonomous = true

[[lines]]
from = "a:E"
to = "b:W"
length = 5000

[rules]
approval = false
responsible_window = 15

[[vocabulary.indications]]
pattern = "*.TR"
object = "section:*"
role = "occupied"

[[vocabulary.commands]]
pattern = "*.N"
object = "point:*"
action = "plus"
expects = "plus & !minus"
"""
TS = """\
bit,name,flashing,array,inverted
0,1.пк,,,
1,1.мк,,,
2,1СП.TR,,,1
3,Н.ВС,,,
4,ГРИп,ГРИм,,
0,КПП,,extra,
"""
TU = """\
code,name,preliminary,confirmed_by
1,1.N,,
2,ГРИп,,
3,ГРИ,ГРИп,ГРИп
"""
PLAN = """\
nodes = [
  { id = "W", at = [0, 0], kind = "boundary" },
  { id = "j", at = [1, 0] },
  { id = "1", at = [2, 0], kind = "point" },
  { id = "E", at = [4, 0], kind = "boundary" },
  { id = "T", at = [4, 1], kind = "buffer" },
]
tracks = [
  { from = "W", to = "j" },
  { from = "j", to = "1:toe", section = "1СП" },
  { from = "1:plus", to = "E", section = "1СП" },
  { from = "1:minus", to = "T", section = "1СП", length = 50 },
]

[[signals]]
name = "Н"
node = "j"
facing = "right"
"""
FILES = {
    "project.toml": PROJECT,
    **{
        f"stations/{station}/{name}": text
        for station in "ab"
        for name, text in (("ts.csv", TS), ("tu.csv", TU), ("plan.toml", PLAN))
    },
}


def path_of(name):
    return name if name in FILES else f"stations/a/{name}"


def changed(name, old, new, files=FILES):
    """Replaces the first `old`; with an empty one, appends."""
    text = files[path_of(name)]
    assert old in text
    return {**files, path_of(name): text.replace(old, new, 1) if old else text + new}


def errors(files):
    model, problems = check_project(files)
    found = [problem for problem in problems if problem.error]
    assert (model is None) == bool(found)
    return found


def places(problems):
    return [(problem.file, problem.line) for problem in problems]
