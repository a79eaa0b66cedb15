"""A section with more track than a browser can bear is not drawn whole, wherever it is shown."""

import tomllib

from app.web.drawing.digest import BEARABLE, pieces
from tests.benchmarks.big_project import project_files
from tests.web.server import Server, answer


def large(*addresses):
    listen, gateway = ([int(address.rpartition(":")[2])] for address in addresses)
    return project_files(5, listen, gateway)


def test_no_screen_draws_too_many_plans_and_each_still_draws_one(tmp_path):
    with Server(tmp_path, large) as server:
        assert pieces(server.model.stations.values()) > BEARABLE
        admin, everything = server["admin"], ",".join(server.model.stations)
        for path in ("/maintainer/picture", "/maintainer/player", "/api/v1/replay/report"):
            whole = admin.get(server.url + path, params={"stations": everything}).text
            assert (
                "too large to draw whole" in whole and "data-object=" not in whole.split("<body")[1]
            )
            one = admin.get(server.url + path, params={"station": "s1", "stations": "s1"}).text
            assert "too large" not in one and 'data-object="point:99"' in one
        settings = {"content": tomllib.loads(large("a:1", "a:2")["project.toml"])}
        assert answer(admin.post("draft/project/preview", json=settings))["overview"] == ""
