from contextlib import closing

from tests.web.recording import Recording
from tests.web.server import Server, until

FILES = (
    "stations/v/history?format=csv",
    "stations/v/readings?format=csv",
    "journals?format=xlsx",
    "protocols",
)


def marks(server):
    names = (server["viewer"].get(path).headers["content-disposition"] for path in FILES)
    return {"-simulated." in name for name in names}


def test_a_file_of_simulated_data_says_so_in_its_name(tmp_path):
    with Server(tmp_path, simulated=True) as server:
        until(lambda: server.state("v")["simulated"])
        assert marks(server) == {True}


def test_a_file_of_real_data_does_not(server):
    server.show("v")
    assert marks(server) == {False}


def test_a_simulated_past_says_so_on_a_server_that_now_hears_the_field(tmp_path):
    def said(at):
        interval = {"start": at, "end": at + 0.5}
        files = [
            recording.request(path, format="csv", **interval).headers["content-disposition"]
            for path in ("stations/v/history", "stations/v/readings", "journals", "protocols")
        ]
        report = recording.request("replay/report", stations="v", **interval).text
        return {
            recording.get("stations/v/state", at=at)["simulated"],
            recording.get("stations/v/history", **interval)["simulated"],
            recording.get("figures", **interval)["simulated"],
            'id="simulated"' in report,
            *("-simulated." in name for name in files),
        }

    with closing(Recording(tmp_path)) as recording:
        began = recording.now.wall
        for simulated in (True, False):
            recording.hear(1, simulated=simulated)
            recording.wait(2)
        assert (said(began + 1), said(began + 3)) == ({True}, {False})
        frames = recording.get("replay", stations="v", start=began)["frames"]
        assert [(frame["type"], frame["simulated"]) for frame in frames] == [
            ("snapshot", True),
            ("snapshot", False),
        ]
