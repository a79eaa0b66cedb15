from backends.conformance import Conformance


class TestEbilock(Conformance):
    backend = "ebilock"

    def options(self, places):
        return {
            "listen": [places.udp() for _ in range(4)],
            "gateways": [places.udp() for _ in range(4)],
            "exchange_folder": str(places.folder),
        }
