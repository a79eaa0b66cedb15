from backends.conformance import Conformance


class TestTrakt(Conformance):
    backend = "trakt"

    def options(self, places):
        return {"listen": [places.udp(), places.udp()], "gateways": [places.udp(), places.udp()]}
