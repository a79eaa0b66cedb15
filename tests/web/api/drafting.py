"""An administrator at work on the draft, through the API."""

from tests.web.server import answer

TS, TU = "stations/lipki/ts.csv", "stations/lipki/tu.csv"


def opened(server, path=TS):
    return answer(server["admin"].get(f"draft/files/{path}"))


def save(server, text, seen, path=TS):
    return server["admin"].put(f"draft/files/{path}", json={"text": text, "seen": seen})


def changes(server):
    listed = answer(server["admin"].get("draft"))["changes"]
    return [(change["path"], change["change"], change["conflict"]) for change in listed]


def edit(server, old="2101,", new="2999,", path=TU):
    file = opened(server, path)
    assert old in file["text"]
    answer(save(server, file["text"].replace(old, new, 1), file["seen"], path))
