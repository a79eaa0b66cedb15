from backends.conformance import Conformance


class TestOverUdp(Conformance):
    backend = "tums"

    def options(self, places):
        return {"listen": [places.udp(), places.udp()], "gateways": [places.udp(), places.udp()]}


class TestOverSerialLines(Conformance):
    backend = "tums"

    def options(self, places):
        return {"ports": [places.serial(), places.serial()]}
