import pytest

from app.exchange.project_zip import read_zip
from app.storage.journal import Selection
from app.storage.schema import project_versions
from tests.web.api.drafting import TS, TU, changes, edit, opened, save
from tests.web.server import answer, refusal, until


def tag(server):
    return answer(server["admin"].get("draft"))["tag"]


def post(server, route, **body):
    return server["admin"].post(f"draft/{route}", json={"tag": tag(server), **body})


def page(server, path):
    response = server["admin"].get(server.url + path)
    assert response.status_code == 200, response.text
    return response.text


def test_a_draft_is_published_with_its_note_and_rolled_back(server):
    admin, first = server["admin"], server.store.versions.get(1).files
    edit(server)
    reviewed = answer(admin.get("versions/difference"))
    assert reviewed["interrupted"] == ["Липки"] and reviewed["parts"][0]["changes"][0]["grave"]
    assert answer(post(server, "publish", note="<b>{x}")) == {"version": 2, "problems": []}
    assert changes(server) == [] and server.system.version == 2
    assert server.system.model.stations["lipki"].commands["1.пу"].code == 2999

    def roll_back(version, latest):
        return admin.post("versions/rollback", json={"version": version, "latest": latest})

    assert refusal(roll_back(1, 1)) == (409, "published_meanwhile")
    assert refusal(roll_back(2, 2)) == (409, "nothing_changed")
    assert refusal(roll_back(9, 2)) == (404, "unknown_version")
    assert answer(roll_back(1, 2))["version"] == 3
    assert server.store.versions.get(3).files == first and changes(server) == []
    listed = answer(admin.get("versions"))["items"]
    assert [(v["number"], v["author"], v["note"], v["restores"]) for v in listed] == [
        (3, "admin", "", 1),
        (2, "admin", "<b>{x}", None),
        (1, "test", "", None),
    ]
    assert "&lt;b&gt;{x}" in page(server, "/admin/versions?from=0&to=3")


def test_what_was_not_reviewed_or_cannot_run_is_not_published(server):
    assert refusal(post(server, "publish")) == (409, "nothing_changed")
    edit(server)
    reviewed = tag(server)
    edit(server, "2102,", "2999,")
    for route in ("publish", "discard"):
        assert refusal(post(server, route, tag=reviewed)) == (409, "edited_meanwhile")
    refused = post(server, "publish")
    assert refusal(refused) == (422, "bad_project")
    assert refused.json()["problems"][0]["line"] == 3
    assert "/admin/tables?station=lipki&amp;file=tu.csv&amp;line=3" in page(server, "/admin/checks")
    assert server.store.versions.latest_number() == 1


def test_a_responsible_command_holds_back_a_change_to_its_station_alone(server):
    request = {"name": "Н.СА", "reason": "x", "request_id": "1"}
    answer(server.take("lipki").post("stations/lipki/commands", json=request), 202)
    edit(server)
    assert refusal(post(server, "publish")) == (409, "responsible_under_way")
    edit(server, "Станция В", "В", "project.toml")
    answer(post(server, "discard", file=TU), 204)
    assert answer(post(server, "publish"))["version"] == 2


def test_a_publication_that_cannot_be_audited_leaves_no_trace(server, monkeypatch):
    edit(server)
    monkeypatch.setattr("app.storage.drafts.audit_version", lambda *_: 1 / 0)
    assert post(server, "publish").status_code == 500
    assert server.store.versions.latest_number() == 1
    assert list(server.store.drafts.read().edits) == [TU]


@pytest.mark.parametrize(("keep", "code"), [("mine", "2999,"), ("theirs", "2888,")])
def test_a_conflict_is_settled_file_by_file(server, keep, code):
    edit(server)
    edit(server, "11ТС", "12ТС", TS)
    files = server.store.versions.get(1).files
    server.store.versions.publish(files | {TU: files[TU].replace("2101,", "2888,")}, "other", 0)
    until(lambda: server.system.version == 2)
    assert refusal(post(server, "publish")) == (409, "conflicts")
    assert 'value="theirs"' in page(server, "/admin/versions")
    answer(post(server, "conflicts", file=TU, keep=keep), 204)
    answer(post(server, "publish"))
    published = server.store.versions.get(3).files
    assert code in published[TU] and published[TS] != files[TS]
    audited = server.store.journal.page(Selection("audit", user="admin"), 10).records
    assert [entry.status for entry in audited] == ["version", "draft", "draft", "draft"]


def test_a_download_uploaded_again_is_the_same_project(server):
    admin = server["admin"]
    edit(server, "\n", "\r\n")
    packed, drafted = admin.get("versions/folder").content, server.store.drafts.read().files
    assert read_zip(packed) == drafted
    answer(post(server, "discard"), 204)
    assert changes(server) == []

    def upload(content, seen):
        return admin.post("draft/import/folder", params={"tag": seen}, content=content)

    assert refusal(upload(packed[:-40], tag(server))) == (422, "bad_project")
    assert refusal(upload(packed, "old")) == (409, "edited_meanwhile")
    answer(upload(packed, tag(server)))
    assert server.store.drafts.read().files == drafted


@pytest.mark.parametrize("text", [None, "", "= [", 'format = 1\n[[stations]]\nid = "lipki"'])
def test_no_page_fails_on_a_broken_draft(server, text):
    answer(save(server, text, opened(server, "project.toml")["seen"], "project.toml"))
    assert "/admin?line=1" in page(server, "/admin/checks")
    assert "verdict danger" in page(server, "/admin/versions")
    assert refusal(server["admin"].post("draft/trial", json={})) == (422, "bad_project")


def test_the_first_version_is_published_from_an_upload(server):
    packed = server["admin"].get("versions/folder").content
    with server.store.db.exclusive() as connection:
        connection.execute(project_versions.delete())
    for view in ("checks", "versions", "trial"):
        assert "verdict" not in page(server, f"/admin/{view}")
    answer(server["admin"].post(f"draft/import/folder?tag={tag(server)}", content=packed))
    assert "verdict good" in page(server, "/admin/versions")
    assert answer(post(server, "publish"))["version"] == 1
