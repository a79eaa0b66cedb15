import pytest

from app.resources import STATIC


@pytest.mark.parametrize(
    ("path", "kind"), [("css/plan.css", "text/css"), ("js/core/live.js", "text/javascript")]
)
def test_a_kept_file_is_answered_as_one_from_disk_is(shared, path, kind):
    client, url = shared[None], f"{shared.url}/static/{path}"
    content = (STATIC / path).read_bytes()
    for _ in range(2):
        whole = client.get(url)
        assert whole.content == content
        assert whole.headers["content-type"].startswith(kind)
        assert whole.headers.get_list("cache-control") == ["no-store"]
    assert client.get(url, headers={"If-None-Match": whole.headers["etag"]}).status_code == 304
    assert client.get(url, headers={"Range": "bytes=0-9"}).content == content[:10]
    assert client.head(url).headers["content-length"] == str(len(content))
    assert client.post(url).status_code == 405


@pytest.mark.parametrize("path", ["js/core", "js/nothing.js", "js/%2e%2e/%2e%2e/pyproject.toml"])
def test_what_is_no_file_of_the_folder_is_not_found(shared, path):
    assert shared[None].get(f"{shared.url}/static/{path}").status_code == 404
