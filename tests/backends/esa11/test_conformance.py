from backends.conformance import Conformance


class TestEsa11(Conformance):
    backend = "esa11"

    def options(self, places):
        return {key: [places.serial(), places.serial()] for key in ("ts_ports", "tu_ports")}
