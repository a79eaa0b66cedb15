"""Screens of a section with no station at all, and of one with more track than a browser bears."""

import tomllib

from app.web.drawing.digest import BEARABLE, pieces
from tests.benchmarks.big_project import project_files
from tests.web.server import Server, answer


def section_of(stations):
    def project(*addresses):
        listen, gateway = ([int(address.rpartition(":")[2])] for address in addresses)
        return project_files(stations, listen, gateway)

    return project


def test_no_screen_draws_too_many_plans_and_each_still_draws_one(tmp_path):
    with Server(tmp_path, section_of(5)) as server:
        assert pieces(server.model.stations.values()) > BEARABLE
        admin, everything = server["admin"], ",".join(server.model.stations)
        for path in ("/maintainer/picture", "/maintainer/player", "/api/v1/replay/report"):
            whole = admin.get(server.url + path, params={"stations": everything}).text
            assert "too large to draw whole" in whole
            assert "data-object=" not in whole.split("<body")[1]
            one = admin.get(server.url + path, params={"station": "s1", "stations": "s1"}).text
            assert "too large" not in one and 'data-object="point:99"' in one
        settings = {"content": tomllib.loads(project_files(5, [1], [2])["project.toml"])}
        assert answer(admin.post("draft/project/preview", json=settings))["overview"] == ""
        assert "No station is open to you" in server["outsider"].get(f"{server.url}/shift").text


def test_with_nothing_published_each_user_is_told_the_next_step(tmp_path):
    with Server(tmp_path, section_of(0)) as server:
        for path in ("/dispatcher", "/graph", "/energy", "/maintainer", "/maintainer/player"):
            assert "Add a station, check it" in server["admin"].get(server.url + path).text
            assert "once an administrator publishes" in server["viewer"].get(server.url + path).text
