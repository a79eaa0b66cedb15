"""Small stations for tests, written as briefly as possible."""

from app.railway.model import StationModel
from app.railway.picture import Picture
from app.railway.plan import Plan
from app.railway.project import Station
from app.railway.tables import TsRow, TuRow
from app.railway.vocabulary import STANDARD


def station(ts="", tu="", vocabulary=STANDARD, **plan):
    """`ts` and `tu` are names between spaces; `NAME<PRELIMINARY` is a responsible command."""
    inputs = tuple(TsRow(bit, name) for bit, name in enumerate(ts.split()))
    pairs = (name.partition("<")[::2] for name in tu.split())
    commands = tuple(
        TuRow(code, name, preliminary=first, confirmed_by=first)
        for code, (name, first) in enumerate(pairs)
    )
    return StationModel(
        Station("a", "A", "main", 1, inputs, commands, Plan.model_validate(plan)), vocabulary
    )


def showing(model, on=""):
    picture = Picture(model)
    picture.apply(model.table.decode(model.table.encode(on.split())))
    return picture


def errors(model):
    return [(f.table, f.entry, f.message) for f in model.findings if f.error]


def warnings(model):
    return [f.message for f in model.findings if not f.error]


def plan(nodes, tracks, signals=""):
    """Nodes are `ID[=KIND[=POINT+POINT]]`, tracks `FROM TO [DETECTOR]` between commas or on lines
    of their own, and signals `NAME>NODE` facing right or `NAME<NODE` facing left."""
    rows = [row.split() for row in tracks.replace(",", "\n").splitlines() if row.strip()]
    return {
        "nodes": [_node(x, *text.split("=")) for x, text in enumerate(nodes.split())],
        "tracks": [_track(*row) for row in rows],
        "signals": [_signal(text) for text in signals.split()],
    }


def laid_out(drawing, *, ts="", tu="", routes=()):
    """A station whose TS table shows all that is drawn. Signals named М… are shunting ones."""
    names = ts.split()
    for node in drawing["nodes"]:
        if node["kind"] in ("point", "double_slip"):
            points = node["points"] or [node["id"]]
            names += [f"{point}.{suffix}" for point in points for suffix in ("пк", "мк")]
    for track in drawing["tracks"]:
        for kind, suffix in (("section", "БП"), ("approach", "ПУз"), ("line", "КПз")):
            if kind in track:
                names.append(f"{track[kind]}.{suffix}")
    for name in (signal["name"] for signal in drawing["signals"]):
        if not any(given.startswith(f"{name}.") for given in ts.split()):
            names.append(f"{name}.МС" if name.startswith("М") else f"{name}.С")
    return station(" ".join(dict.fromkeys(names)), tu, routes=routes, **drawing)


def _node(x, name, kind="joint", points=""):
    return {"id": name, "at": (x, 0), "kind": kind, "points": points.split("+") if points else []}


def _track(start, end, detector=""):
    kind, _, name = detector.rpartition(":")
    return {"from": start, "to": end, **({kind or "section": name} if name else {})}


def _signal(text):
    name, node = text.replace("<", ">").split(">")
    return {"name": name, "node": node, "facing": "right" if ">" in text else "left"}
