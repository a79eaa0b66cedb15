import pytest

from app.storage.journal import Selection
from tests.web.api.drafting import TS, changes, opened, save
from tests.web.server import answer, refusal


def test_an_edit_stays_in_the_draft_and_is_audited(server):
    file = opened(server)
    seen = answer(save(server, "bit,name\n", file["seen"]))["seen"]
    assert opened(server) == {"text": "bit,name\n", "seen": seen}
    assert changes(server) == [(TS, "changed", False)]
    assert server.store.versions.get(1).files[TS] == file["text"]
    (entry,) = server.store.journal.page(Selection("audit", user="admin"), 10).records
    assert (entry.user, entry.text.say()) == ("admin", f"Changed in the draft: {TS}.")
    answer(save(server, file["text"], seen))
    assert changes(server) == []


def test_the_second_of_two_editors_is_told_and_overwrites_nothing(server):
    seen = opened(server)["seen"]
    answer(save(server, "first", seen))
    for text, tags in (("second", seen), (None, seen), ("blind", {})):
        assert refusal(save(server, text, tags)) == (409, "edited_meanwhile")
    assert opened(server)["text"] == "first"


def test_a_version_published_beneath_an_edit_is_a_conflict(server):
    answer(save(server, None, opened(server)["seen"]))
    files = server.store.versions.get(1).files
    server.store.versions.publish(files | {TS: files[TS] + "\n"}, "other", 0)
    assert changes(server) == [(TS, "removed", True)]


@pytest.mark.parametrize(
    ("path", "text"),
    [("stations/%2e%2e/ts.csv", ""), ("notes.txt", ""), ("stations/new/ts.csv", "a\0b")],
)
def test_only_a_projects_own_files_of_text_are_taken(server, path, text):
    assert refusal(save(server, text, {}, path)) == (422, "bad_project")
    assert changes(server) == []
