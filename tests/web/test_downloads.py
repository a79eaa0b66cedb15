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
