"""The fields that docs/reference/api.md promises in answers and frames, which OpenAPI lacks."""

import pytest

from tests.surface.surfaces import of_openapi, openapi
from tests.web.rules import real_names
from tests.web.server import Server, answer, next_frame

S = "stations/lipki"
STATE = "station at fresh impulses unknown objects objects.*.state objects.*.flags"
SHOWN = "id number temporary colour station sections sure delay offer"
TRAIN = f"{SHOWN} signal day last_event"
EVENT = "id station kind at track original corrected_by correction cause cause_text"


def under(place, fields):
    return " ".join(f"{place}.{field}" for field in fields.split())


def listed(fields):
    return f"next {under('items.*', fields)}"


ANSWERS = {
    "stations": listed("id name fresh controller mode districts simulated"),
    f"{S}/state": STATE,
    f"{S}/history": listed("at name value") + " initial gaps.*.from gaps.*.to",
    f"{S}/wiring": "version blocks objects",
    f"{S}/traces?name=2.П": "from to complete traces.*.*.at traces.*.*.value",
    f"{S}/routes": listed("id entry exit kind points sections state"),
    f"{S}/exits?entry=Н": listed("obstacle"),
    f"{S}/measurements": "items.*.last fresh jobs",
    f"{S}/readings": "items next gaps",
    f"{S}/equipment": "link address sides",
    "commands/{command_id}": "id status cause stages reactions",
    "measuring-jobs/{measuring_id}": "id status circuits values commands",
    "replay?stations=lipki": "from to now present trains frames.*.type frames.*.version",
    "replay/step?stations=lipki&way=next&at=2026-01-01T00:00Z": "at",
    "replay/timeline?stations=lipki": "from to complete "
    + f"{under('marks.*', 'kind id at station text')} {under('gaps.*', 'station from to')}",
    "alarms": listed("id station object kind active acknowledged priority text for_me"),
    "trains": listed(TRAIN),
    "trains/{train}": f"{TRAIN} calls",
    "graph": listed(f"id number {under('events.*', EVENT)}"),
    "graph/planned": "threads",
    "graph/executed": "threads bands",
    "graph/trains/{thread_id}": "events.*.planned events.*.delay",
    "train-events": "items cursor",
    "forecast": "trains conflicts advice decisions",
    "auto-routing": listed("state user cause waits possible"),
    "journal/order": listed("number corrected_by"),
    "figures": "from to complete simulated notes trains speed punctuality dwell operations outages",
    "servers": listed("node url part zone database"),
    "archive/written": "until",
    "storage": "bytes archive journal versions limits purge purge_problem protocols",
    "monitor/packets": "items last missed run capture",
    "links": listed("name backend state active counters"),
    "equipment": listed("name backend state active alarms streams counters rings stations"),
    "oscilloscope": "channels channel frame",
    "draft": "version tag seen changes",
    "draft/files/project.toml": "text seen",
    "draft/project": "content seen",
    "draft/plans/lipki": "plan seen",
    "draft/tables/lipki/ts.csv": "content.columns content.rows seen",
    "draft/problems": "tag " + listed("file line message error"),
    "versions": listed("number author at note restores"),
    "versions/difference": "tag parts files interrupted",
    "users": listed("username roles stations active"),
    "sessions": listed("id username address opened_at used_at current"),
    "tokens": listed("id username name made_at expires_at expired used_at"),
    "training": "traffic mishaps boundaries",
}
FRAMES = {
    "snapshot": STATE,
    "trains": f"station at {under('trains.*', SHOWN)}",
    "change": "station at on off objects.*.state objects.*.flags",
    "desk": "kinds",
    "heartbeat": "at version links archive journal simulated",
}


def has(value, steps):
    """`*` stands for some item of a list, or some member of an object."""
    if not steps or not isinstance(value, dict | list):
        return not steps
    if steps[0] == "*":
        members = value.values() if isinstance(value, dict) else value
        return any(has(member, steps[1:]) for member in members)
    return steps[0] in value and has(value[steps[0]], steps[1:])


def missing(value, fields):
    return [field for field in fields.split() if not has(value, field.split("."))]


def test_a_missing_field_is_noticed():
    assert missing({"a": [{"b": None}], "c": []}, "a.*.b a.*.c c.*.b d") == ["a.*.c", "c.*.b", "d"]


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as server:
        yield server


@pytest.fixture(scope="module")
def names(server):
    return real_names(server)


def test_the_snapshot_is_of_what_the_server_describes(server):
    assert of_openapi(answer(server[None].get(f"{server.url}/openapi.json"))) == openapi()


def test_answers_keep_their_fields(server, names):
    answers = {path: answer(server["admin"].get(path.format_map(names))) for path in ANSWERS}
    lost = {path: missing(answers[path], fields) for path, fields in ANSWERS.items()}
    assert {path: fields for path, fields in lost.items() if fields} == {}


@pytest.mark.usefixtures("names")
def test_frames_keep_their_fields(server):
    sockets = {kind: server.socket("viewer", "lipki") for kind in FRAMES}
    frames = {"snapshot": next_frame(sockets.pop("snapshot"), "snapshot")}
    server.show("lipki", "КПП", "2.П", "1.П")
    answer(server["dispatcher"].delete(f"{S}/control"))
    frames |= {kind: next_frame(socket, kind) for kind, socket in sockets.items()}
    assert [(k, lost) for k in FRAMES if (lost := missing(frames[k], FRAMES[k]))] == []
